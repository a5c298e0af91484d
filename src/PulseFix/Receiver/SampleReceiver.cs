using PulseFix.Positioning.Geometry;
using PulseFix.Receiver.Narrowband;
using PulseFix.Receiver.Paper;
using PulseFix.Receiver.Rake;
using PulseFix.Waveform;

namespace PulseFix.Receiver;

/// <summary>
/// Turns one agent's samples into frames and fixes, knowing nothing but the site. Samples may have any scale, sign and offset, and come
/// in blocks of any length; memory does not grow with them. Events are raised from inside the calls. It is not thread-safe.
/// </summary>
/// <example>
/// <code>
/// var receiver = new SampleReceiver(site, sampleRateHz: 10e9);
/// receiver.FrameReceived += frame => Console.WriteLine($"{frame.Anchor}: {frame.Bits}");
/// receiver.FixReady += fix => Console.WriteLine(fix.Position);
/// receiver.Push(samples);
/// receiver.Complete();
/// </code>
/// </example>
public sealed class SampleReceiver
{
    /// <summary>A demodulator has reported a frame by the time that this many symbols, and samples, have followed its end.</summary>
    private const int LatencySymbols = 128, LatencySamples = 1 << 20;

    private readonly Site site;
    private readonly double sampleRateHz;
    private readonly ReceiverOptions options;
    private readonly NoticeLimiter notices;
    private readonly SampleFeed feed;
    private readonly BeaconCodec? codec;
    private readonly RoundCollector rounds;
    private readonly IFixSource? fixSource;
    private readonly HashSet<string> heard = [];
    private readonly double latencySeconds;
    private long nextIndex;
    private long sampleCount;
    private bool completed;

    /// <summary>Makes a receiver for a site. If that has too few anchors for a fix, there are frames and no fixes.</summary>
    /// <exception cref="InputException">An option is impossible, or the sample rate is too low for the site's pulse.</exception>
    public SampleReceiver(Site site, double sampleRateHz, ReceiverOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(site);
        options ??= new();
        options.Validate();
        new Pulse(site.Waveform).RequireSampleRate(sampleRateHz);
        this.site = site;
        this.sampleRateHz = sampleRateHz;
        this.options = options;
        notices = new(notice => NoticeRaised?.Invoke(notice));
        IDemodulator demodulator = options.Method == ReceiverMethod.Paper
            ? new PaperDemodulator(site, sampleRateHz, options, Take, notices.Add)
            : new RakeDemodulator(site, sampleRateHz, options, Take, notices.Add);
        feed = new(demodulator, ToneExcisor.For(site, sampleRateHz), sampleRateHz, notices.Add);

        var layout = new FrameLayout(site);
        latencySeconds = (LatencySymbols * layout.SymbolNs * 1e-9) + (LatencySamples / sampleRateHz);
        rounds = new(site.Anchors.Count, layout.DurationNs * 1e-9, round => Raise(fixSource?.Locate(round) ?? []));
        codec = site.Waveform.Frame == FrameFormat.Beacon ? new(site) : null;
        fixSource = site.Anchors.Count < Dilution.AnchorsNeeded(options.HeightMetres) ? null
            : codec is null ? new RawFixSource(site, options)
            : new BeaconFixSource(site, options, notice => NoticeRaised?.Invoke(notice));
    }

    /// <summary>Raised for each frame, a few dozen symbols after its end. A beacon that fails its CRC is raised too.</summary>
    public event Action<Frame>? FrameReceived;

    /// <summary>Raised for each round of frames that arrived together. With beacons, that is once the next round is in.</summary>
    public event Action<Fix>? FixReady;

    /// <summary>Raised for faults of the samples, the frames or the site. Their number is bounded.</summary>
    public event Action<Notice>? NoticeRaised;

    /// <summary>Takes the next samples. NaN and infinity count as silence, with a notice.</summary>
    public void Push(ReadOnlySpan<float> samples)
    {
        ThrowIfCompleted();
        while (!samples.IsEmpty)
        {
            int count = feed.Take(samples, nextIndex);
            samples = samples[count..];
            nextIndex += count;
            sampleCount += count;
            rounds.CloseBefore((nextIndex / sampleRateHz) - latencySeconds);
        }
    }

    /// <summary>
    /// Says that the next sample has this index in time, counted from the capture's first. After a gap, frames start afresh.
    /// </summary>
    /// <exception cref="InputException">The index lies before the end of the samples so far.</exception>
    public void StartBurst(long sampleIndex)
    {
        ThrowIfCompleted();
        if (sampleIndex < nextIndex)
        {
            throw new InputException(FormattableString.Invariant(
                $"a burst starts at sample {sampleIndex}, but the samples before it reach {nextIndex}; bursts must be in order of time"));
        }

        if (sampleIndex > nextIndex)
        {
            EndBurst(nextIndex = sampleIndex);
        }
    }

    /// <summary>Ends the capture: raises the last frames and fixes, and the notices that take all of it to tell.</summary>
    public void Complete()
    {
        if (completed)
        {
            return;
        }

        completed = true;
        EndBurst(nextIndex);
        if (heard.Count > 0)
        {
            Raise(fixSource?.Complete() ?? []);
        }

        feed.Report();
        foreach (var notice in Findings())
        {
            notices.Add(notice);
        }

        notices.Complete();
    }

    private List<Notice> Findings()
    {
        var findings = HopCodeClashes.In(site).Select(ReceiverNotices.SameHopCode).ToList();
        if (heard.Count == 0)
        {
            findings.Add(ReceiverNotices.NoFrames(sampleCount));
        }
        else if (heard.Count < site.Anchors.Count)
        {
            findings.Add(ReceiverNotices.Unheard([.. site.Anchors.Select(anchor => anchor.Id).Where(id => !heard.Contains(id))]));
        }

        if (fixSource is RawFixSource && site.Calibration is not null)
        {
            findings.Add(new("calibration_unused", "the site's calibration was taught on a log, and is not applied to raw frames"));
        }

        return findings;
    }

    private void EndBurst(long nextStart)
    {
        feed.Restart(nextStart);
        rounds.CloseBefore(double.PositiveInfinity);
    }

    private void Take(Frame frame)
    {
        heard.Add(frame.Anchor);
        frame = codec is null ? frame : ReadBeacon(frame, codec);
        FrameReceived?.Invoke(options.KeepSymbols ? frame : frame with { Symbols = [] });
        rounds.Add(frame);
    }

    private Frame ReadBeacon(Frame frame, BeaconCodec codec)
    {
        if (codec.Decode(frame.Bits) is not { } beacon)
        {
            notices.Add(ReceiverNotices.FailedCrc(frame));
            return frame with { CrcOk = false };
        }

        if (site.Anchors[beacon.Sender].Id is var sender && sender != frame.Anchor)
        {
            notices.Add(ReceiverNotices.WrongSender(frame, sender));
        }

        return frame with { CrcOk = true, Data = beacon.Data };
    }

    private void Raise(IReadOnlyList<Fix> fixes)
    {
        foreach (var fix in fixes)
        {
            FixReady?.Invoke(fix);
        }
    }

    private void ThrowIfCompleted()
    {
        if (completed)
        {
            throw new InvalidOperationException("The receiver has been completed.");
        }
    }
}
