using PulseFix.Receiver.Kernels;

namespace PulseFix.Receiver.Rake;

/// <summary>
/// The default receiver: a rake for each anchor, with successive interference cancellation. It works on one residual, from which every
/// decoded pulse is subtracted, in steps of a few symbols:
/// <list type="number">
/// <item>each frame's new symbols are decided and cancelled, the strongest anchor first;</item>
/// <item>what is left is searched for the delimiters of the other anchors;</item>
/// <item>symbols that no unfound frame can overlap are measured again, free of all others, and become final.</item>
/// </list>
/// Steps fall at fixed counts of samples, so the results do not depend on the lengths of the blocks.
/// </summary>
/// <remarks>
/// <code>
/// Signal     r(t) = Σ over anchors and pulses j of A·g(t − t₀ − (1 + ε)·(j·T_f + cⱼ·T_c + b·δ)) + noise
///            T_f is the pulse interval, cⱼ·T_c the hop, b the bit of the pulse's symbol, and δ the shift of a 1
/// State      the residual, r less all decoded pulses; and for each frame under way (FrameTrack), its start t₀, drift ε,
///            amplitude A, noise σ, and template g(t) = Σ αₗ·p(t − τₗ): the pulse p with its echoes, at unit energy
/// Decision   z_b = the residual's correlation with g where bit b has its pulses, averaged over them; b = 1 if z₁ > z₀
/// Cancel     residual ← residual − A·g, at each pulse of the decided bit
/// Timing     the correlation with g's derivative, over A, is how late a symbol is; t₀ and ε are the weighted line
///            through those delays (TimingLine)
/// Detection  ln Λ = A·(z − A/2)/σ² for each bit, summed over symbols by a sequential test (SequentialDetector)
/// </code>
/// The signal and its correlator follow Win and Scholtz, "Impulse radio: how it works", IEEE Communications Letters 2(2), 1998. For the
/// cancellation see Verdú, "Multiuser Detection" (Cambridge, 1998), chapter 7.
/// </remarks>
internal sealed class RakeDemodulator : IDemodulator
{
    /// <summary>A step is long enough to repay its overhead, and short enough for its samples to stay in the cache.</summary>
    private const int StepSymbols = 4, MinStepSamples = 1 << 14;

    /// <summary>Something 50 dB under a frame that it overlaps is what cancelling that frame has left.</summary>
    private const double DynamicRange = 3e-3;

    /// <summary>An anchor this many times stronger, while it was not cancelled, may have upset another's timing.</summary>
    private const double NearFarRatio = 2;

    /// <summary>A frame under this is expected to have one bit in a hundred wrong.</summary>
    private const double LowConfidence = 0.98;

    private readonly Site site;
    private readonly Action<Frame> onFrame;
    private readonly Action<Notice> onNotice;
    private readonly SampledWaveform waveform;
    private readonly ResidualSamples residual = new();
    private readonly DelimiterSearch search;
    private readonly FirstPathTimer timer;
    private readonly int stepSamples;

    private readonly TrackList tracks;
    private readonly List<Frame> finished = [];
    private long origin;
    private bool isOpen;

    public RakeDemodulator(Site site, double sampleRateHz, ReceiverOptions options, Action<Frame> onFrame, Action<Notice> onNotice)
    {
        this.site = site;
        this.onFrame = onFrame;
        this.onNotice = onNotice;
        waveform = new(site, sampleRateHz);
        search = new(site, waveform, residual);
        timer = new(waveform, onNotice);
        tracks = new(() => new(waveform, residual, options));
        stepSamples = Math.Max(MinStepSamples, (int)(StepSymbols * waveform.Symbol) & -CacheLine.Floats);
    }

    public Span<float> Room
    {
        get
        {
            if (!isOpen)
            {
                // A frame may have started just before the first sample, as its first pulse comes some chips later.
                residual.Open(search.Lookback + (int)waveform.Interval + waveform.Reach);
                search.Restart(-waveform.Interval);
                isOpen = true;
            }

            return residual.Room(stepSamples - (int)(residual.End % stepSamples));
        }
    }

    public void Expect(ReadOnlySpan<float> samples) => residual.Ahead.Expect(samples);

    public void Push(ReadOnlySpan<float> samples)
    {
        while (!samples.IsEmpty)
        {
            int due = Room.Length, count = Math.Min(due, samples.Length);
            residual.Append(samples[..count]);
            samples = samples[count..];
            if (count == due)
            {
                Step();
            }
        }
    }

    public void Restart(long sampleIndex)
    {
        if (isOpen)
        {
            Finish();
            residual.Close();
        }

        origin = sampleIndex;
        isOpen = false;
    }

    private void Step()
    {
        double decodedTo = residual.End - waveform.Reach, cancelledTo = decodedTo - waveform.Symbol - waveform.Reach;
        Decode(decodedTo);
        Search(decodedTo, cancelledTo, isLast: false);
        Retrain(Final(cancelledTo));
        Close(Final(cancelledTo));
        Report();

        double open = cancelledTo, doubted = double.PositiveInfinity;
        foreach (var track in tracks.Active)
        {
            open = Math.Min(open, track.OpenFrom);
            doubted = track.IsConfirmed ? doubted : Math.Min(doubted, track.Start);
        }

        residual.Release(Math.Min(search.Release(doubted), (long)open - waveform.Reach));
    }

    private void Finish()
    {
        long end = residual.End;
        int padding = (int)waveform.Symbol + (4 * waveform.Reach) + (2 * search.BlockSamples);
        residual.Pad(padding);
        do
        {
            Decode(end + waveform.Interval);
            Search(end + waveform.Interval, residual.End, isLast: true);
        }
        while (Retrain(end + waveform.Interval) || Close(end + waveform.Interval));

        foreach (var track in tracks.Active.Where(track => track.IsConfirmed && !(track.IsFinished && track.EndsBy(end))))
        {
            onNotice(ReceiverNotices.Truncated(site.Anchors[track.Anchor].Id, (origin + track.Start) / waveform.SampleRateHz));
        }

        tracks.Retire(track => !(track.IsFinished && track.EndsBy(end)));
        Report();
    }

    private void Decode(double time)
    {
        foreach (var track in tracks.Active)
        {
            if (!track.IsDecoded)
            {
                track.DecodeTo(track.SymbolsBefore(time));
                SkipIfSure(track);
            }
        }
    }

    private void Search(double decodedTo, double cancelledTo, bool isLast)
    {
        while (search.Next((long)cancelledTo, isLast) is var (anchor, candidate))
        {
            Acquire(anchor, candidate, decodedTo);
        }
    }

    private void Acquire(int anchor, Timing candidate, double decodedTo)
    {
        var track = tracks.Spare();
        double strongest = tracks.Active.Find(other => other.End > candidate.Start)?.Amplitude ?? 0;
        var doubtful = tracks.Active.Find(other =>
            other.Anchor == anchor && !other.IsSure && candidate.Start < other.End - waveform.Interval);

        // A frame that may be noise gives way to a much stronger one from the same anchor.
        double least = Math.Max(DynamicRange * strongest, NearFarRatio * (doubtful?.Amplitude ?? 0));
        if (!track.TryAcquire(anchor, search.HopCode(anchor), candidate, least))
        {
            search.Reject(anchor);
            return;
        }

        tracks.ActivateSpare();
        doubtful?.Abandon();
        tracks.Retire(other => other == doubtful);
        track.DecodeTo(track.SymbolsBefore(decodedTo));
        tracks.Active.FindAll(other => other.Amplitude * NearFarRatio < track.Amplitude).ForEach(other => other.Redo());
        search.Resume(anchor, track.SeenAt + waveform.Interval);
        SkipIfSure(track);
        search.Revisit(track.Start);
    }

    /// <summary>An anchor's next frame may follow at once, and its strongest path may come earlier than this one's.</summary>
    private void SkipIfSure(FrameTrack track)
    {
        if (track.IsSure)
        {
            search.Resume(track.Anchor, track.End - waveform.Interval);
        }
    }

    /// <summary>The time before which a symbol is overlapped by nothing that is still to be found or cancelled.</summary>
    private double Final(double cancelledTo) => Math.Min(cancelledTo, search.Undecided - waveform.Reach) - waveform.Reach;

    /// <summary>Retrains the frames whose delimiters end by this time. True if there were any, as they may now uncover others.</summary>
    private bool Retrain(double time)
    {
        bool any = false;
        foreach (var track in tracks.Active)
        {
            if (!track.IsRetrained && track.SymbolsBefore(time) >= waveform.TrainingSymbols)
            {
                track.Retrain();
                search.Revisit(track.Start);
                any = true;
            }
        }

        return any;
    }

    /// <summary>
    /// Makes the symbols before this time final. True if a frame has turned out false, so that its anchor is sought again.
    /// </summary>
    private bool Close(double time)
    {
        bool anyFalse = false;
        foreach (var track in tracks.Active)
        {
            track.CloseTo(track.IsRetrained ? track.SymbolsBefore(time) : 0);
            if (track.IsFalseAlarm)
            {
                Dismiss(track);
                anyFalse = true;
            }
        }

        tracks.Retire(static track => track.IsFalseAlarm);
        return anyFalse;
    }

    private void Dismiss(FrameTrack track)
    {
        track.Abandon();
        if (!tracks.Active.Exists(other => other.Anchor == track.Anchor && other.Start > track.Start))
        {
            search.Dismiss(track.Anchor, track.SeenAt + waveform.Tau);
        }
    }

    private void Report()
    {
        foreach (var track in tracks.Active)
        {
            if (track.IsFinished)
            {
                timer.Learn(tracks.Active, origin + track.Start, origin + residual.End);
                var frame = track.ToFrame(site.Anchors[track.Anchor].Id, origin, timer.Time(track));
                finished.Add(frame);
                if (track.FadedSymbols >= SignalLevel.ConfirmingSymbols)
                {
                    onNotice(ReceiverNotices.Faded(frame, track.FadedSymbols, waveform.SymbolCount));
                }
                else if (frame.Confidence < LowConfidence)
                {
                    onNotice(ReceiverNotices.Doubtful(frame));
                }
            }
        }

        tracks.Retire(static track => track.IsFinished);
        finished.Sort(static (a, b) => a.ArrivalSeconds.CompareTo(b.ArrivalSeconds));
        finished.ForEach(onFrame);
        finished.Clear();
    }
}
