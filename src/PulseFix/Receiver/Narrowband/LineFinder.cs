using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PulseFix.Receiver.Kernels;

namespace PulseFix.Receiver.Narrowband;

/// <summary>
/// Finds lines in the mean spectrum of two stretches of samples, each under a Hann window. A line is a peak far above the bins on both
/// sides of it (greatest-of CFAR), so neither coloured noise nor the edge of a filter is one. Frequencies are in radians a sample.
/// <para>
/// Pulses make lines of their own, which must be left alone. Those stand at most as many times above the floor as a stretch has pulses,
/// and hold at most 1.2 τ times the pulses' rate of the pulses' power, as one pulse's spectrum peaks at 0.6 τ times its energy.
/// </para>
/// </summary>
internal sealed class LineFinder
{
    /// <summary>The floor on each side is the geometric mean of this many bins, which a few other lines hardly raise.</summary>
    private const int FloorBins = 32;

    /// <summary>Noise passes this many times its geometric mean in about one spectrum of 100,000.</summary>
    private const float NoiseRatio = 16;

    /// <summary>The window spreads a line over this many bins each way. Nearer to either end of the band, it meets its own image.</summary>
    private const int LobeBins = 2;

    /// <summary>A line 40 dB under the samples does no harm, however empty the spectrum around it is.</summary>
    private const double MinPowerShare = 1e-4;

    /// <summary>The 1.2 above, three times over, since the power of pulses that come densely is underrated.</summary>
    private const double OwnLineFactor = 3.6;

    /// <summary>A float's bits, read as a whole number, are nearly its logarithm. So many are dropped, that sums of them fit.</summary>
    private const int DroppedBits = 6;

    private readonly Fourier fourier;
    private readonly float[] window;
    private readonly float[] power;
    private readonly float[] scratch;
    private readonly int[] logSums;
    private readonly float threshold;
    private readonly double ownLineShare;

    /// <param name="side">A stretch has side² samples.</param>
    /// <param name="tauSamples">The pulse's τ.</param>
    /// <param name="pulsesPerSample">Of all anchors together.</param>
    public LineFinder(int side, double tauSamples, double pulsesPerSample)
    {
        fourier = Fourier.For(side);
        window = new float[side * side];
        for (int i = 0; i < window.Length; i++)
        {
            window[i] = 0.5f - (0.5f * MathF.Cos(MathF.Tau * i / window.Length));
        }

        power = new float[window.Length];
        scratch = new float[window.Length];
        logSums = new int[(window.Length / 2) + (2 * (FloorBins + LobeBins)) + 1];
        threshold = NoiseRatio + (float)(pulsesPerSample * window.Length);
        ownLineShare = OwnLineFactor * tauSamples * pulsesPerSample;
    }

    /// <summary>How many samples it looks at.</summary>
    public int Length => 2 * window.Length;

    public double BinWidth => Math.Tau / window.Length;

    /// <summary>
    /// Lists the lines in the last of some samples, the strongest first, given their mean and their mean distance from it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Find(ReadOnlySpan<float> samples, float mean, float spread, List<(double Frequency, float Height)> lines)
    {
        Weigh(samples[^Length..], mean, 1 / spread, power);
        Weigh(samples[^window.Length..], mean, 1 / spread, scratch);

        // Noise with a spread of 1 has the power π/2, and what goes beyond that comes in pulses. The window keeps 3/8 of it.
        double energy = VectorKernels.Dot(power, power) + VectorKernels.Dot(scratch, scratch);
        double pulsePower = (energy / (0.375 * Length)) - (Math.PI / 2);
        fourier.Power(power, scratch);
        var spectrum = Fold();

        // A line of power P peaks at P·N²/8 in each of the two stretches, and folding doubles that.
        float least = (float)(Math.Max(MinPowerShare, ownLineShare * pulsePower) * window.Length * window.Length / 2);
        const int Margin = FloorBins + LobeBins;
        lines.Clear();
        for (int bin = LobeBins; bin <= (window.Length / 2) - LobeBins - 1; bin++)
        {
            int below = logSums[bin + FloorBins] - logSums[bin];
            int above = logSums[bin + (2 * Margin) + 1] - logSums[bin + Margin + LobeBins + 1];
            float floor = BitConverter.Int32BitsToSingle((Math.Max(below, above) / FloorBins) << DroppedBits);
            float height = spectrum[bin + Margin];
            if (height > threshold * floor && height > least && Peak(spectrum.Slice(bin + Margin - 1, 3)) is { } offset)
            {
                lines.Add(((bin + offset) * BinWidth, height));
            }
        }

        lines.Sort(static (a, b) => b.Height.CompareTo(a.Height));
    }

    /// <summary>
    /// Where three bins peak, from the middle one, by a parabola through their logarithms. Null if that is not the highest.
    /// </summary>
    private static double? Peak(ReadOnlySpan<float> lobe)
    {
        double before = Math.Log(lobe[1] / lobe[0]), after = Math.Log(lobe[1] / lobe[2]);
        double offset = (before - after) / (2 * (before + after));
        return before > 0 && after >= 0 && double.IsFinite(offset) ? offset : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Weigh(ReadOnlySpan<float> samples, float mean, float gain, Span<float> output)
    {
        var values = MemoryMarshal.Cast<float, Vector<float>>(samples);
        var weights = MemoryMarshal.Cast<float, Vector<float>>(window);
        var products = MemoryMarshal.Cast<float, Vector<float>>(output);
        for (int i = 0; i < weights.Length; i++)
        {
            products[i] = (values[i] - new Vector<float>(mean)) * gain * weights[i];
        }
    }

    /// <summary>
    /// The stretches went in as the real and imaginary parts of one transform Z, so their spectra add up to |Z[k]|² + |Z[−k]|². It is
    /// given with its mirror image beyond each end, and with the running sums of its logarithm, which may wrap.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReadOnlySpan<float> Fold()
    {
        var spectrum = scratch.AsSpan(0, logSums.Length - 1);
        Span<int> sums = logSums.AsSpan(1);
        ReadOnlySpan<float> both = power;
        for (int i = 0, sum = 0, mask = both.Length - 1; i < spectrum.Length; i++)
        {
            int bin = i - FloorBins - LobeBins;
            spectrum[i] = both[bin & mask] + both[-bin & mask];
            sum += BitConverter.SingleToInt32Bits(spectrum[i]) >> DroppedBits;
            sums[i] = sum;
        }

        return spectrum;
    }
}
