using PulseFix.Waveform;

namespace PulseFix.Receiver.Paper;

/// <summary>
/// The receiver of Liu, Zheng, Zhang and Zhang (arXiv 2503.00922): one matched filter and one CFAR threshold, shared by a receiver for
/// each anchor. Its frames always carry their symbols, from which <see cref="PaperFixes"/> works.
/// </summary>
internal sealed class PaperDemodulator : IDemodulator
{
    private readonly SampleGrid grid;
    private readonly FilteredSamples filtered;
    private readonly AnchorReceiver[] receivers;

    public PaperDemodulator(Site site, double sampleRateHz, ReceiverOptions options, Action<Frame> onFrame, Action<Notice> onNotice)
        : this(site, sampleRateHz, [new(options, onFrame, onNotice)])
    {
    }

    /// <summary>Decodes under several sets of options at once. Each listener gets what it would get alone.</summary>
    public PaperDemodulator(Site site, double sampleRateHz, IEnumerable<PaperListener> listeners)
    {
        grid = new(site, sampleRateHz);
        filtered = new(new Pulse(site.Waveform).Taps(sampleRateHz), grid.History);
        receivers = [.. listeners.SelectMany(
            _ => Enumerable.Range(0, site.Anchors.Count),
            (listener, anchor) => new AnchorReceiver(site, anchor, grid, filtered, listener))];
    }

    public void Push(ReadOnlySpan<float> samples)
    {
        while (filtered.Fill(ref samples))
        {
            Advance(isLast: false);
        }
    }

    public void Restart(long sampleIndex)
    {
        // The last symbol's search region reaches a little past the end of its frame.
        Push(new float[grid.Tolerance + filtered.TapCount]);
        filtered.Flush();
        Advance(isLast: true);
        foreach (var receiver in receivers)
        {
            receiver.Abandon();
        }

        filtered.Restart(sampleIndex);
    }

    private void Advance(bool isLast)
    {
        // A receiver keeps the threshold that it locked with, so the noise is measured only while some receiver is searching.
        Cfar? measured = null;
        Func<Cfar> cfar = () =>
            measured ??= Cfar.For(Cfar.NoiseSigmaOf(filtered), grid.Waveform.Repetitions, Cfar.DefaultFalseAlarmProbability);
        foreach (var receiver in receivers)
        {
            receiver.Advance(cfar, isLast);
        }
    }
}
