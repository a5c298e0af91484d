using System.Collections.Concurrent;
using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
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
    private readonly double[][] peaks;
    private readonly List<RayHypothesis> hypotheses = [];
    private readonly int cellCount;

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
        DelayCount = BaseDelayCount + (int)(extra / DelayStep);
        cellCount = BaseCellCount + (int)(2 * extra / CellWidth);
        Matrix<double> Peaks(int count, Func<int, double> delay) =>
            CreateMatrix.Dense(PointCount, count, (point, k) => peak(WindowFrom + (point * spacing) - delay(k)));

        var first = Peaks(DelayCount, k => FirstDelay + (k * DelayStep));
        var noise = CreateMatrix.Dense(PointCount, PointCount, (i, k) => noiseCorrelation((i - k) * spacing) + (i == k ? Jitter : 0));
        var cloud = CreateMatrix.Dense<double>(PointCount, PointCount);
        peaks = first.ToRowArrays();
        for (int cell = cellCount - 1; cell >= 0; cell--)
        {
            double from = FirstDelay + (cell * CellWidth);
            var points = Peaks(PointsPerCell, k => from + ((k + 0.5) * CellWidth / PointsPerCell));
            var ray = points.TransposeAndMultiply(points) / PointsPerCell;
            var later = ray + cloud + (ray * (CloudDensity * CellWidth / 2));
            hypotheses.AddRange(RayPowers.Select(power => Suppose(noise + (later * power), first, power, cell)));
            cloud += ray * (CloudDensity * CellWidth);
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
        Span<double> matches = stackalloc double[DelayCount];
        double best = double.NegativeInfinity;
        posterior.Clear();
        foreach (var hypothesis in hypotheses)
        {
            var logOdds = matches[..hypothesis.Offsets.Length];
            LogOdds(hypothesis, window, logOdds);
            if (TensorPrimitives.Max(logOdds) is var top && top > best)
            {
                TensorPrimitives.Multiply(posterior, Math.Exp(best - top), posterior);
                best = top;
            }

            for (int k = 0; k < logOdds.Length && top > best - Negligible; k++)
            {
                posterior[k] += logOdds[k] > best - Negligible ? Math.Exp(logOdds[k] - best) : 0;
            }
        }
    }

    private RayHypothesis Suppose(Matrix<double> covariance, Matrix<double> first, double power, int cell)
    {
        var cholesky = covariance.Cholesky();
        var inverse = cholesky.Solve(CreateMatrix.DenseIdentity<double>(covariance.RowCount));
        double second = FirstDelay + ((cell + 0.5) * CellWidth), logDeterminant = cholesky.DeterminantLn;
        int delays = Math.Min(DelayCount, (int)((second - FirstDelay) / DelayStep));
        var earlier = first.SubMatrix(0, first.RowCount, 0, delays);
        double[] energies = [.. earlier.PointwiseMultiply(inverse * earlier).ColumnSums()];
        return new(
            inverse.ToRowArrays(),
            [.. energies.Select(energy => 0.5 / (energy + (1 / power)))],
            [.. energies.Select((energy, k) => Math.Log(GapProbability(second - FirstDelay - (k * DelayStep), cell == cellCount - 1))
                - ((logDeterminant + Math.Log(1 + (power * energy))) / 2))]);
    }

    private static double GapProbability(double gap, bool isLastCell) => isLastCell
        ? 1 - ShortShare - LongShare + (LongShare * Math.Exp(-gap / LongGap))
        : CellWidth * ((ShortShare / ShortGap * Math.Exp(-gap / ShortGap)) + (LongShare / LongGap * Math.Exp(-gap / LongGap)));

    private void LogOdds(RayHypothesis hypothesis, ReadOnlySpan<double> window, Span<double> logOdds)
    {
        double misfit = 0;
        logOdds.Clear();
        for (int point = 0; point < window.Length; point++)
        {
            double whitened = TensorPrimitives.Dot(hypothesis.Inverse[point], window);
            misfit += whitened * window[point] / 2;
            TensorPrimitives.MultiplyAdd(peaks[point].AsSpan(0, logOdds.Length), whitened, logOdds, logOdds);
        }

        TensorPrimitives.Multiply(logOdds, logOdds, logOdds);
        TensorPrimitives.MultiplyAdd(logOdds, hypothesis.Gains, hypothesis.Offsets, logOdds);
        TensorPrimitives.Subtract(logOdds, misfit, logOdds);
    }

    /// <summary>One t₁ and one p: C⁻¹, and for each t₀ before t₁ the factor of (wᵀC⁻¹y)² and the terms that do not depend on y.</summary>
    private sealed record RayHypothesis(double[][] Inverse, double[] Gains, double[] Offsets);
}
