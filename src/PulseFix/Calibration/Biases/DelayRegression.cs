using System.Numerics.Tensors;
using PulseFix.Estimation;
using PulseFix.Positioning.Correction;
using PulseFix.Positioning.Geometry;

namespace PulseFix.Calibration.Biases;

/// <summary>
/// The last tenth of a second of a reference's delay. A delay δ makes a path read −δ·u·v long, for its direction u and the agent's
/// velocity v. Along one loop, errors that vary with the place look much the same, and a map would then hide the mistake. So each anchor's
/// errors are taken for the map's random field, and δ rests on what no field explains: stops, turns, and places that are passed both ways.
/// </summary>
/// <remarks>
/// <code>
/// δ = Σ sᵀ·C⁻¹·e / Σ sᵀ·C⁻¹·s,   with variance 1 / Σ sᵀ·C⁻¹·s,   summed over the anchors
/// </code>
/// This is generalized least squares, with the errors e, the slopes s = −u·v, and C the covariance of a bias, the field and the noise.
/// </remarks>
internal static class DelayRegression
{
    /// <summary>The cost grows with the cube of it.</summary>
    private const int MostRounds = 250;

    /// <summary>The velocity is taken over this much each way, about a round.</summary>
    private const double SpanSeconds = 0.12;

    /// <summary>What is left in a round of a fast kit's noise, and the share of the field's variance that never repeats.</summary>
    private const double NoiseMetres = 0.015;
    private const double NoiseShare = 0.05;

    /// <summary>An error this many σ from its anchor's median is probably a detour, and fades out.</summary>
    private const double DetourSigmas = 3;

    /// <summary>The same, before that σ is known.</summary>
    private const double DetourMetres = 0.4;

    /// <summary>The further delay, and its σ. That is infinite where the agent only rests.</summary>
    public static (double Seconds, double Sigma) Solve(Site site, Lesson lesson)
    {
        var rounds = lesson.Thinned(MostRounds);
        var usual = rounds.SelectMany(round => round.Errors.Anchors.Zip(Centred(round.Errors.Metres, lesson.HasOffset)))
            .GroupBy(each => each.First, each => each.Second)
            .ToDictionary(anchor => anchor.Key, anchor => Robust.Median([.. anchor]));
        Sighting[] paths = [.. rounds.SelectMany(round => PathsOf(site, round, usual, lesson.HasOffset))];
        double sigma = Math.Max(NoiseMetres, Robust.SigmaForMedianMiss * Robust.Median([.. paths.Select(path => Math.Abs(path.Metres))]));
        double pull = 0, information = 0;
        foreach (var anchor in paths.GroupBy(path => path.Anchor).Select(group => group.ToArray()))
        {
            double[] slopes = Array.ConvertAll(anchor, path => path.Slope), weights = [.. slopes];
            Cholesky.Solve(Covariance(anchor, sigma), weights);
            pull += TensorPrimitives.Dot<double>(weights, Array.ConvertAll(anchor, path => path.Metres));
            information += TensorPrimitives.Dot<double>(weights, slopes);
        }

        return information > 0 ? (pull / information, 1 / Math.Sqrt(information)) : (0, double.PositiveInfinity);
    }

    private static double[] Centred(double[] values, bool hasOffset) => hasOffset ? Robust.LessMedian(values) : values;

    private static IEnumerable<Sighting> PathsOf(Site site, LessonRound round, Dictionary<int, double> usual, bool hasOffset)
    {
        var (place, _, anchors, metres) = round.Errors;
        if (round.Places.At(round.Seconds + SpanSeconds) - round.Places.At(round.Seconds - SpanSeconds) is not { } way)
        {
            return [];
        }

        double[] errors = Centred([.. anchors.Zip(metres, (anchor, error) => error - usual[anchor])], hasOffset);
        double[] slopes = Array.ConvertAll(
            anchors, anchor => -LineOfSight.Between(site.Anchors[anchor].Position, place).Direction.Dot(way) / (2 * SpanSeconds));

        // A median would jump from one anchor to another, in errors and slopes alike, and that would pass for a delay.
        double[] weights = Array.ConvertAll(errors, error => 1 / (1 + Math.Pow(error / DetourMetres, 4)));
        double Offset(double[] values) => hasOffset ? TensorPrimitives.Dot<double>(weights, values) / weights.Sum() : 0;
        double errorOffset = Offset(errors), slopeOffset = Offset(slopes);
        return anchors.Select((anchor, i) => new Sighting(anchor, place, errors[i] - errorOffset, slopes[i] - slopeOffset));
    }

    private static double[] Covariance(Sighting[] paths, double sigma)
    {
        double field = sigma * sigma;
        double[] matrix = new double[paths.Length * paths.Length];
        for (int i = 0; i < paths.Length; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                matrix[(i * paths.Length) + j] = field * (1 + Kriging.Correlation(paths[i].Place, paths[j].Place));
            }

            double detour = Math.Pow(paths[i].Metres / (DetourSigmas * sigma), 4);
            matrix[(i * paths.Length) + i] += (NoiseMetres * NoiseMetres) + (field * (NoiseShare + (detour * detour)));
        }

        return matrix;
    }

    private readonly record struct Sighting(int Anchor, Point Place, double Metres, double Slope);
}
