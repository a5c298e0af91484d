using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using PulseFix.Receiver.Kernels;
using PulseFix.Waveform;

namespace PulseFix.Receiver.Rake;

/// <summary>
/// The likelihood of a first path's delay, given the start of a channel's profile. Times are in τ and heights in σ of the noise.
/// <para>
/// Rays come closer together than the pulse is wide, so they cannot all be resolved, and need not be. The model is a first ray at t₀,
/// nothing until a second at t₁, and a dense cloud after it, all with Gaussian amplitudes of variance p. The profile y is then Gaussian,
/// with the covariance C + p·wwᵀ, where w is the first ray's peak and C holds the noise, the second ray and the cloud. So
/// </para>
/// <code>ln L = −½ ln|C| − ½ yᵀC⁻¹y − ½ ln(1 + p·wᵀC⁻¹w) + ½ (wᵀC⁻¹y)² / (wᵀC⁻¹w + 1/p)</code>
/// and it is summed over t₁ and p. Side lobes are part of w, so they are never taken for an earlier path.
/// </summary>
internal sealed class EdgeModel
{
    /// <summary>The stretch of profile that is used, counted from where it first leaves the noise. More tells nothing of t₀.</summary>
    public const double WindowFrom = -1;
    private const double WindowTo = 3;

    /// <summary>
    /// The Gaussian pulse's peak first reaches this share of its height within this time of its centre. For a pulse that rings for
    /// longer, window and delays go on for as much longer, up to a limit.
    /// </summary>
    private const double SkirtShare = 0.02, SkirtTau = 2, MaxExtraTau = 6;

    /// <summary>The delays that are weighed. A weak peak leaves the noise at its top, and a strong one by its outer side lobe.</summary>
    public const double FirstDelay = -0.8, DelayStep = 0.01;
    private const int BaseDelayCount = 320;

    /// <summary>The second ray lies anywhere within one of these cells. The last is too late to touch the window.</summary>
    private const double CellWidth = 0.2;
    private const int BaseCellCount = 28, PointsPerCell = 8;

    /// <summary>The cloud's rays for each τ, as in an office. The estimate changes little if there are none.</summary>
    private const double CloudDensity = 2.5;

    /// <summary>The gap to the second ray is exponential: mostly short, as within a cluster, but sometimes long or endless.</summary>
    private const double ShortGap = 0.4, LongGap = 4, ShortShare = 0.6, LongShare = 0.3;

    /// <summary>White noise of this variance keeps C well conditioned, as the matched filter leaves none at high frequencies.</summary>
    private const double Jitter = 1e-3;

    /// <summary>A term this much under the best, in log odds, adds nothing.</summary>
    private const double Negligible = 16;

    private static readonly double[] RayPowers = [1e2, 1e3, 1e4, 1e5];
    private static readonly Pulse UnitPulse = new(1);
    private static readonly ConcurrentDictionary<double, EdgeModel> Made = new();

    /// <summary>For each point of the window, the height there of a peak at each delay.</summary>
    private readonly double[] peaks;
    private readonly List<RayHypothesis> hypotheses = [];
    private readonly int cellCount;

    /// <summary>From one row of a matrix over the window's points to the next.</summary>
    private readonly int stride;

    /// <param name="spacing">How far apart the window's points are.</param>
    /// <param name="peak">The profile of one path, at a time from its centre.</param>
    /// <param name="noiseCorrelation">That of the profile's noise, at a lag.</param>
    public EdgeModel(double spacing, Func<double, double> peak, Func<double, double> noiseCorrelation)
    {
        double extra = MaxExtraTau;
        while (extra > 0 && Math.Abs(peak(-SkirtTau - extra)) < SkirtShare)
        {
            extra = Math.Max(0, extra - (CellWidth / 2));
        }

        PointCount = (int)((WindowTo + extra - WindowFrom) / spacing) + 1;
        DelayCount = MatrixKernels.Padded(BaseDelayCount + (int)(extra / DelayStep));
        cellCount = BaseCellCount + (int)(2 * extra / CellWidth);
        stride = MatrixKernels.Padded(PointCount);
        peaks = Table(PointCount, DelayCount, (point, k) => peak(WindowFrom + (point * spacing) - FirstDelay - (k * DelayStep)));
        double[] noise = Table(PointCount, stride, (i, k) => noiseCorrelation((i - k) * spacing) + (i == k ? Jitter : 0));
        double[] cloud = new double[noise.Length];
        for (int cell = cellCount - 1; cell >= 0; cell--)
        {
            double from = FirstDelay + (cell * CellWidth) - WindowFrom, step = CellWidth / PointsPerCell;
            double[] rays = Table(PointsPerCell, stride, (k, point) => peak((point * spacing) - from - ((k + 0.5) * step)));
            double[] ray = MatrixKernels.MeanOuterProduct(rays, PointCount, stride);

            // The second ray itself, and half of its cell's share of the cloud.
            double[] later = MatrixKernels.Sum(cloud, ray, 1 + (CloudDensity * CellWidth / 2));
            foreach (double power in RayPowers)
            {
                hypotheses.Add(Suppose(MatrixKernels.Sum(noise, later, power), power, cell));
            }

            cloud = MatrixKernels.Sum(cloud, ray, CloudDensity * CellWidth);
        }
    }

    public int PointCount { get; }

    public int DelayCount { get; }

    /// <summary>The model for the Gaussian pulse. It takes milliseconds to make, so receivers share it.</summary>
    public static EdgeModel ForGaussian(double spacing) =>
        Made.GetOrAdd(spacing, static key => new(key, UnitPulse.Autocorrelation, UnitPulse.Autocorrelation));

    /// <summary>Gives each delay its posterior probability, on any scale.</summary>
    public void Weigh(ReadOnlySpan<double> window, Span<double> posterior)
    {
        Span<double> matches = stackalloc double[DelayCount], whitened = stackalloc double[stride];
        double best = double.NegativeInfinity;
        posterior.Clear();
        foreach (var (inverse, gains, offsets) in hypotheses)
        {
            MatrixKernels.Combine(window, inverse, stride, whitened);
            double misfit = 0;
            for (int point = 0; point < window.Length; point++)
            {
                misfit += whitened[point] * window[point] / 2;
            }

            var logOdds = matches[..offsets.Length];
            MatrixKernels.Combine(whitened[..PointCount], peaks, DelayCount, logOdds);
            double top = MatrixKernels.Square(logOdds, gains, offsets) - misfit;
            if (top > best - Negligible)
            {
                double kept = top > best ? Math.Exp(best - top) : 1;
                best = Math.Max(best, top);
                MatrixKernels.AddExponentials(posterior, kept, logOdds, best + misfit, Negligible);
            }
        }
    }

    private static double[] Table(int rows, int columns, Func<int, int, double> value)
    {
        double[] table = new double[rows * columns];
        for (int i = 0; i < table.Length; i++)
        {
            table[i] = value(i / columns, i % columns);
        }

        return table;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private RayHypothesis Suppose(double[] covariance, double power, int cell)
    {
        var (inverse, logDeterminant) = MatrixKernels.Invert(covariance, PointCount, stride);
        double second = FirstDelay + ((cell + 0.5) * CellWidth);
        int delays = Math.Min(DelayCount, (int)((second - FirstDelay) / DelayStep));
        double[] energies = new double[delays], whitened = new double[MatrixKernels.Padded(delays)];
        for (int point = 0; point < PointCount; point++)
        {
            MatrixKernels.Combine(inverse.AsSpan(point * stride, PointCount), peaks, DelayCount, whitened);
            for (int k = 0; k < energies.Length; k++)
            {
                energies[k] += whitened[k] * peaks[(point * DelayCount) + k];
            }
        }

        double[] gains = new double[whitened.Length], offsets = new double[gains.Length];
        Array.Fill(offsets, double.NegativeInfinity);
        for (int k = 0; k < delays; k++)
        {
            double gapProbability = GapProbability(second - FirstDelay - (k * DelayStep), cell == cellCount - 1);
            gains[k] = 0.5 / (energies[k] + (1 / power));
            offsets[k] = Math.Log(gapProbability) - ((logDeterminant + Math.Log(1 + (power * energies[k]))) / 2);
        }

        return new(inverse, gains, offsets);
    }

    private static double GapProbability(double gap, bool isLastCell) => isLastCell
        ? 1 - ShortShare - LongShare + (LongShare * Math.Exp(-gap / LongGap))
        : CellWidth * ((ShortShare / ShortGap * Math.Exp(-gap / ShortGap)) + (LongShare / LongGap * Math.Exp(-gap / LongGap)));

    /// <summary>One t₁ and one p: C⁻¹, and for each t₀ before t₁ the factor of (wᵀC⁻¹y)² and the terms that do not depend on y.</summary>
    private sealed record RayHypothesis(double[] Inverse, double[] Gains, double[] Offsets);
}
