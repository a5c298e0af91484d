using PulseFix.Estimation;
using PulseFix.Positioning.Correction;

namespace PulseFix.Calibration.Biases;

/// <summary>
/// Learns a calibration from a lesson. The rounds are gathered into spots, so that a long rest counts no more than a short one. The spots
/// give the lasting biases, and with a reference, what those leave at each spot is the map.
/// </summary>
internal sealed class BiasFit
{
    /// <summary>The side of the cube whose rounds make a spot. Finer ones gained nothing in the flights.</summary>
    private const double CellMetres = 0.35;

    /// <summary>Keeps the site's file to a few megabytes. A longer way gets larger cubes.</summary>
    private const int MostSpots = 8000;

    /// <summary>Errors this far apart have about half of their variance in common.</summary>
    private const double RegionMetres = 1;

    /// <summary>A spot with this many seconds of rows counts for half of one with many.</summary>
    private const double HalfWorthSeconds = 0.3;

    /// <summary>An anchor that was heard for less is not taught.</summary>
    private const double LeastAnchorSeconds = 2;

    private readonly Site site;
    private readonly Lesson lesson;
    private readonly Unknowns unknowns;
    private readonly int? heldOut;
    private readonly ErrorRound[] rounds;
    private readonly ErrorRound[] spots = [];

    /// <param name="site">The site.</param>
    /// <param name="lesson">The lesson.</param>
    /// <param name="unknowns">What is unknown in each of its rounds.</param>
    /// <param name="heldOut">The fold to leave out; null to learn from all.</param>
    public BiasFit(Site site, Lesson lesson, Unknowns unknowns, int? heldOut)
    {
        this.site = site;
        this.lesson = lesson;
        this.unknowns = unknowns;
        this.heldOut = heldOut;
        rounds =
        [
            .. lesson.Rounds.Where(round => round.Fold != heldOut).Select(round => round.Errors)
                .Where(round => round.Anchors.Length > unknowns.Count),
        ];
        Biases = new(site, rounds, unknowns);

        // Rounds are joined by the biases, and the biases come from the joined rounds, so it takes two turns.
        var cells = Cells();
        for (int turn = 0; turn < 2; turn++)
        {
            spots = [.. cells.Select(Join)];
            Biases.Fit(spots, Shares(spots));
        }
    }

    public LastingBiases Biases { get; }

    /// <summary>The calibration, with its map scaled by a gain. A gain of 0 leaves the map out.</summary>
    public SiteCalibration ToCalibration(double mapGain)
    {
        var heard = rounds.SelectMany(round => round.Anchors.Select(anchor => (Anchor: anchor, round.Seconds)))
            .AggregateBy(each => each.Anchor, 0.0, (sum, each) => sum + each.Seconds);
        var taught = heard.Where(anchor => anchor.Value >= LeastAnchorSeconds).Select(anchor => anchor.Key).ToHashSet();
        return new(lesson.Kind, hasReference: !unknowns.MayMove)
        {
            RangeOffsetMetres = Rounded(Biases.OffsetMetres),
            RangeScale = Math.Round(Biases.Scale, 5) + 0.0,
            Anchors = [.. taught.Order().Select(i => new AnchorBias(site.Anchors[i].Id, site.Anchors[i].Position, Rounded(Biases[i])))],
            Pairs =
            [
                .. lesson.PairBiases(fold => fold != heldOut)
                    .Where(pair => taught.Contains(pair.Key.Low) && taught.Contains(pair.Key.High))
                    .OrderBy(pair => pair.Key)
                    .Select(pair => new PairBias(site.Anchors[pair.Key.Low].Id, site.Anchors[pair.Key.High].Id, Rounded(pair.Value))),
            ],
            Spots = unknowns.MayMove ? [] : [.. spots.Select(spot => ToTaught(spot, mapGain, taught)).OfType<TaughtSpot>()],
        };
    }

    /// <summary>To the millimetre, so that the file is short and holds just what was tested. Adding 0 turns −0 into 0.</summary>
    public static double Rounded(double metres) => Math.Round(metres, 3) + 0.0;

    /// <summary>Spots near one another see the same errors, so those of one region together count as one.</summary>
    private static double[] Shares(ErrorRound[] spots)
    {
        var regions = spots.CountBy(spot => spot.Position.CellCentre(RegionMetres)).ToDictionary();
        return Array.ConvertAll(
            spots, spot => spot.Seconds / (spot.Seconds + HalfWorthSeconds) / regions[spot.Position.CellCentre(RegionMetres)]);
    }

    private ErrorRound[][] Cells()
    {
        for (double side = CellMetres; ; side *= 1.5)
        {
            var cells = rounds.GroupBy(round => round.Position.CellCentre(side));
            if (cells.Select(cell => cell.ToArray()).ToArray() is { Length: <= MostSpots } few)
            {
                return few;
            }
        }
    }

    /// <summary>The median errors of a cell's rounds, at their mean place.</summary>
    private ErrorRound Join(ErrorRound[] cell)
    {
        var byAnchor = cell.SelectMany(round => round.Anchors.Zip(Biases.Left(round))).GroupBy(each => each.First)
            .OrderBy(anchor => anchor.Key)
            .ToList();
        var spot = new ErrorRound(
            cell.Aggregate(default(Point), (sum, round) => sum + round.Position) / cell.Length,
            cell.Sum(round => round.Seconds),
            [.. byAnchor.Select(anchor => anchor.Key)],
            [.. byAnchor.Select(anchor => Robust.Median([.. anchor.Select(each => each.Second)]))]);
        return spot with { Metres = [.. spot.Metres.Select((metres, i) => metres + Biases.Predict(spot, i))] };
    }

    /// <summary>
    /// Detours are left to the tracker: obstacles move, and a path that is taken to be blocked when it is not reads short, which is worse.
    /// Null if most paths are not clear, as where the reference is wrong.
    /// </summary>
    private TaughtSpot? ToTaught(ErrorRound spot, double mapGain, HashSet<int> taught)
    {
        double[] left = Biases.Left(spot), chances = Array.ConvertAll(left, Biases.ClearChance);
        int[] clear = [.. Enumerable.Range(0, left.Length).Where(i => chances[i] > 0.5 && taught.Contains(spot.Anchors[i]))];
        if (2 * clear.Length < left.Length)
        {
            return null;
        }

        // A median jumps from one anchor to another between spots, so the offset is that of all the clear paths.
        double offset = unknowns.HasOffset ? clear.Average(i => left[i]) : 0;
        var (x, y, z) = spot.Position;
        return new(
            new(Rounded(x), Rounded(y), Rounded(z)),
            Math.Round(spot.Seconds, 2),
            [.. clear.Select(i => site.Anchors[spot.Anchors[i]].Id)],
            [.. clear.Select(i => Rounded(mapGain * chances[i] * (left[i] - offset)))]);
    }
}
