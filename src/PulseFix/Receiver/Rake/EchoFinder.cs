using PulseFix.Receiver.Kernels;

namespace PulseFix.Receiver.Rake;

/// <summary>What a profile held besides the echoes that were taken from it.</summary>
/// <param name="Noise">The deviation of its noise.</param>
/// <param name="Leftover">Its highest remaining peak that is no noise, or zero.</param>
internal readonly record struct Remainder(double Noise, double Leftover);

/// <summary>
/// Matching pursuit: takes the highest peak of a channel's profile for an echo, subtracts it, and repeats until only noise is left.
/// Keeping nothing but the echoes is what rids the rake's template of noise.
/// </summary>
internal sealed class EchoFinder(SampledWaveform waveform)
{
    /// <summary>The noise is that of the median block, which neither a few echoes nor other anchors' pulses disturb.</summary>
    private const int Blocks = 16;

    /// <summary>
    /// Noise passes the first in one profile of fifty. Once a channel has shown itself rich, weaker peaks are worth having.
    /// </summary>
    private const double SparseSigmas = 4.5, RichSigmas = 3;
    private const int RichEchoes = 4;
    private const int MaxEchoes = 256;

    /// <summary>Pulses are not placed well enough to make sense of anything 50 dB down.</summary>
    private const double DynamicRange = 3e-3;

    private readonly float[] rest = new float[waveform.WindowBefore + waveform.WindowAfter];
    private readonly float[] powers = new float[Blocks];
    private readonly float[] heights = new float[Blocks];
    private readonly double omega = Math.Acos(waveform.Autocorrelation(1));
    private readonly double sinOmega = Math.Sqrt(1 - Math.Pow(waveform.Autocorrelation(1), 2));
    private int length;
    private int blockLength;

    /// <summary>Lists the echoes, strongest first, down to the noise or to the floor. The first is listed whatever its height.</summary>
    public Remainder Find(ReadOnlySpan<float> profile, double floor, List<Echo> echoes)
    {
        // A capture may be in any unit, and squares must fit a float.
        float highest = SampleKernels.Height(profile), unit = float.IsNormal(highest) ? highest : 1;
        length = profile.Length;
        blockLength = (length + Blocks - 1) / Blocks;
        profile.CopyTo(rest);
        VectorKernels.Scale(rest.AsSpan(0, length), 1 / unit);
        Measure(0, length);
        echoes.Clear();
        double noise = unit * Noise();
        while (true)
        {
            int block = SampleKernels.Highest(heights);
            double height = unit * heights[block];

            // The noise only falls as echoes go, so it is measured again only if the last figure would end the search.
            noise = height > Sigmas(echoes.Count) * noise && height >= floor ? noise : unit * Noise();
            double least = echoes.Count == 0 ? 0 : DynamicRange * Math.Abs(echoes[0].Amplitude);
            double threshold = Math.Max(least, noise * Sigmas(echoes.Count));
            if (echoes.Count > 0 && !(height > threshold && echoes.Count < MaxEchoes))
            {
                noise = unit * Noise();
                DropStrays(echoes, SparseSigmas * noise);
                return new(Math.Max(noise, least / SparseSigmas), 0);
            }

            if (echoes.Count > 0 && height < floor)
            {
                return new(noise, height);
            }

            var (from, to) = PeakRange(block);
            var echo = Interpolate(from + SampleKernels.Highest(rest.AsSpan(from..to)));
            waveform.Peak.AddTo(rest, echo.Tick, -echo.Amplitude);
            Measure(waveform.Peak.First(echo.Tick), waveform.Peak.Width);
            echoes.Add(new(echo.Tick - (waveform.WindowBefore << waveform.TickBits), unit * echo.Amplitude));
        }
    }

    private static double Sigmas(int echoes) => echoes < RichEchoes ? SparseSigmas : RichSigmas;

    /// <summary>A weak peak outside the span of the clear ones is probably noise, and would make the template much longer.</summary>
    private void DropStrays(List<Echo> echoes, double clear)
    {
        int earliest = echoes[0].Tick, latest = earliest, margin = waveform.Peak.Width << waveform.TickBits;
        foreach (var (tick, amplitude) in echoes)
        {
            if (Math.Abs(amplitude) > clear)
            {
                earliest = Math.Min(earliest, tick);
                latest = Math.Max(latest, tick);
            }
        }

        echoes.RemoveAll(echo => echo.Tick < earliest - margin || echo.Tick > latest + margin);
    }

    /// <summary>
    /// Near its top a peak is a·cos ω(t − d), with cos ω = R(1). Three samples then give tan ωd = (c₊ − c₋)/(2c₀·sin ω), which
    /// unlike a parabola holds at four samples for each τ.
    /// </summary>
    private Echo Interpolate(int index)
    {
        double tangent = (rest[index + 1] - rest[index - 1]) / (2 * rest[index] * sinOmega);
        double offset = double.IsFinite(tangent) ? Math.Clamp(Math.Atan(tangent) / omega, -0.5, 0.5) : 0;
        int tick = (int)Math.Round((index + offset) * waveform.TicksPerSample);
        return new(tick, rest[index] / waveform.Peak.Row(tick)[index - waveform.Peak.First(tick)]);
    }

    /// <summary>The part of a block in which an echo may peak.</summary>
    private (int From, int To) PeakRange(int block)
    {
        int first = waveform.WindowBefore - waveform.EarliestEcho + 1;
        int end = Math.Min(length, waveform.WindowBefore + waveform.LatestEcho) - 1;
        return (Math.Clamp(block * blockLength, first, end), Math.Clamp((block + 1) * blockLength, first, end));
    }

    private void Measure(int first, int count)
    {
        for (int block = Math.Max(0, first) / blockLength; block < Blocks && block * blockLength < first + count; block++)
        {
            var values = rest.AsSpan((block * blockLength)..Math.Min(length, (block + 1) * blockLength));
            powers[block] = VectorKernels.Dot(values, values) / values.Length;
            var (from, to) = PeakRange(block);
            heights[block] = SampleKernels.Height(rest.AsSpan(from..to));
        }
    }

    private double Noise()
    {
        Span<float> sorted = stackalloc float[Blocks];
        powers.CopyTo(sorted);
        sorted.Sort();
        return Math.Sqrt(sorted[Blocks / 2]);
    }
}
