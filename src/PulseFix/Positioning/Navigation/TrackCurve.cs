using PulseFix.Positioning.Integrity;

namespace PulseFix.Positioning.Navigation;

/// <summary>
/// Takes the last jitter out of a smoothed track, by fitting a parabola to the fixes on both sides of each. With weights g that are even
/// in time, the parabola's value at the centre is (Σg·p Σg·t⁴ − Σg·t²·p Σg·t²) / (Σg Σg·t⁴ − (Σg·t²)²).
/// </summary>
internal static class TrackCurve
{
    /// <summary>The σ of the Gaussian weights: about the time over which a change of pace, or of height, is a parabola.</summary>
    private const double HorizontalSeconds = 0.6;
    private const double VerticalSeconds = 4;

    private const double ReachSigmas = 2.5;
    private const int MostPointsEachSide = 30;

    public static TrackEstimate? At(ReadOnlySpan<TrackEstimate?> track, int index, double rateHz)
    {
        // Whole cycles leave no jitter to take out, and a parabola would round their corners.
        if (track[index] is not { Phase: not PhaseUse.WholeCycles } centre)
        {
            return track[index];
        }

        var shift = Shift(track, index, HorizontalSeconds * rateHz) with { Z = Shift(track, index, VerticalSeconds * rateHz).Z };

        // A shift beyond the fix's own σ would round off a corner or a jump, which is real.
        double across = Share((shift.X * shift.X) + (shift.Y * shift.Y), centre.Covariance.XX + centre.Covariance.YY);
        double up = Share(shift.Z * shift.Z, centre.Covariance.ZZ);
        return centre with { Position = centre.Position + new Point(shift.X * across, shift.Y * across, shift.Z * up) };

        static double Share(double squared, double variance) => variance > 0 ? 1 / (1 + Math.Pow(squared / variance, 2)) : 0;
    }

    private static Point Shift(ReadOnlySpan<TrackEstimate?> track, int index, double sigmaSteps)
    {
        int reach = Math.Min((int)(ReachSigmas * sigmaSteps), Math.Min(index, track.Length - 1 - index));
        int stride = 1 + (reach / MostPointsEachSide), pairs = 0;
        var centre = track[index]!.Value.Position;
        double s0 = 1, s2 = 0, s4 = 0;
        Point p0 = default, p2 = default;
        for (int k = stride; k <= reach && track[index - k] is { } before && track[index + k] is { } after; k += stride, pairs++)
        {
            double squared = k * k / (sigmaSteps * sigmaSteps), weight = Math.Exp(-squared / 2);
            var both = before.Position - centre + (after.Position - centre);
            s0 += 2 * weight;
            s2 += 2 * weight * squared;
            s4 += 2 * weight * squared * squared;
            p0 += both * weight;
            p2 += both * (weight * squared);
        }

        return pairs > 1 ? ((p0 * s4) - (p2 * s2)) / ((s0 * s4) - (s2 * s2)) : default;
    }
}
