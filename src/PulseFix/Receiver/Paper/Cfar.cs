using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;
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

    /// <summary>γ = Q⁻¹(P_FA)·σ·√N_r, with σ from the filter's recent output.</summary>
    public static Cfar Estimate(FilteredSamples filtered, int repetitions, double falseAlarmProbability)
    {
        double sigma = Math.Sqrt(NoisePower(filtered.Recent, 2 * filtered.TapCount));
        return new(sigma, Gaussian.InverseQ(falseAlarmProbability) * sigma * Math.Sqrt(repetitions));
    }

    /// <summary>The mean power of short cells, without those that hold a strong pulse or digital silence.</summary>
    private static double NoisePower(ReadOnlySpan<float> outputs, int cellLength)
    {
        var heard = new List<float>(outputs.Length / cellLength);
        for (; outputs.Length >= cellLength; outputs = outputs[cellLength..])
        {
            if (TensorPrimitives.SumOfSquares(outputs[..cellLength]) is var energy and > 0)
            {
                heard.Add(energy);
            }
        }

        float limit = CensoredAboveMedian * ArrayStatistics.MedianInplace(heard.ToArray());
        heard.RemoveAll(energy => energy > limit);
        return heard.Count == 0 ? double.PositiveInfinity : heard.Average() / cellLength;
    }
}
