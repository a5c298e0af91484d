using System.Runtime.CompilerServices;

namespace PulseFix.Simulation.Samples;

/// <summary>
/// An agent's filters and converter. A Butterworth filter of order n is a chain of sections 1/(s² + d·s + 1), with
/// d = 2·sin((2k + 1)π/2n), and one of 1/(s + 1) if n is odd. Each is made digital by the bilinear transform, exact at the cut-off.
/// </summary>
internal sealed class Digitizer(FrontEndSettings settings, double sampleRateHz)
{
    private readonly Section[] sections =
    [
        .. Butterworth(settings.LowPassHz / sampleRateHz, settings.FilterOrder, isLowPass: true),
        .. Butterworth(settings.HighPassHz / sampleRateHz, settings.FilterOrder, isLowPass: false),
    ];

    /// <summary>Changes the next samples in place.</summary>
    public void Apply(Span<float> samples)
    {
        if (sections.Length > 0)
        {
            Filter(samples);
        }

        if (settings.AdcBits is { } bits)
        {
            Quantize(samples, (float)Math.ScaleB(settings.FullScale, 1 - bits), 1 << (bits - 1));
        }
    }

    /// <summary>The levels lie evenly about zero, with none at it, so that one bit gives the sign.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Quantize(Span<float> samples, float step, float levelsEachWay)
    {
        foreach (ref float sample in samples)
        {
            sample = step * (float.ClampNative(MathF.Floor(sample / step), -levelsEachWay, levelsEachWay - 1) + 0.5f);
        }
    }

    private static IEnumerable<Section> Butterworth(double? cyclesPerSample, int order, bool isLowPass)
    {
        if (cyclesPerSample is not { } cutOff)
        {
            yield break;
        }

        double w = Math.Tan(Math.PI * cutOff), sign = isLowPass ? 1 : -1;
        for (int k = 0; k < order / 2; k++)
        {
            double d = 2 * Math.Sin(((2 * k) + 1) * Math.PI / (2 * order)), a0 = 1 + (d * w) + (w * w), gain = (isLowPass ? w * w : 1) / a0;
            yield return new(gain, 2 * sign * gain, gain, 2 * ((w * w) - 1) / a0, (1 - (d * w) + (w * w)) / a0);
        }

        if (order % 2 == 1)
        {
            double gain = (isLowPass ? w : 1) / (1 + w);
            yield return new(gain, sign * gain, 0, (w - 1) / (1 + w), 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Filter(Span<float> samples)
    {
        // Keeps a filter that rings down in silence clear of subnormal numbers, which are slow. No float can hold it.
        const double Trickle = 1e-100;
        foreach (ref float sample in samples)
        {
            double value = sample;
            foreach (ref var section in sections.AsSpan())
            {
                value = section.Next(value + Trickle);
            }

            sample = (float)value;
        }
    }

    /// <summary>(b₀ + b₁z⁻¹ + b₂z⁻²)/(1 + a₁z⁻¹ + a₂z⁻²), in the transposed second direct form.</summary>
    private struct Section(double b0, double b1, double b2, double a1, double a2)
    {
        private double next;
        private double afterNext;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Next(double input)
        {
            double output = (b0 * input) + next;
            next = (b1 * input) + afterNext - (a1 * output);
            afterNext = (b2 * input) - (a2 * output);
            return output;
        }
    }
}
