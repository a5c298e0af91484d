namespace PulseFix.Receiver.Rake;

/// <summary>Times the first path of each frame, by the pulse that the site gives or by the one that the frames have shown.</summary>
internal sealed class FirstPathTimer(SampledWaveform waveform, Action<Notice> onNotice)
{
    /// <summary>What the errors of a learned shape add to a first path's, as measured in simulated CM1 channels.</summary>
    private const double LearnedSigmaTau = 0.005;

    private readonly ShapeLearner learner = new(waveform);
    private LeadingEdge? edge;
    private double learnedAt = double.NegativeInfinity;
    private bool hasTold;

    /// <summary>
    /// Learns from the frames under way, before the first of them ends. They are then all timed by one shape, so whatever is wrong with
    /// its centre cancels in their differences. Times count from the capture's first sample.
    /// </summary>
    public void Learn(List<FrameTrack> tracks, double frameStart, double now)
    {
        if (waveform.IsMeasured || frameStart < learnedAt)
        {
            return;
        }

        learnedAt = now;
        var confirmed = tracks.FindAll(track => track.IsConfirmed);
        if (learner.Learned is null && confirmed.TrueForAll(track => track.Channel.Conclude() is not null))
        {
            return;
        }

        var before = learner.Learned;
        confirmed.ForEach(track => track.Channel.Conclude());
        learner.Learn(confirmed.ConvertAll(track => track.Profile));
        edge = learner.Learned == before ? edge : null;
        if (learner.Learned is not null && !hasTold)
        {
            onNotice(ReceiverNotices.LearnedPulse());
            hasTold = true;
        }
    }

    /// <summary>The delay of a frame's first path after its timing, in samples, and its deviation.</summary>
    public (double Delay, double Sigma) Time(FrameTrack track)
    {
        if (track.Channel.Conclude() is { } alone)
        {
            return (learner.Place(track.Profile) - waveform.WindowBefore ?? alone, 0);
        }

        edge ??= new(waveform, learner.Learned);
        var (delay, sigma) = edge.Find(track.Profile);
        return (delay, learner.Learned is null ? sigma : double.Hypot(sigma, LearnedSigmaTau * waveform.Tau));
    }
}
