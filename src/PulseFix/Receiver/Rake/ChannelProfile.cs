using PulseFix.Receiver.Kernels;

namespace PulseFix.Receiver.Rake;

/// <summary>
/// The matched filter's output around an anchor's pulses, averaged over the frame: the channel's response, with ever less noise. Pulses
/// are gathered from the residual, which holds only what the rake does not yet explain, and the rake's own echoes are added back exactly.
/// So gathering can round each pulse's time to a sample, and costs one addition for each value.
/// </summary>
internal sealed class ChannelProfile
{
    /// <summary>A moving agent's channel changes, so the oldest pulses of a very long frame count for less.</summary>
    private const int MemoryPulses = 1 << 14;

    /// <summary>New pulses replace the earlier ones if they differ from them by this much, and are not too few beside them.</summary>
    private const double ContradictionSigmas = 6, MinReplacingShare = 0.25;

    private readonly SampledWaveform waveform;
    private readonly ResidualSamples residual;
    private readonly float[] means;
    private readonly float[] changes;
    private readonly Memory<float> gathered;
    private readonly int[] starts;
    private readonly int margin;
    private int length;
    private int pending;
    private double roundings;
    private double lateness;
    private double amplitudes;

    public ChannelProfile(SampledWaveform waveform, ResidualSamples residual)
    {
        this.waveform = waveform;
        this.residual = residual;
        margin = waveform.Pulse.Width;
        means = new float[waveform.WindowBefore + waveform.WindowAfter];
        changes = new float[means.Length];
        gathered = CacheLine.Allocate(GatheredFor(means.Length));
        starts = new int[waveform.Repetitions];
    }

    /// <summary>The response at each sample, from <see cref="SampledWaveform.WindowBefore"/> before the pulses' time.</summary>
    public ReadOnlyMemory<float> Response => means.AsMemory(0, length);

    /// <summary>How many pulses it averages.</summary>
    public int Pulses { get; private set; }

    public void Clear()
    {
        Pulses = 0;
        length = means.Length;
        Array.Clear(means);
        ClearGathered();
    }

    /// <summary>Gives up the response from this long after the pulses' time, until it is cleared.</summary>
    public void EndAt(int samples) => length = Math.Min(length, waveform.WindowBefore + samples);

    /// <summary>Takes a symbol's pulses, which were subtracted with this amplitude at these times, and came this much later.</summary>
    public void Gather(ReadOnlySpan<double> times, double amplitude, double late)
    {
        double origin = residual.Start + waveform.WindowBefore + margin;
        if (!(times[0] >= origin && times[0] <= times[^1] && times[^1] - origin + gathered.Length + 1 <= residual.Length))
        {
            return;
        }

        for (int i = 0; i < times.Length; i++)
        {
            starts[i] = (int)Math.Round(times[i] - origin);
            roundings += times[i] - origin - starts[i];
        }

        RakeKernels.Gather(residual.Samples, starts, gathered.Span[..GatheredFor(length)]);
        pending += times.Length;
        lateness += late * times.Length;
        amplitudes += amplitude * times.Length;
    }

    /// <summary>
    /// Brings what was gathered into the response, and gives the largest change that the residual made. The pulses are aligned by their
    /// measured lateness, so the response stays where the template is, and a new template does not bend the line of pseudo-delays.
    /// </summary>
    /// <param name="echoes">What was subtracted, for an amplitude of 1.</param>
    /// <param name="pulseNoise">The deviation of the noise on one pulse.</param>
    public double Fold(ReadOnlySpan<Echo> echoes, double pulseNoise)
    {
        if (pending == 0)
        {
            return 0;
        }

        Span<float> mean = means.AsSpan(0, length), change = changes.AsSpan(0, length);
        int centre = Ticks(margin + ((roundings + lateness) / pending));
        MatchedFilter.Correlate(gathered.Span[waveform.Pulse.First(centre)..], waveform.Pulse.Row(centre), change);
        VectorKernels.Scale(change, 1f / pending);
        double unexplained = SampleKernels.Height(change);
        int origin = Ticks(waveform.WindowBefore - (lateness / pending));
        foreach (var echo in echoes)
        {
            waveform.Peak.AddTo(change, origin + echo.Tick, (float)(echo.Amplitude * amplitudes / pending));
        }

        VectorKernels.Mix(-1, mean, 1, change);
        Pulses = pending + (IsContradicted(change, pulseNoise) ? 0 : Math.Min(Pulses, MemoryPulses));
        float share = (float)pending / Pulses;
        VectorKernels.Mix(share, change, 1, mean);
        ClearGathered();
        return unexplained * share;
    }

    /// <summary>Whether the channel has changed, or the earlier pulses were gathered while another anchor was badly cancelled.</summary>
    private bool IsContradicted(ReadOnlySpan<float> change, double pulseNoise) => pending >= MinReplacingShare * Pulses
        && SampleKernels.Height(change) > ContradictionSigmas * pulseNoise * Math.Sqrt((1.0 / pending) + (1.0 / Pulses));

    private int GatheredFor(int samples) => (samples + (2 * margin) + (2 * RakeKernels.Granule)) & (-2 * RakeKernels.Granule);

    private int Ticks(double samples) => (int)Math.Round(samples * waveform.TicksPerSample);

    private void ClearGathered()
    {
        pending = 0;
        roundings = 0;
        lateness = 0;
        amplitudes = 0;
        gathered.Span.Clear();
    }
}
