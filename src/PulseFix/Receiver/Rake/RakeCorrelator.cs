using System.Runtime.CompilerServices;
using PulseFix.Receiver.Kernels;

namespace PulseFix.Receiver.Rake;

/// <summary>What the rake finds where a symbol is expected.</summary>
/// <param name="Amplitude">The mean amplitude of its pulses.</param>
/// <param name="Discriminator">Their amplitude times how late they are, while that is well under τ.</param>
/// <param name="Rounding">How much later than asked the template was placed.</param>
internal readonly record struct Projection(double Amplitude, double Discriminator, double Rounding);

/// <summary>
/// Lays one anchor's template on the residual wherever a symbol has its pulses. Correlating with it combines the paths in proportion to
/// their strength, and subtracting it cancels the anchor. The template is first aligned with a symbol, which is then measured or changed.
/// </summary>
internal sealed class RakeCorrelator(SampledWaveform waveform, ResidualSamples residual)
{
    /// <summary>Places are worked out in whole numbers, with this many bits for the fraction of a sample.</summary>
    private const int FractionBits = 24;
    private const double UnitsPerSample = 1 << FractionBits;

    /// <summary>The places of the pulses of a 0, then those of a 1.</summary>
    private readonly Place[] places = new Place[2 * waveform.Repetitions];
    private readonly long[] roundings = new long[2];
    private readonly double[] times = new double[waveform.Repetitions];
    private readonly double share = 1.0 / waveform.Repetitions;

    /// <summary>Zero if the symbol is not among the samples, which only a timing that has run wild can bring about.</summary>
    private int pulses;

    public int[] HopCode { get; set; } = [];

    public RakeTemplate Template { get; } = new(waveform);

    /// <summary>The times of a symbol's pulses, until the next call. The symbol may lie before the frame, as if the code ran on.</summary>
    public ReadOnlySpan<double> Times(int symbol, bool bit, Timing timing)
    {
        for (int i = 0, chip = FirstChip(symbol); i < times.Length; i++, chip = (chip + 1) % HopCode.Length)
        {
            times[i] = timing.ArrivalOf(waveform.PulseTime((symbol * times.Length) + i, HopCode[chip], bit));
        }

        return times;
    }

    /// <summary>Places the template for both bits.</summary>
    public void Align(int symbol, Timing timing) => Align(symbol, timing, 0, 1);

    /// <summary>Places the template for one bit.</summary>
    public void Align(int symbol, Timing timing, bool bit) => Align(symbol, timing, bit ? 1 : 0, bit ? 1 : 0);

    /// <summary>The mean amplitude of the pulses, if the symbol is a 0 and if it is a 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Zero, double One) Compare()
    {
        residual.Ahead.Continue();
        var (zero, one) = RakeKernels.Compare(residual.Samples, Template.Rows, places.AsSpan(0, 2 * pulses), Template.Core);
        double scale = share * Template.AmplitudeScale;
        return (zero * scale, one * scale);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Projection Project(bool bit)
    {
        residual.Ahead.Continue();
        var (prompt, late) = RakeKernels.Project(residual.Samples, Template.Rows, Places(bit), Template.Core);
        double rounding = roundings[bit ? 1 : 0] * share / UnitsPerSample;
        return new(prompt * (Template.AmplitudeScale * share), late * (Template.DiscriminatorScale * share), rounding);
    }

    /// <summary>Adds the symbol to the residual. A negative amplitude cancels it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(bool bit, double amplitude)
    {
        residual.Ahead.Continue();
        RakeKernels.Add(residual.Samples, Template.Rows, Places(bit), Template.Length, (float)amplitude);
    }

    /// <summary>The amplitude of whichever bit is the stronger at this timing.</summary>
    public double Strongest(int symbol, Timing timing)
    {
        Align(symbol, timing);
        var (zero, one) = Compare();
        return Math.Max(zero, one);
    }

    private static long Units(double value) => double.ConvertToIntegerNative<long>(value);

    /// <summary>Gives each pulse the row that is nearest to its time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Align(int symbol, Timing timing, int firstBit, int lastBit)
    {
        residual.Ahead.Continue();
        double stretch = (1 + timing.Drift) * UnitsPerSample;
        double start = timing.ArrivalOf(symbol * waveform.Symbol) - (residual.Start - Template.First);
        double end = start + ((1 + timing.Drift) * waveform.Symbol) + Template.Length + 1;
        pulses = start >= 0 && stretch > 0 && end <= residual.Length ? times.Length : 0;

        int rowShift = FractionBits - Template.RowBits, head = Template.Head, stride = Template.Stride, firstChip = FirstChip(symbol);
        long interval = Units(waveform.Interval * stretch), hop = Units(waveform.Chip * stretch), halfRow = 1L << (rowShift - 1);
        int[] code = HopCode;
        for (int bit = firstBit; bit <= lastBit; bit++)
        {
            long slot = Units((start * UnitsPerSample) + (bit * waveform.Shift * stretch)) + halfRow, rounding = 0;
            int chip = firstChip;
            foreach (ref var place in places.AsSpan(bit * pulses, pulses))
            {
                long time = slot + (code[chip] * hop);
                place = new((int)(time >> FractionBits), head + ((((int)time & ((1 << FractionBits) - 1)) >> rowShift) * stride));
                rounding += halfRow - (time & ((2 * halfRow) - 1));
                slot += interval;
                chip = chip + 1 == code.Length ? 0 : chip + 1;
            }

            roundings[bit] = rounding;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<Place> Places(bool bit) => places.AsSpan((bit ? 1 : 0) * pulses, pulses);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int FirstChip(int symbol)
    {
        int chip = symbol * times.Length % HopCode.Length;
        return chip < 0 ? chip + HopCode.Length : chip;
    }
}
