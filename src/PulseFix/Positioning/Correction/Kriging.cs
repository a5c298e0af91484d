using System.Numerics.Tensors;
using PulseFix.Estimation;

namespace PulseFix.Positioning.Correction;

/// <summary>
/// The map within one block of space, from the taught spots around it. Each anchor's error is taken for a random field about its bias, so
/// the map passes near the spots' values, carries their trend a little way, and fades to nothing far from them.
/// </summary>
/// <remarks>
/// <code>
/// Correlation   k(d) = s·exp(−d² / 2L²) + (1 − s)·exp(−d / ℓ),   where a step in height counts twice
/// Value at p    Σⱼ k(p, spot j)·αⱼ,   with α = (K + N)⁻¹·v;   K among the spots, N their own noise, v their values
/// </code>
/// This is simple kriging, or regression by a Gaussian process. The smooth part stands for the antennas' patterns and errors of the survey,
/// and the rough part for reflections. The constants are tuned on the flights, each taught on one and scored on another.
/// </remarks>
internal sealed class Kriging(Site site, TaughtSpot[] spots)
{
    /// <summary>Enough to see the trend across a room. The cost of a block grows with the cube of it.</summary>
    public const int MostSpots = 128;

    /// <summary>Farther spots are not correlated to a thousandth.</summary>
    public const double ReachMetres = 8;

    private const double SmoothShare = 0.8;
    private const double SmoothMetres = 2;
    private const double RoughMetres = 1.5;

    /// <summary>Antennas are far from round in elevation, and the floor's echo changes with height.</summary>
    private const double HeightFactor = 2;

    /// <summary>A spot's noise as a share of the field's variance: what never repeats, and what a second of rows leaves.</summary>
    private const double NoiseShare = 0.02;
    private const double NoiseShareSeconds = 0.02;

    /// <summary>This far from the nearest spot, the map is worth about a third of what it is on one.</summary>
    private const double CoveredMetres = 1.2;

    private readonly Dictionary<int, double[]> coefficients = [];

    public static double Correlation(Point a, Point b) => Correlation(Distance(a, b));

    /// <summary>Writes each spot's correlation with a place. Returns how well that is taught, from 0 far away to 1 on a spot.</summary>
    public double Correlate(Point place, Span<double> correlations)
    {
        double nearest = double.PositiveInfinity;
        for (int i = 0; i < spots.Length; i++)
        {
            double metres = Distance(place, spots[i].Position);
            nearest = Math.Min(nearest, metres);
            correlations[i] = Correlation(metres);
        }

        return Math.Exp(-nearest * nearest / (CoveredMetres * CoveredMetres));
    }

    /// <summary>How much longer than its bias an anchor reads at the place that has these correlations.</summary>
    public double Metres(int anchor, ReadOnlySpan<double> correlations)
    {
        if (!coefficients.TryGetValue(anchor, out double[]? alphas))
        {
            coefficients[anchor] = alphas = Solve(site.Anchors[anchor].Id);
        }

        return TensorPrimitives.Dot<double>(alphas, correlations[..spots.Length]);
    }

    private static double Distance(Point a, Point b) => new Point(a.X - b.X, a.Y - b.Y, HeightFactor * (a.Z - b.Z)).Length;

    private static double Correlation(double metres) =>
        double.Lerp(Math.Exp(-metres / RoughMetres), Math.Exp(-metres * metres / (2 * SmoothMetres * SmoothMetres)), SmoothShare);

    /// <summary>A spot at which the anchor was blocked or unheard has no say, and gets 0.</summary>
    private double[] Solve(string anchor)
    {
        int[] heard = [.. Enumerable.Range(0, spots.Length).Where(i => spots[i].MetresOf(anchor) is not null)];
        double[] values = Array.ConvertAll(heard, i => spots[i].MetresOf(anchor)!.Value), matrix = new double[heard.Length * heard.Length];
        for (int i = 0; i < heard.Length; i++)
        {
            matrix[(i * heard.Length) + i] = 1 + NoiseShare + (NoiseShareSeconds / spots[heard[i]].Seconds);
            for (int j = 0; j < i; j++)
            {
                matrix[(i * heard.Length) + j] = Correlation(spots[heard[i]].Position, spots[heard[j]].Position);
            }
        }

        Cholesky.Solve(matrix, values);
        double[] alphas = new double[spots.Length];
        for (int i = 0; i < heard.Length; i++)
        {
            alphas[heard[i]] = values[i];
        }

        return alphas;
    }
}
