using MathNet.Numerics.Statistics;
using PulseFix.Receiver.Kernels;
using PulseFix.Theory;

namespace PulseFix.Receiver.Paper;

/// <summary>A threshold that noise alone passes at a constant false-alarm rate, whatever the front end's gain.</summary>
/// <param name="NoiseSigma">The noise's standard deviation after the filter matched to one pulse.</param>
/// <param name="Threshold">γ, for the sum of a symbol's pulses.</param>
internal readonly record struct Cfar(double NoiseSigma, double Threshold)
{
    /// <summary>The paper's P_FA.</summary>
    public const double DefaultFalseAlarmProbability = 1e-3;

    /// <summary>A cell two pulses long holds about 12 independent outputs, so noise alone triples its energy once in 1,400 cells.</summary>
    private const float CensoredAboveMedian = 3;

    /// <summary>These give the median to 3 %, which is ample for a limit three times as high.</summary>
    private const int MostCellsInMedian = 256;

    /// <summary>γ = Q⁻¹(P_FA)·σ·√N_r.</summary>
    public static Cfar For(double noiseSigma, int repetitions, double falseAlarmProbability) =>
        new(noiseSigma, Gaussian.InverseQ(falseAlarmProbability) * noiseSigma * Math.Sqrt(repetitions));

    /// <summary>σ, from the filter's recent output.</summary>
    public static double NoiseSigmaOf(FilteredSamples filtered) => Math.Sqrt(NoisePower(filtered.Recent, 2 * filtered.TapCount));

    /// <summary>The mean power of short cells, without those that hold a strong pulse or digital silence.</summary>
    private static double NoisePower(ReadOnlySpan<float> outputs, int cellLength)
    {
        var heard = new List<float>(outputs.Length / cellLength);
        for (; outputs.Length >= cellLength; outputs = outputs[cellLength..])
        {
            if (VectorKernels.Dot(outputs, outputs[..cellLength]) is var energy and > 0)
            {
                heard.Add(energy);
            }
        }

        int stride = 1 + (heard.Count / MostCellsInMedian);
        float limit = CensoredAboveMedian * ArrayStatistics.MedianInplace([.. heard.Where((_, cell) => cell % stride == 0)]);
        heard.RemoveAll(energy => energy > limit);
        return heard.Count == 0 ? double.PositiveInfinity : heard.Average() / cellLength;
    }
}
