using MathNet.Numerics;

namespace PulseFix.Theory;

/// <summary>The right tail of the standard normal distribution, accurate far out, where 1 − CDF would round to zero.</summary>
internal static class Gaussian
{
    public static double Q(double x) => SpecialFunctions.Erfc(x / Constants.Sqrt2) / 2;

    public static double InverseQ(double probability) => Constants.Sqrt2 * SpecialFunctions.ErfcInv(2 * probability);

    /// <summary>The squared peak of a pulse's matched filter over the noise variance, N0/2, at its output.</summary>
    public static double PeakToNoise(double ebN0Db) => 2 * Math.Pow(10, ebN0Db / 10);
}
