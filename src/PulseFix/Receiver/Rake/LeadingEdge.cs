using PulseFix.Receiver.Kernels;

namespace PulseFix.Receiver.Rake;

/// <summary>Times the first path of a channel, which is often not the strongest, from where its profile leaves the noise.</summary>
internal sealed class LeadingEdge
{
    /// <summary>Noise passes this before the first path in one profile of ten thousand.</summary>
    private const double OnsetSigmas = 5.5;

    /// <summary>
    /// Transmitters and digitizers ring a little, and their pulse is never quite the site's. So however low the noise is, it counts as at
    /// least this share of the strongest peak, and a first path more than 34 dB down is not sought.
    /// </summary>
    private const double MinNoiseShare = 0.0036;

    /// <summary>
    /// The late echoes of the pulse before, scattered by the hops, raise the noise early in the profile. So a weak onset must also be this
    /// many times the RMS of a stretch that ends just before its side lobes.
    /// </summary>
    private const double ClutterRatio = 4.5, ClutterTau = 20, LobesTau = 2;

    /// <summary>A learned shape is good to about this share of its height, which counts as noise on the paths at the edge.</summary>
    private const double LearnedShapeShare = 0.01;

    /// <summary>Four points for each τ hold all that the pulse's band has.</summary>
    private const double MaxSpacingTau = 0.25;

    private readonly SampledWaveform waveform;
    private readonly EdgeModel model;
    private readonly int spacing;
    private readonly double shapeShare;

    /// <summary>Makes it for a learned shape of peak, or else for that of the site's pulse.</summary>
    public LeadingEdge(SampledWaveform waveform, PeakShape? learned)
    {
        this.waveform = waveform;
        spacing = Math.Max(1, (int)(MaxSpacingTau * waveform.Tau));
        shapeShare = learned is null ? 0 : LearnedShapeShare;
        double Stated(double time) => waveform.Autocorrelation(time * waveform.Tau);
        model = learned is null && !waveform.IsMeasured
            ? EdgeModel.ForGaussian(spacing / waveform.Tau)
            : new(spacing / waveform.Tau, learned?.Interpolate() ?? Stated, Stated);
    }

    /// <summary>The median of the first path's delay, in samples after the frame's timing, and its deviation.</summary>
    public (double Delay, double Sigma) Find(AnchorProfile channel)
    {
        var profile = channel.Response.Span;
        int from = waveform.WindowBefore - waveform.EarliestEcho;
        double strongest = SampleKernels.Height(profile[from..]);
        double noise = Math.Max(channel.Noise, MinNoiseShare * strongest);

        int onset = from;
        while (Math.Abs(profile[onset]) < Math.Min(OnsetSigmas * noise, strongest) || IsClutter(profile, onset, noise, strongest))
        {
            onset++;
        }

        int first = Math.Clamp(onset + (int)(EdgeModel.WindowFrom * waveform.Tau), 0, profile.Length - (model.PointCount * spacing));
        noise = Math.Max(noise, shapeShare * SampleKernels.Height(profile.Slice(first, model.PointCount * spacing)));
        Span<double> window = stackalloc double[model.PointCount], posterior = stackalloc double[model.DelayCount];
        for (int point = 0; point < window.Length; point++)
        {
            window[point] = profile[first + (point * spacing)] / noise;
        }

        model.Weigh(window, posterior);
        var (median, deviation) = Summarize(posterior);
        double delayTau = EdgeModel.FirstDelay + (median * EdgeModel.DelayStep) - EdgeModel.WindowFrom;
        return (first - waveform.WindowBefore + (delayTau * waveform.Tau), deviation * EdgeModel.DelayStep * waveform.Tau);
    }

    private bool IsClutter(ReadOnlySpan<float> profile, int onset, double noise, double strongest)
    {
        int length = (int)(ClutterTau * waveform.Tau);
        double height = SampleKernels.Height(profile[onset..Math.Min(profile.Length, onset + (int)(LobesTau * waveform.Tau))]), energy = 0;
        foreach (double value in profile.Slice(Math.Max(0, onset - (int)(LobesTau * waveform.Tau) - length), length))
        {
            energy += value * value;
        }

        return height < Math.Min(Math.Min(2 * OnsetSigmas * noise, strongest), ClutterRatio * Math.Sqrt(energy / length));
    }

    /// <summary>The median, and the RMS distance from it, in steps. Each step's probability is spread evenly over its width.</summary>
    private static (double Median, double Deviation) Summarize(ReadOnlySpan<double> posterior)
    {
        double total = 0, below = 0, squares = 0;
        foreach (double probability in posterior)
        {
            total += probability;
        }

        int step = 0;
        for (; step + 1 < posterior.Length && below + posterior[step] < total / 2; step++)
        {
            below += posterior[step];
        }

        double median = step - 0.5 + (((total / 2) - below) / posterior[step]);
        for (int k = 0; k < posterior.Length; k++)
        {
            squares += posterior[k] * (k - median) * (k - median);
        }

        return (median, Math.Sqrt((squares / total) + (1.0 / 12)));
    }
}
