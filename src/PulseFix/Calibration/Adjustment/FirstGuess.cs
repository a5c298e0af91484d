using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using PulseFix.Estimation;
using PulseFix.Positioning.Errors;

namespace PulseFix.Calibration.Adjustment;

/// <summary>
/// Shapes to start a search from, by classical scaling (Torgerson 1952) of the shortest ways between the anchors. Those stand in for
/// missing links, and cut the worst detours short.
/// </summary>
internal static class FirstGuess
{
    /// <summary>So many random directions leave none more than about 10° from the true vertical.</summary>
    private const int Directions = 400;

    /// <summary>Heights start a little apart, since the cost has no slope in height where all are equal.</summary>
    private const double JitterMetres = 0.1;

    /// <summary>Small, so that flatness decides only between turns that the known heights allow.</summary>
    private const double FlatnessWeight = 0.1;

    /// <param name="network">The links and the known coordinates.</param>
    /// <param name="offsetMetres">The offset to assume.</param>
    /// <param name="shortenedShare">The share of the links, drawn at random, that are taken to be blocked.</param>
    /// <param name="heightShare">How much of the third dimension to keep. In a flat layout it holds only errors.</param>
    /// <param name="random">The source of chance.</param>
    public static Shape Make(Network network, double offsetMetres, double shortenedShare, double heightShare, Random random)
    {
        var points = Scale(ShortestWays(network, offsetMetres, shortenedShare, random))
            .Select(point => point with { Z = (heightShare * point.Z) + Normal.Sample(random, 0, JitterMetres) });
        return network.Hold(Place(network, Level(network, Shape.Of([.. points], offsetMetres), random)));
    }

    private static Matrix<double> ShortestWays(Network network, double offsetMetres, double shortenedShare, Random random)
    {
        int count = network.Count;
        var ways = Matrix<double>.Build.Dense(count, count, (i, j) => i == j ? 0 : double.PositiveInfinity);
        foreach (var link in network.Links)
        {
            double metres = Math.Max(link.Metres - offsetMetres, 0);
            double detour = random.NextDouble() < shortenedShare
                ? Exponential.Sample(random, 1 / ErrorModel.MeanDetourMetres)
                : 0;
            ways[link.First, link.Second] = ways[link.Second, link.First] = Math.Max(metres - detour, metres / 2);
        }

        foreach (int a in network.Placed)
        {
            foreach (int b in network.Placed)
            {
                var line = network.Known(a) - network.Known(b);
                ways[a, b] = network.Freedom(a) + network.Freedom(b) == 0 ? line.Length
                    : double.IsFinite(ways[a, b]) ? ways[a, b]
                    : line.HorizontalLength;
            }
        }

        // Floyd and Warshall's algorithm.
        for (int via = 0; via < count; via++)
        {
            ways.MapIndexedInplace((i, j, metres) => Math.Min(metres, ways.At(i, via) + ways.At(via, j)), Zeros.Include);
        }

        return ways;
    }

    private static IEnumerable<Point> Scale(Matrix<double> distances)
    {
        int count = distances.RowCount;
        var centring = Matrix<double>.Build.DenseIdentity(count) - (1.0 / count);
        var gram = (centring * distances.PointwisePower(2) * centring / -2).Evd(Symmetricity.Symmetric);
        double Coordinate(int anchor, int rank) =>
            gram.EigenVectors[anchor, count - rank] * Math.Sqrt(Math.Max(gram.EigenValues[count - rank].Real, 0));
        return Enumerable.Range(0, count).Select(anchor => new Point(Coordinate(anchor, 1), Coordinate(anchor, 2), Coordinate(anchor, 3)));
    }

    /// <summary>Turns the shape so that the known heights fit, and among such turns so that it lies flattest.</summary>
    private static Shape Level(Network network, Shape shape, Random random)
    {
        if (network.Levelled is [])
        {
            return shape;
        }

        var points = shape.Points;
        double Rise(Point up) => network.Levelled.Average(anchor => network.Known(anchor).Z - shape[anchor].Dot(up));
        double Misfit(Point up)
        {
            double rise = Rise(up);
            double known = network.Levelled.Sum(anchor => Math.Pow(shape[anchor].Dot(up) + rise - network.Known(anchor).Z, 2));
            return known + (FlatnessWeight * points.Average(point => Math.Pow(point.Dot(up), 2)));
        }

        var best = Enumerable.Range(0, Directions)
            .Select(_ => new Point(Normal.Sample(random, 0, 1), Normal.Sample(random, 0, 1), Normal.Sample(random, 0, 1)))
            .Select(direction => direction / direction.Length)
            .Concat([Rigid.Up, Rigid.Up * -1])
            .MinBy(Misfit);
        var lift = Rigid.Up * Rise(best);
        return shape.Moved(Rigid.Raise(best)).Moved(point => point + lift);
    }

    private static Shape Place(Network network, Shape shape) => network.Placed is []
        ? shape
        : shape.Moved(Rigid.Fit(
            [.. network.Placed.Select(anchor => shape[anchor])], [.. network.Placed.Select(network.Known)], keepsHeights: true));
}
