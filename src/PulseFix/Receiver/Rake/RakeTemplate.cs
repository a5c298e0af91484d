using System.Runtime.InteropServices;
using PulseFix.Receiver.Kernels;

namespace PulseFix.Receiver.Rake;

/// <summary>One anchor's pulse with all its echoes, scaled to unit energy. It has a row for each of a few fractions of a sample.</summary>
internal sealed class RakeTemplate(SampledWaveform waveform)
{
    /// <summary>Rows are so close that a pulse between two of them leaves at most this much of its energy, in noise variances.</summary>
    private const double MaxLeftover = 0.25;

    /// <summary>And at least this close, so that placing costs under 0.01 dB.</summary>
    private const double MinRowsPerTau = 32;

    /// <summary>
    /// A strong symbol is measured on the granules that hold most of its energy: at least this share, which costs the drift 8 % of its
    /// precision, and enough to stand this many σ high, where one bit in 10¹² is wrong.
    /// </summary>
    private const double MinCoreShare = 0.85, CoreSigmas = 10;

    /// <summary>A granule with this share is kept in any case, lest the core's edge cut through a strong path.</summary>
    private const double MinGranuleShare = 0.03;

    private readonly List<Echo> echoes = [];
    private readonly List<int> core = [];
    private float[] rows = [];

    /// <summary>The echoes, scaled like the rows.</summary>
    public ReadOnlySpan<Echo> Echoes => CollectionsMarshal.AsSpan(echoes);

    /// <summary>The root of the energy that the echoes had before they were scaled.</summary>
    public double Amplitude { get; private set; }

    public ReadOnlySpan<float> Rows => rows;

    /// <summary>There are two to this power rows, each a little later than the one before.</summary>
    public int RowBits { get; private set; }

    /// <summary>The time of a row's first value, from the sample at or before the pulse's time.</summary>
    public int First { get; private set; }

    public int Length { get; private set; }

    /// <summary>Where the granules begin on which symbols are measured. All of the template is cancelled.</summary>
    public ReadOnlySpan<int> Core => CollectionsMarshal.AsSpan(core);

    /// <summary>Turns a projection on the core into an amplitude: one over the core's share of the energy.</summary>
    public double AmplitudeScale { get; private set; }

    /// <summary>Turns a projection on the core's h[i − 1] − h[i + 1] into amplitude times lateness.</summary>
    public double DiscriminatorScale { get; private set; }

    /// <summary>The variance of that over the variance of an amplitude: one over the square of the RMS bandwidth, nearly.</summary>
    public double DiscriminatorVariance { get; private set; }

    /// <summary>Where the first row begins.</summary>
    public int Head { get; private set; }

    /// <summary>From one row to the next. Zeros lie between them.</summary>
    public int Stride => Length + CacheLine.Floats;

    /// <summary>Makes the template from these echoes, given the deviation of the noise on one pulse.</summary>
    public void Shape(List<Echo> found, double pulseNoise)
    {
        echoes.Clear();
        echoes.AddRange(found);
        int earliest = int.MaxValue, latest = int.MinValue;
        double energy = 0;
        foreach (var echo in echoes)
        {
            earliest = Math.Min(earliest, echo.Tick);
            latest = Math.Max(latest, echo.Tick);
            energy += (double)echo.Amplitude * echo.Amplitude;
        }

        First = waveform.Pulse.First(earliest);
        Length = (waveform.Pulse.First(latest) + waveform.Pulse.Width - First + RakeKernels.Granule) & -RakeKernels.Granule;

        // An error that is spread evenly over δ leaves (ωδ)²/12 of the energy, where ω² = 10π/τ².
        double needed = Math.Sqrt(energy * 10 * Math.PI / 12 / MaxLeftover) / pulseNoise;
        double rowsPerSample = double.MaxNumber(needed, MinRowsPerTau) / waveform.Tau;
        RowBits = (int)Math.Clamp(Math.Ceiling(Math.Log2(rowsPerSample)), 0, waveform.TickBits);
        Render(Math.Sqrt(energy));
        ChooseCore(Math.Max(MinCoreShare, Math.Pow(CoreSigmas * pulseNoise / Amplitude, 2) / waveform.Repetitions));
        Calibrate();
    }

    private void Render(double unit)
    {
        int size = (2 * CacheLine.Floats) + (Stride << RowBits);
        rows = rows.Length >= size ? rows : new float[2 * size];
        Head = CacheLine.FirstIn(rows) + CacheLine.Floats;
        Array.Clear(rows, 0, size);
        for (int row = 0; row < 1 << RowBits; row++)
        {
            int origin = (row << (waveform.TickBits - RowBits)) - (First << waveform.TickBits);
            foreach (var echo in echoes)
            {
                waveform.Pulse.AddTo(rows.AsSpan(Head + (row * Stride), Length), origin + echo.Tick, (float)(echo.Amplitude / unit));
            }
        }

        float norm = MathF.Sqrt(Correlation(0, Length, lag: 0));
        Amplitude = unit * norm;
        VectorKernels.Scale(rows.AsSpan(0, size), 1 / norm);
        foreach (ref var echo in CollectionsMarshal.AsSpan(echoes))
        {
            echo = echo with { Amplitude = (float)(echo.Amplitude / Amplitude) };
        }
    }

    private void ChooseCore(double share)
    {
        int count = Length / RakeKernels.Granule;
        Span<float> energies = stackalloc float[count];
        CollectionsMarshal.SetCount(core, count);
        for (int i = 0; i < count; i++)
        {
            core[i] = i * RakeKernels.Granule;
            energies[i] = -Correlation(core[i], RakeKernels.Granule, lag: 0);
        }

        energies.Sort(CollectionsMarshal.AsSpan(core));
        int kept = 1;
        double held = -energies[0];
        for (; kept < count && energies[kept] < 0 && (held < share || -energies[kept] > MinGranuleShare); kept++)
        {
            held -= energies[kept];
        }

        CollectionsMarshal.SetCount(core, kept);
        core.Sort();
        AmplitudeScale = 1 / held;
    }

    /// <summary>
    /// A pulse that is e late projects on d = h[i − 1] − h[i + 1] as R(1 − e) − R(1 + e) ≈ −2R′(1)·e, and |d|² = 2 − 2R(2). The ratio
    /// of the two hardly depends on the echoes, so it is taken from the bare pulse.
    /// </summary>
    private void Calibrate()
    {
        const double Step = 0.01;
        var correlation = waveform.Autocorrelation;
        double ratio = (correlation(1 - Step) - correlation(1 + Step)) / Step / (2 - (2 * correlation(2)));
        double slopeEnergy = 0;
        foreach (int start in core)
        {
            const int Count = RakeKernels.Granule;
            slopeEnergy += Correlation(start - 1, Count, lag: 0) + Correlation(start + 1, Count, lag: 0);
            slopeEnergy -= 2 * Correlation(start - 1, Count, lag: 2);
        }

        DiscriminatorScale = 1 / (ratio * slopeEnergy);
        DiscriminatorVariance = DiscriminatorScale / ratio / AmplitudeScale;
    }

    private float Correlation(int start, int count, int lag) =>
        VectorKernels.Dot(rows.AsSpan(Head + start + lag), rows.AsSpan(Head + start, count));
}
