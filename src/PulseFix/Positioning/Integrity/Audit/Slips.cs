namespace PulseFix.Positioning.Integrity.Audit;

/// <summary>The alternatives that fit no value: slips of sign, numbering, unit and order.</summary>
internal sealed class Slips(Site site, Setup given, IdCensus ids, NoticeBoard names)
{
    private static readonly (double Metres, string Name)[] Lengths =
        [(0.001, "millimetres"), (0.01, "centimetres"), (0.0254, "inches"), (0.1, "decimetres"), (0.3048, "feet"), (1000, "kilometres")];

    private static readonly int[] Turns = [1, -1, 2, -2];

    private readonly (double Metres, string Name)[] differenceUnits =
    [
        .. Lengths[..^1],
        (Physics.SpeedOfLight * 1e-12, "picoseconds"),
        (Physics.SpeedOfLight * 1e-9, "nanoseconds"),
        (site.Radio.MetresPerTick, "ticks of the radio's counter"),
    ];

    /// <summary>The slips that touch every anchor.</summary>
    public IEnumerable<Alternative> OfTheWhole(bool hasDifferences, bool hasRanges)
    {
        if (ids.Shift is { } shift)
        {
            yield return Shifted(shift);
        }

        if (hasDifferences)
        {
            yield return new(
                Cause.SignReversed,
                given with { MetresPerUnit = -1 },
                PriorCost.Mistake,
                () => $"the sign of the differences is reversed",
                "tdoa_m is the distance to anchor_b less that to anchor_a, so negate it or exchange those two columns");
        }

        foreach (int turn in Turns.Where(turn => 2 * Math.Abs(turn) <= given.Map.Length))
        {
            yield return Turned(turn);
        }

        foreach (var (metres, name) in Lengths)
        {
            double cost = PriorCost.Mistake + PriorCost.OneOf(Lengths.Length);
            var setup = given.Scaled(metres);
            yield return new(Cause.WrongUnits, setup, cost, () => $"the anchors' positions are in {name}", "give them in metres");
        }

        foreach (var (metres, name) in hasDifferences ? differenceUnits : [])
        {
            double cost = PriorCost.Mistake + PriorCost.OneOf(differenceUnits.Length);
            var setup = given with { MetresPerUnit = metres };
            yield return new(Cause.WrongUnits, setup, cost, () => $"the differences are in {name}", "give tdoa_m in metres");
        }

        foreach (var (metres, name) in hasRanges ? Lengths[..^1] : [])
        {
            double cost = PriorCost.Mistake + PriorCost.OneOf(Lengths.Length);
            var setup = given with { MetresPerUnit = metres };
            yield return new(Cause.WrongUnits, setup, cost, () => $"the ranges are in {name}", "give range_m in metres");
        }
    }

    /// <summary>The slips that touch one or two of these anchors.</summary>
    public IEnumerable<Alternative> Among(int[] suspects)
    {
        var map = given.Map;
        foreach (int a in suspects)
        {
            yield return new(
                Cause.AnchorMisplaced,
                given.Moved(a, new(map[a].Y, map[a].X, map[a].Z)),
                PriorCost.Mistake + PriorCost.OneOf(map.Length) + PriorCost.FittedValue,
                () => $"the x and y of {names.Name(a)} are exchanged",
                "correct them in the site",
                a);
            foreach (int b in suspects.Where(b => b > a))
            {
                yield return new(
                    Cause.AnchorsSwapped,
                    given.Moved(a, map[b]).Moved(b, map[a]),
                    PriorCost.Mistake + PriorCost.OneOf(map.Length * (map.Length - 1) / 2),
                    () => $"{names.Name(a, b)} are swapped",
                    "exchange their positions in the site",
                    a,
                    b);
            }
        }
    }

    /// <summary>An id with no counterpart is one that the log does not use, so its place does not matter.</summary>
    private Alternative Shifted(IdShift shift)
    {
        var map = site.Anchors.Select((anchor, i) => given.Map[ids.Shifted(anchor.Id, shift.By) is >= 0 and var to ? to : i]);
        string stray = ids.Unknown[0], meant = names.Name(ids.Shifted(stray, shift.By));

        // While some of the site's anchors are left over, a neighbour's anchor is as likely, and only the measurements can tell.
        return new(
            Cause.IdsShifted,
            given with { Map = [.. map] },
            shift.IsWhole ? PriorCost.Mistake - PriorCost.IdCoincidence : 0,
            () => $"the ids are {(shift.By == 0 ? "spelt otherwise" : $"shifted by {Math.Abs(shift.By)}")}, "
                + $"so that the log's '{stray}' is the site's {meant}",
            "number the anchors alike in both");
    }

    private Alternative Turned(int turn)
    {
        int count = given.Map.Length;
        return new(
            Cause.IdsShifted,
            given with { Map = [.. given.Map.Select((_, i) => given.Map[(i + turn + count) % count])] },
            PriorCost.Mistake + PriorCost.OneOf(Turns.Length),
            () => $"the ids are shifted by {Math.Abs(turn)} round the list, "
                + $"so that the log's {names.Name(0)} is the site's {names.Name((turn + count) % count)}",
            "number the anchors alike in both");
    }
}
