using System.Runtime.InteropServices;

namespace PulseFix.Rows;

/// <summary>
/// Tells which of one agent's range differences are measurements. A radio's noise makes each differ from the last, so where the values
/// show that noise, an exact repeat or a sudden exact 0 is the log's doing. Where they show none, only values that are next to nothing for
/// all pairs at once are refused: they are placeholders, or times. A two-way range is checked as a difference from the agent itself.
/// </summary>
/// <param name="baselineMetres">The distance between two anchors.</param>
/// <param name="report">Takes the faults that are found.</param>
internal sealed class DifferenceCheck(Func<int, int, double> baselineMetres, Action<RowFault> report)
{
    /// <summary>Every ordered pair of the 16 anchors that an agent uses, four times over. Past that, pairs are learned afresh.</summary>
    private const int MostPairs = 1024;

    /// <summary>
    /// A difference is at most its anchors' distance, and light covers 300 m in a microsecond. The rest is room for noise.
    /// </summary>
    private const double BlankShare = 1 / 250.0;

    /// <summary>No anchors that one agent hears are further apart, so the share above is never more than half a metre.</summary>
    private const double LongestBaselineMetres = 125;

    /// <summary>A true 0 follows a value this near to it: 0.1 s at 2 m/s towards one anchor and away from the other, and noise.</summary>
    private const double NearZeroMetres = 0.5;

    /// <summary>On the recorded flights, at most 0.5 % of the values are 0, nearly all of them rightly.</summary>
    private const double NotableZeroShare = 0.05;
    private const int FewestNotableZeros = 20;

    /// <summary>Values rounded to a millimetre close a loop of 16 anchors to within this.</summary>
    private const double ExactLoopMetres = 0.01;

    /// <summary>
    /// What a value is of its baseline at most, in each unit of time, with a margin of 30. The first is a double's error.
    /// </summary>
    private static readonly (double Share, string Name, string Symbol)[] Units =
        [(1e-12, "", ""), (1e-7, "seconds", "s"), (1e-4, "milliseconds", "ms"), (1, "microseconds", "us")];

    /// <summary>Rows are blank as long as four in five are, since recorded flights have a few percent of wild values.</summary>
    private const int BlanksForOutlier = 4;

    /// <summary>The usual run of repeats is a mean over this many, in which a hold counts for no more than polling gives.</summary>
    private const int AveragedRuns = 128;
    private const int LongestUsualRun = 16;

    private readonly Dictionary<int, Pair> pairs = [];
    private Roughness roughness = new();
    private Flicker flicker;
    private Repeats blanks, stopped;
    private double largestBlankShare, usualRun;
    private int blankLead, recentRows, recentZeros;
    private bool hasChanged, beganHeld, areRanges;

    private string Kind => areRanges ? "range" : "range difference";

    /// <summary>Whether the row is a measurement.</summary>
    /// <param name="row">The row.</param>
    /// <param name="a">A number for its anchor A, below 65,536.</param>
    /// <param name="b">One for its anchor B.</param>
    public bool Admits(in RangeDifference row, int a, int b)
    {
        if (pairs.Count == MostPairs)
        {
            pairs.Clear();
        }

        ref var pair = ref CollectionsMarshal.GetValueRefOrAddDefault(pairs, (a << 16) | b, out bool isKnown);
        if (row.Metres == 0 && (areRanges || (roughness.IsNoisy && (!pair.HasMeasured || Math.Abs(pair.Metres) > NearZeroMetres))))
        {
            SkipZero(ref pair, row);
            return false;
        }

        bool isRepeat = isKnown && row.Metres == pair.Metres;
        if (isRepeat)
        {
            flicker.AddRepeat();
        }
        else
        {
            Change(ref pair, row.Metres, isKnown);
        }

        recentRows = Math.Min(recentRows + 1, MostPairs);
        bool mayBeBlank = !areRanges && (blankLead > 0 || !roughness.IsNoisy);
        return !(mayBeBlank && IsBlank(row, baselineMetres(a, b))) && !(isRepeat && IsHeld(ref pair, row));
    }

    /// <summary>Whether the range is a measurement. Kits log 0 for one that failed.</summary>
    /// <param name="row">The row.</param>
    /// <param name="anchor">A number for its anchor, below 65,535.</param>
    public bool Admits(in TwoWayRange row, int anchor)
    {
        areRanges = true;
        return Admits(new RangeDifference(row.TimeSeconds, row.Agent, row.Agent, row.Anchor, row.Metres), ushort.MaxValue, anchor);
    }

    private void Change(ref Pair pair, double metres, bool isKnown)
    {
        // A step from or to a placeholder is no change of a measurement.
        double change = isKnown && pair.Metres != 0 && metres != 0 ? metres - pair.Metres : 0;
        if (change != 0 && pair.Change != 0)
        {
            roughness.Add(pair.Change, change);
        }

        hasChanged |= change != 0;
        flicker.AddChange(isTurn: change * pair.Change < 0);
        stopped = default;
        usualRun += (Math.Min(pair.Repeats.Count, LongestUsualRun) - usualRun) / AveragedRuns;
        pair.Metres = metres;
        pair.Change = change;
        pair.HasMeasured |= metres != 0;
        pair.Repeats = default;
    }

    private void SkipZero(ref Pair pair, in RangeDifference row)
    {
        recentZeros++;
        bool areMany = recentZeros == FewestNotableZeros && recentZeros > NotableZeroShare * (recentRows + recentZeros);
        if (recentZeros == FewestNotableZeros)
        {
            recentRows = 0;
            recentZeros = 0;
        }

        if (pair.Repeats.Add(row.TimeSeconds) || areMany)
        {
            report(RowFault.ZeroValues(row.Agent, Kind));
        }
    }

    /// <summary>Whether the values are next to nothing, without noise, and have been so for a whole round of the pairs.</summary>
    private bool IsBlank(in RangeDifference row, double metres)
    {
        double share = row.Metres == 0 ? 0 : Math.Abs(row.Metres) / Math.Min(metres, LongestBaselineMetres);
        bool isBlank = share <= BlankShare && !roughness.IsNoisy;
        blankLead = Math.Clamp(blankLead + (isBlank ? 1 : -BlanksForOutlier), 0, pairs.Count + (BlanksForOutlier * BlanksForOutlier));
        if (blankLead < pairs.Count)
        {
            blanks = blankLead == 0 ? default : blanks;
            return false;
        }

        largestBlankShare = Math.Max(blanks.Count == 0 ? 0 : largestBlankShare, isBlank ? share : 0);
        if (blanks.Add(row.TimeSeconds))
        {
            var (_, name, symbol) = Array.Find(Units, unit => largestBlankShare <= unit.Share);
            report(name is "" ? RowFault.ZeroValues(row.Agent, Kind) : RowFault.DifferencesAreTimes(name, symbol));
        }

        return true;
    }

    private bool IsHeld(ref Pair pair, in RangeDifference row)
    {
        bool isLong = pair.Repeats.Add(row.TimeSeconds, usualRun);
        if (isLong && !hasChanged && !beganHeld)
        {
            beganHeld = HaveFrozenNoise();
            if (!beganHeld)
            {
                report(RowFault.ConstantValues(row.Agent, Kind));
            }
        }

        bool isHeld = roughness.IsNoisy || beganHeld;
        if (!isHeld && flicker.HasStopped)
        {
            isHeld = true;
            isLong = stopped.Add(row.TimeSeconds);
        }

        if ((isLong || pair.Repeats.IsLong || stopped.IsLong) && isHeld && (row.Metres != 0 || !roughness.IsNoisy))
        {
            double since = pair.Repeats.SinceSeconds ?? 0;
            report(areRanges ? RowFault.HeldRange(row.Agent, row.AnchorB, since) : RowFault.HeldDifference(row, since));
        }

        return isHeld;
    }

    /// <summary>Values that never change can still show noise, if they fail to close a loop by more than their rounding allows.</summary>
    private bool HaveFrozenNoise()
    {
        (int A, int B, double Metres)[] values = [.. pairs.Select(pair => (pair.Key >>> 16, pair.Key & 0xFFFF, pair.Value.Metres))];
        bool AreRoundedTo(int digits) => values.All(value => Math.Round(value.Metres, digits) == value.Metres);
        double stepMetres = AreRoundedTo(1) ? 0.1 : AreRoundedTo(2) ? 0.01 : 0;
        return LoopClosure.WorstMetres(values) > ExactLoopMetres + (values.Length * stepMetres / 2);
    }

    private struct Pair
    {
        public double Metres;

        /// <summary>From the value before; 0 if there was none.</summary>
        public double Change;

        /// <summary>Whether it has had a value other than 0.</summary>
        public bool HasMeasured;

        public Repeats Repeats;
    }
}
