using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using PulseFix.Receiver.Kernels;

namespace PulseFix.Receiver.Tracking;

/// <summary>What the rake finds where a symbol is expected.</summary>
/// <param name="Amplitude">The mean amplitude of its pulses.</param>
/// <param name="Skew">Their amplitude times how late they are, while that is well under τ.</param>
/// <param name="Rounding">How much later than asked the template was placed.</param>
internal readonly record struct Projection(double Amplitude, double Skew, double Rounding);

/// <summary>
/// One anchor's pulse with all its echoes, as a template of unit energy. Correlating with it combines the paths in proportion to their
/// strength, and subtracting it cancels the anchor. It has a row for each of a few fractions of a sample.
/// </summary>
internal sealed class Rake(SampledWaveform waveform, Residual residual)
{
    /// <summary>Rows are so close that a pulse between two of them leaves at most this much of its energy, in noise variances.</summary>
    private const double MaxLeftover = 0.25;

    /// <summary>And at least this close, so that placing costs under 0.01 dB.</summary>
    private const double MinRowsPerTau = 32;

    private readonly List<Echo> echoes = [];
    private readonly Place[] places = new Place[waveform.Repetitions];
    private readonly double[] times = new double[waveform.Repetitions];
    private float[] rows = [];
    private int rowBits;
    private int length;
    private int first;
    private double skewPerLate;

    public int[] HopCode { get; set; } = [];

    /// <summary>The echoes of the template.</summary>
    public ReadOnlySpan<Echo> Echoes => CollectionsMarshal.AsSpan(echoes);

    /// <summary>The root of the energy that the echoes had before they were scaled.</summary>
    public double Amplitude { get; private set; }

    /// <summary>The variance of a projection's skew over that of its amplitude: one over the square of the RMS bandwidth, nearly.</summary>
    public double SkewVariance { get; private set; }

    private int Stride => length + RakeKernels.Granule;

    /// <summary>Makes the template from these echoes, given the deviation of the noise on one pulse.</summary>
    public void Shape(List<Echo> found, double pulseNoise)
    {
        echoes.Clear();
        echoes.AddRange(found);
        int earliest = int.MaxValue, latest = int.MinValue;
        double energy = 0;
        foreach (var echo in echoes)
        {
            (earliest, latest) = (Math.Min(earliest, echo.Tick), Math.Max(latest, echo.Tick));
            energy += (double)echo.Amplitude * echo.Amplitude;
        }

        first = waveform.Pulse.First(earliest);
        length = (waveform.Pulse.First(latest) + waveform.Pulse.Width - first + RakeKernels.Granule) & -RakeKernels.Granule;

        // An error that is spread evenly over δ leaves (ωδ)²/12 of the energy, where ω² = 10π/τ².
        double needed = Math.Sqrt(energy * 10 * Math.PI / 12 / MaxLeftover) / pulseNoise;
        double rowsPerSample = double.MaxNumber(needed, MinRowsPerTau) / waveform.Tau;
        rowBits = (int)Math.Clamp(Math.Ceiling(Math.Log2(rowsPerSample)), 0, waveform.TickBits);
        Render();
    }

    /// <summary>The times of a symbol's pulses, until the next call. The symbol may lie before the frame, as if the code ran on.</summary>
    public ReadOnlySpan<double> Times(int symbol, bool bit, Timing timing)
    {
        int pulse = symbol * times.Length, chip = pulse % HopCode.Length;
        chip += chip < 0 ? HopCode.Length : 0;
        for (int i = 0; i < times.Length; i++)
        {
            times[i] = timing.ArrivalOf(waveform.PulseTime(pulse + i, HopCode[chip], bit));
            chip = chip + 1 == HopCode.Length ? 0 : chip + 1;
        }

        return times;
    }

    public Projection Project(int symbol, bool bit, Timing timing)
    {
        if (!TryPlace(symbol, bit, timing, out double rounding))
        {
            return default;
        }

        var (prompt, late) = RakeKernels.Project(residual.Samples, rows, places, length);
        double share = 1.0 / places.Length;
        return new(prompt * share, late * skewPerLate * share, rounding * share);
    }

    /// <summary>Adds a symbol to the residual. A negative amplitude cancels it.</summary>
    public void Add(int symbol, bool bit, Timing timing, double amplitude)
    {
        if (amplitude != 0 && TryPlace(symbol, bit, timing, out _))
        {
            RakeKernels.Add(residual.Samples, rows, places, length, (float)amplitude);
        }
    }

    /// <summary>False if the symbol is not among the samples, which only a timing that has run wild can bring about.</summary>
    private bool TryPlace(int symbol, bool bit, Timing timing, out double roundings)
    {
        var pulses = Times(symbol, bit, timing);
        double rowsPerSample = 1 << rowBits, origin = residual.Start - first;
        roundings = 0;
        for (int i = 0; i < pulses.Length; i++)
        {
            double exact = (pulses[i] - origin) * rowsPerSample, nearest = Math.Round(exact);
            long step = double.ConvertToIntegerNative<long>(nearest);
            places[i] = new((int)(step >> rowBits), RakeKernels.Granule + ((int)(step & ((1 << rowBits) - 1)) * Stride));
            roundings += nearest - exact;
        }

        roundings /= rowsPerSample;
        return pulses[0] >= origin && pulses[0] <= pulses[^1] && pulses[^1] - origin + length + 1 <= residual.Samples.Length;
    }

    private void Render()
    {
        int size = RakeKernels.Granule + (Stride << rowBits);
        rows = rows.Length >= size ? rows : new float[2 * size];
        Array.Clear(rows, 0, size);
        for (int row = 0; row < 1 << rowBits; row++)
        {
            int origin = (row << (waveform.TickBits - rowBits)) - (first << waveform.TickBits);
            foreach (var echo in echoes)
            {
                waveform.Pulse.AddTo(rows.AsSpan(RakeKernels.Granule + (row * Stride), length), origin + echo.Tick, echo.Amplitude);
            }
        }

        Amplitude = TensorPrimitives.Norm(rows.AsSpan(RakeKernels.Granule, length));
        TensorPrimitives.Multiply(rows.AsSpan(0, size), (float)(1 / Amplitude), rows);
        foreach (ref var echo in CollectionsMarshal.AsSpan(echoes))
        {
            echo = echo with { Amplitude = (float)(echo.Amplitude / Amplitude) };
        }

        Calibrate();
    }

    /// <summary>
    /// A pulse that is e late projects on d = h[i − 1] − h[i + 1] as R(1 − e) − R(1 + e) ≈ −2R′(1)·e, and |d|² = 2 − 2R(2). The ratio
    /// of the two hardly depends on the echoes, so it is taken from the bare pulse.
    /// </summary>
    private void Calibrate()
    {
        const double Step = 0.01;
        var correlation = waveform.Autocorrelation;
        double distance = TensorPrimitives.Distance(rows.AsSpan(RakeKernels.Granule - 1, length), rows.AsSpan(RakeKernels.Granule + 1, length));
        double ratio = (correlation(1 - Step) - correlation(1 + Step)) / Step / (2 - (2 * correlation(2)));
        skewPerLate = 1 / (ratio * distance * distance);
        SkewVariance = skewPerLate / ratio;
    }
}
