using PulseFix.Receiver.Kernels;

namespace PulseFix.Receiver.Rake;

/// <summary>
/// Learns the shape of a path's peak from the profiles of frames that came together. Transmitters, antennas and digitizers change every
/// path alike, while paths that overlap do so differently each time. So the shape is that on which peaks of different anchors agree.
/// <para>
/// A peak supports a shape by ln(chance/misfit), where chance is the misfit that unrelated peaks can reach. The best supported peak is
/// averaged with its supporters, and challenges the shape in use. Their support is summed from round to round, as in Page's test.
/// </para>
/// The constants were tuned on simulated CM1 and CM3 channels, with the site's pulse and with others.
/// </summary>
internal sealed class ShapeLearner
{
    /// <summary>Unrelated peaks seldom fit better than the first, and pulses are not placed well enough to beat the second.</summary>
    private const double ChanceMisfit = 0.02, LeastMisfit = 5e-5;

    /// <summary>A new shape is fitted to the peaks that judge it, so it must lead the one in use, and chance, by so much.</summary>
    private const double HeldLead = 2.5, ChanceLead = 4;

    /// <summary>The most lead that the shape in use can save up for later rounds.</summary>
    private const double MaxCredit = 8;

    private const int AveragingRounds = 3;

    /// <summary>
    /// A peak is weighed at each point by its misfit over this many points each way, so a neighbour spoils only its own side.
    /// </summary>
    private const int LocalPoints = PeakShape.PointsPerTau / 2;

    private readonly PeakCutter cutter;
    private readonly SampledWaveform waveform;
    private readonly PeakShape stated;
    private double credit;

    public ShapeLearner(SampledWaveform waveform)
    {
        this.waveform = waveform;
        cutter = new(waveform);
        stated = PeakShape.Of(time => waveform.Autocorrelation(time * waveform.Tau));
    }

    /// <summary>Null while the site's pulse fits.</summary>
    public PeakShape? Learned { get; private set; }

    public void Learn(List<AnchorProfile> profiles)
    {
        List<Cutting> peaks = [];
        profiles.ForEach(profile => peaks.AddRange(cutter.Cut(profile)));
        if (BestSupported(peaks) is not ({ } seed, _))
        {
            return;
        }

        var shape = Average(seed, peaks);
        var judges = peaks.FindAll(peak => peak.Profile.Anchor != seed.Profile.Anchor);
        double held = Support(Learned ?? stated, judges);

        // Where anchors share a channel, all their peaks agree. The support of another shape shows how much agreement means nothing.
        double chance = BestSupported(peaks.FindAll(peak => Support(shape, peak) == 0)).Support;
        double newLead = Support(shape, judges) - Math.Max(held + HeldLead, chance + ChanceLead);
        double statedLead = Learned is null ? double.NegativeInfinity : Support(stated, judges) - held;
        credit = Math.Min(MaxCredit, credit - Math.Max(newLead, statedLead));
        if (credit < 0)
        {
            Learned = newLead > statedLead && !TwoPaths.Explain(shape, stated.Fit(shape.Values).Misfit, waveform) ? shape : null;
            credit = 0;
        }
    }

    /// <summary>Where the learned shape lies in a profile that has one path, in samples. Null if it is not to be seen.</summary>
    public double? Place(AnchorProfile profile) =>
        Learned is { } shape && cutter.Cut(profile, count: 1) is [var peak] ? cutter.Align(peak, shape).Centre : null;

    private static double Support(PeakShape shape, Cutting peak) =>
        double.MaxNumber(0, Math.Log(ChanceMisfit / (shape.Fit(peak.Values).Misfit + LeastMisfit)));

    private static double Support(PeakShape shape, List<Cutting> peaks, int? besidesAnchor = null)
    {
        double support = 0;
        foreach (var peak in peaks)
        {
            support += peak.Profile.Anchor == besidesAnchor ? 0 : Support(shape, peak);
        }

        return support;
    }

    private static (Cutting? Peak, double Support) BestSupported(List<Cutting> peaks)
    {
        (Cutting? Peak, double Support) best = (null, 0);
        foreach (var peak in peaks)
        {
            double support = Support(new(peak.Values), peaks, peak.Profile.Anchor);
            best = support > best.Support ? (peak, support) : best;
        }

        return best;
    }

    /// <summary>1 over the core, falling smoothly to 0 at this many points from the centre.</summary>
    private static float Taper(int point, int from, int to) =>
        (1 + float.CosPi(Math.Clamp((float)(Math.Abs(point - PeakShape.Side) - from) / (to - from), 0, 1))) / 2;

    /// <summary>It starts with no skirts, so there the peaks that have least count most: a neighbour can only add to them.</summary>
    private PeakShape Average(Cutting seed, List<Cutting> peaks)
    {
        float height = SampleKernels.Height(PeakShape.Core(seed.Values));
        var shape = new PeakShape(
            [.. seed.Values.Select((value, point) => value / height * Taper(point, PeakShape.CoreSide, PeakShape.CoreSide + LocalPoints))]);
        for (int round = 0; round < AveragingRounds; round++)
        {
            float[] sums = new float[PeakShape.Points], weights = new float[PeakShape.Points];
            foreach (var peak in peaks)
            {
                if (Support(shape, peak) > 0)
                {
                    Add(cutter.Align(peak, shape), shape, sums, weights);
                }
            }

            for (int point = 0; point < sums.Length; point++)
            {
                sums[point] *= Taper(point, PeakShape.Side - PeakShape.PointsPerTau, PeakShape.Side) / weights[point];
            }

            shape = new(sums);
        }

        return shape;
    }

    private static void Add(Cutting peak, PeakShape shape, float[] sums, float[] weights)
    {
        var fit = shape.Fit(peak.Values);
        float scale = (float)(1 / fit.Amplitude);
        Span<float> errors = stackalloc float[PeakShape.Points];
        shape.Values.CopyTo(errors);
        VectorKernels.Mix(scale, peak.Values, -1, errors);
        for (int point = 0; point < errors.Length; point++)
        {
            var near = errors[Math.Max(0, point - LocalPoints)..Math.Min(errors.Length, point + LocalPoints + 1)];
            float weight = 1 / ((VectorKernels.Dot(near, near) / near.Length) + (scale * scale) + (float)LeastMisfit);
            sums[point] += weight * scale * peak.Values[point];
            weights[point] += weight;
        }
    }
}
