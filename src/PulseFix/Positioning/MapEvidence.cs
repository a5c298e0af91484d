using MathNet.Numerics.Statistics;
using PulseFix.Clocks;

namespace PulseFix.Positioning;

/// <summary>Measurements by which a map of the anchors can be judged.</summary>
internal interface IMapEvidence
{
    /// <summary>The anchors that it says anything about.</summary>
    IEnumerable<int> Anchors { get; }

    /// <summary>How badly a map fits, in metres, with one anchor left out; -1 leaves out none.</summary>
    double Misfit(Point[] map, int without);

    /// <summary>Where an anchor would have to be; null if its paths may just be blocked, or no place fits.</summary>
    Point? Relocate(Point[] map, int anchor);
}

/// <summary>Two-way ranges between anchors.</summary>
internal sealed class LinkEvidence(Link[] links) : IMapEvidence
{
    public IEnumerable<int> Anchors => links.SelectMany(link => new[] { link.First, link.Second }).Distinct();

    public double Misfit(Point[] map, int without)
    {
        double[] excesses = Excesses(map, without);
        double delay = excesses.Median();
        return excesses.Length < 3 ? double.PositiveInfinity : excesses.Average(excess => Math.Abs(excess - delay));
    }

    public Point? Relocate(Point[] map, int anchor)
    {
        double delay = Excesses(map, anchor).Median();
        var own = links.Where(link => link.First == anchor || link.Second == anchor);
        return Trilateration.Relocate(map[anchor], [.. own.Select(link => (map[link.First + link.Second - anchor], link.FlightMetres - delay))]);
    }

    private double[] Excesses(Point[] map, int without) =>
        [.. links.Where(link => link.First != without && link.Second != without).Select(link => link.FlightMetres - map[link.First].DistanceTo(map[link.Second]))];
}

/// <summary>Agents' pseudoranges, from several times and places.</summary>
internal sealed class SnapshotEvidence(List<Pseudorange[]> snapshots, double? heightMetres) : IMapEvidence
{
    public IEnumerable<int> Anchors => snapshots.SelectMany(ranges => ranges).Select(range => range.Anchor).Distinct();

    /// <summary>The lower quartile over the snapshots: a mistake in the map spoils all of them, and an obstacle only some.</summary>
    public double Misfit(Point[] map, int without) =>
        Solve(map, without).Select(solved => Math.Sqrt(solved.Solution.Best.ChiSquare / solved.Solution.DegreesOfFreedom))
            .DefaultIfEmpty(double.PositiveInfinity)
            .LowerQuartile();

    public Point? Relocate(Point[] map, int anchor) =>
        Trilateration.Relocate(map[anchor], [.. Solve(map, anchor).SelectMany(
            solved => solved.Ranges.Where(range => range.Anchor == anchor),
            (solved, range) => (solved.Solution.Best.Position, range.Metres - solved.Solution.Best.OffsetMetres))]);

    private IEnumerable<(Pseudorange[] Ranges, SnapshotSolution Solution)> Solve(Point[] map, int without)
    {
        var site = new Site(map.Select((position, i) => new Anchor($"{i}", position)));
        foreach (var ranges in snapshots)
        {
            Pseudorange[] kept = [.. ranges.Where(range => range.Anchor != without).Select(range => range with { SigmaMetres = 1 })];
            if (SnapshotSolver.Search(site, kept, heightMetres) is { DegreesOfFreedom: > 0 } solution)
            {
                yield return (ranges, solution);
            }
        }
    }
}

/// <summary>Moves one anchor to fit its distances from known places.</summary>
internal static class Trilateration
{
    private const int Rounds = 20;
    private const double LeastMoveMetres = 0.3;

    public static Point? Relocate(Point surveyed, (Point From, double Metres)[] distances)
    {
        var place = surveyed;
        for (int round = 0; round < Rounds; round++)
        {
            // The damping leaves directions that the distances do not see as they were surveyed.
            var curvature = Symmetric3.Diagonal(1, 1, 1) * (0.1 * distances.Length);
            Point descent = default;
            foreach (var (from, metres) in distances)
            {
                var (distance, direction) = Geometry.Sight(from, place);
                (curvature, descent) = (curvature + Symmetric3.Outer(direction), descent + (direction * (metres - distance)));
            }

            place += curvature.Inverse() * descent;
        }

        return place.DistanceTo(surveyed) > LeastMoveMetres && Misfit(place) < Misfit(surveyed) / 3 ? place : null;

        double Misfit(Point point) => distances.Sum(entry => Math.Abs(entry.Metres - entry.From.DistanceTo(point)));
    }
}
