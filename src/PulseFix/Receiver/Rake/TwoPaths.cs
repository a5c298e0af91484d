using PulseFix.Receiver.Kernels;

namespace PulseFix.Receiver.Rake;

/// <summary>
/// An agent beside a wall gets the same echo of every anchor. A shape that two paths of the site's pulse make exactly is taken for that,
/// and not for another pulse, so that the first of the two is still timed.
/// </summary>
internal static class TwoPaths
{
    /// <summary>Paths that are nearer than this many τ can pass for the pulse's derivative.</summary>
    private const double MinGapTau = 0.4;

    /// <summary>Delays are tried in steps of 1/128 τ, which leaves at most 5e-4 of the energy.</summary>
    private const int StepsPerTau = 128;
    private const double MaxMisfit = 1e-3;

    /// <summary>The second path must explain all but this share of what the first leaves.</summary>
    private const double MaxLeftShare = 0.05;

    public static bool Explain(PeakShape shape, double onePathMisfit, SampledWaveform waveform)
    {
        const int Reach = PeakShape.CoreSide * StepsPerTau / PeakShape.PointsPerTau, Delays = (2 * Reach) + 1;
        double[] matches = new double[Delays], overlaps = new double[Delays];
        PeakShape At(int step) =>
            PeakShape.Of(time => waveform.Autocorrelation((time - ((double)(step - Reach) / StepsPerTau)) * waveform.Tau));

        var first = At(0);
        for (int step = 0; step < Delays; step++)
        {
            var path = At(step);
            matches[step] = VectorKernels.Dot(path.Values, shape.Values);
            overlaps[step] = VectorKernels.Dot(path.Values, first.Values);
        }

        double misfit = Math.Min(MaxMisfit, MaxLeftShare * onePathMisfit);
        double needed = (1 - misfit) * VectorKernels.Dot(shape.Values, shape.Values), own = overlaps[0];
        for (int gap = (int)(MinGapTau * StepsPerTau); gap < Delays; gap++)
        {
            for (int step = 0; step + gap < Delays; step++)
            {
                double a = matches[step], b = matches[step + gap], shared = overlaps[gap];
                if ((own * ((a * a) + (b * b))) - (2 * shared * a * b) > needed * ((own * own) - (shared * shared)))
                {
                    return true;
                }
            }
        }

        return false;
    }
}
