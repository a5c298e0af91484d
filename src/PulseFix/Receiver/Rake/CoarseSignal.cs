using MathNet.Numerics;
using PulseFix.Receiver.Kernels;

namespace PulseFix.Receiver.Rake;

/// <summary>
/// The residual as the search sees it: thinned to about five cells for each τ, matched-filtered, scaled by its own noise, and limited to
/// a few levels. The limit is what keeps a strong anchor from fooling the search, as a pulse counts no more for being strong.
/// </summary>
internal sealed class CoarseSignal
{
    /// <summary>Cells that share one estimate of the noise, which is then good to about 3 %.</summary>
    public const int BlockCells = 2048;

    /// <summary>A peak between two cells then loses at most a fifth of its height.</summary>
    private const double MinCellsPerTau = 4.5;

    /// <summary>This much of the Gaussian pulse holds 99.9 % of its energy.</summary>
    private const double FilterReachTau = 0.9;

    /// <summary>The most that all pulses of a delimiter can score, in deviations of the noise's score: well above any threshold.</summary>
    private const double FullScoreSigmas = 12;

    /// <summary>A lower limit would waste the information in a weak pulse's height.</summary>
    private const double MinLimitSigmas = 1.2;

    /// <summary>Whatever is this small beside a constant signal is the filter's rounding, and no noise to scale by.</summary>
    private const float Rounding = 1e-5f;

    private readonly ResidualSamples residual;
    private readonly float[] taps;
    private readonly float[] thinned;
    private readonly float[] filtered = new float[BlockCells];
    private readonly int halvings;
    private readonly int limit;
    private readonly double levelsPerSigma;
    private sbyte[] levels = [];
    private long start;
    private int length;

    /// <param name="waveform">The waveform.</param>
    /// <param name="residual">The samples.</param>
    /// <param name="pulses">How many levels the search adds up. Their sum must fit a byte.</param>
    public CoarseSignal(SampledWaveform waveform, ResidualSamples residual, int pulses)
    {
        this.residual = residual;
        halvings = Math.Max(0, Math.ILogB(waveform.Tau / MinCellsPerTau));
        double reach = waveform.IsMeasured ? waveform.Pulse.Width / 2 : FilterReachTau * waveform.Tau;
        int half = Math.Min((int)(reach / CellSamples), (RakeKernels.Granule / 2) - 1);
        double[] shape = [.. Enumerable.Range(-half, (2 * half) + 1).Select(cell => waveform.Shape(cell * CellSamples))];
        double mean = shape.Average();
        taps = [.. shape.Select(value => (float)(value - mean))];
        thinned = new float[(BlockCells + RakeKernels.Granule) * CellSamples / 2];

        limit = sbyte.MaxValue / pulses;
        levelsPerSigma = limit / Math.Max(MinLimitSigmas, FullScoreSigmas / Math.Sqrt(pulses));

        // A level's square is Σ (2k − 1) over the steps k that the noise has passed, either way.
        double variance = Enumerable.Range(1, limit)
            .Sum(k => ((2 * k) - 1) * SpecialFunctions.Erfc((k - 0.5) / levelsPerSigma / Constants.Sqrt2));
        ScoreSigma = Math.Sqrt(pulses * variance);
    }

    public int CellSamples => 1 << halvings;

    /// <summary>The deviation of a delimiter's score where there is only noise.</summary>
    public double ScoreSigma { get; }

    /// <summary>The time of a pulse that peaks in this cell.</summary>
    public double TimeOf(long cell) => ((cell + (taps.Length / 2)) * CellSamples) + ((CellSamples - 1) / 2.0);

    public long CellAt(double time) => (long)Math.Floor(time / CellSamples) - (taps.Length / 2);

    /// <summary>The end of the cells that samples before this time can give.</summary>
    public long CellsBefore(long time) => ((time >> halvings) - RakeKernels.Granule) & -BlockCells;

    /// <summary>Drops all cells, as pulses have been taken from their samples.</summary>
    public void Invalidate() => length = 0;

    /// <summary>Works out the cells from the first, or from up to a block earlier, to an end that <see cref="CellsBefore"/> gave.</summary>
    public void Cover(long first, long end)
    {
        first &= -BlockCells;
        int kept = first >= start ? (int)Math.Max(0, start + length - first) : 0, count = (int)(end - first);
        var target = count + SearchKernels.Granule <= levels.Length ? levels : new sbyte[(2 * count) + SearchKernels.Granule];
        levels.AsSpan(length - kept, kept).CopyTo(target);
        levels = target;
        start = first;
        for (length = kept; length < count; length += BlockCells)
        {
            Compute(start + length, levels.AsSpan(length, BlockCells));
        }
    }

    public ReadOnlySpan<sbyte> From(long cell) => levels.AsSpan((int)(cell - start));

    private void Compute(long firstCell, Span<sbyte> block)
    {
        var values = residual.Slice(firstCell << halvings, (BlockCells + RakeKernels.Granule) << halvings);
        for (int i = 0; i < halvings; i++)
        {
            SearchKernels.SumPairs(values, thinned.AsSpan(0, values.Length / 2));
            values = thinned.AsSpan(0, values.Length / 2);
        }

        MatchedFilter.Correlate(values, taps, filtered);

        // The mean magnitude of noise is √(2/π)·σ. Sparse pulses raise it far less than they do the mean square.
        double sigma = Math.Max(SearchKernels.MeanMagnitude(filtered) * Constants.SqrtPiOver2, Rounding * Math.Abs(values[0]));
        float gain = (float)(levelsPerSigma / sigma);
        SearchKernels.Quantize(filtered, float.IsFinite(gain) ? gain : 0, limit, block);
    }
}
