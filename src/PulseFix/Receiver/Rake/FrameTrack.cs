using System.Runtime.CompilerServices;

namespace PulseFix.Receiver.Rake;

/// <summary>
/// Follows one frame from its delimiter to its end. It is then used for another, so that frames allocate only their results.
/// </summary>
internal sealed class FrameTrack
{
    /// <summary>Each round of training reaches 12 dB further down.</summary>
    private const int MaxTrainingRounds = 5;

    /// <summary>The channel is estimated anew each time the symbols have doubled, and at least this often.</summary>
    private const int MaxSymbolsPerUpdate = 1024;

    /// <summary>The noise is averaged over about 32 symbols. One symbol counts as at most 3 σ, as it may have met a collision.</summary>
    private const double NoiseSmoothing = 1.0 / 32, MaxNoiseRatio = 9;

    /// <summary>No link is taken to be cleaner than 70 dB, which keeps weights finite for a capture without noise.</summary>
    private const double MinNoiseShare = 3e-4;

    private readonly SampledWaveform waveform;
    private readonly RakeCorrelator rake;
    private readonly SymbolDecoder decoder;
    private readonly ChannelEstimator channel;
    private readonly DelimiterCheck check;
    private readonly FrameRecord record;
    private SequentialDetector detector;
    private double candidateStart;
    private int nextUpdate;

    public FrameTrack(SampledWaveform waveform, ResidualSamples residual, ReceiverOptions options)
    {
        this.waveform = waveform;
        rake = new(waveform, residual);
        decoder = new(waveform, rake);
        channel = new(waveform, residual, rake);
        check = new(waveform, residual, rake);
        record = new(waveform, options);
    }

    public int Anchor { get; private set; }

    public ChannelEstimator Channel => channel;

    public AnchorProfile Profile => new(Anchor, channel.Response, channel.Noise);

    /// <summary>The root of a pulse's energy, echoes included.</summary>
    public double Amplitude => rake.Template.Amplitude;

    /// <summary>When the frame began, by its strongest path.</summary>
    public double Start { get; private set; }

    /// <summary>The later of that and the path which the search met. A search from after this does not find the same again.</summary>
    public double SeenAt => Math.Max(Start, candidateStart);

    /// <summary>When it is expected to end.</summary>
    public double End => decoder.Timing.ArrivalOf(waveform.SymbolCount * waveform.Symbol);

    /// <summary>When the first symbol that is not final begins.</summary>
    public double OpenFrom => decoder.Timing.ArrivalOf(decoder.Closed * waveform.Symbol);

    /// <summary>Whether it has been trained again with the other anchors cancelled.</summary>
    public bool IsRetrained { get; private set; }

    /// <summary>
    /// Whether its delimiter was too clear to be noise. If not, the search for its anchor goes on, in case a true one follows.
    /// </summary>
    public bool IsSure { get; private set; }

    public bool IsConfirmed => IsRetrained && detector.IsConfirmed;

    public bool IsFalseAlarm => IsRetrained && (detector.IsRejected || (IsFinished && !HasEnoughEvidence));

    public bool IsDecoded => decoder.Decoded == waveform.SymbolCount;

    public bool IsFinished => decoder.Closed == waveform.SymbolCount;

    public int FadedSymbols => record.FadedSymbols;

    private bool HasEnoughEvidence => detector.IsSufficient && (IsSure || 2 * FadedSymbols < waveform.SymbolCount);

    /// <summary>Takes a closer look at a candidate, and starts on its frame if it is one with at least this amplitude.</summary>
    public bool TryAcquire(int anchor, int[] hopCode, Timing candidate, double minAmplitude)
    {
        Anchor = anchor;
        rake.HopCode = hopCode;
        candidateStart = candidate.Start;
        IsRetrained = false;
        var timing = channel.EstimateCoarsely(candidate);
        IsSure = channel.PeakSigmas >= SequentialDetector.SurePeakSigmas;
        return TryBegin(timing) && Amplitude >= minAmplitude;
    }

    /// <summary>
    /// Trains again, now that all anchors which overlap the delimiter are cancelled. A frame that was their image is false.
    /// </summary>
    public void Retrain()
    {
        int decoded = decoder.Decoded, rounds = 0;
        bool isThere;
        do
        {
            isThere = TryTrain();
        }
        while (isThere && channel.Leftover > 0 && ++rounds < MaxTrainingRounds);

        IsRetrained = true;
        IsSure = IsSure || channel.PeakSigmas >= SequentialDetector.SurePeakSigmas;
        detector = new(isThere ? channel.PeakSigmas : 0, waveform.TrainingSymbols * waveform.Repetitions);
        nextUpdate = 3 * waveform.TrainingSymbols;
        record.Begin(decoder.Timing);
        decoder.DecodeTo(isThere ? decoded : 0);
    }

    /// <summary>How many symbols end by this time.</summary>
    public int SymbolsBefore(double time)
    {
        var timing = decoder.Timing;
        return (int)Math.Clamp((time - timing.Start) / (1 + timing.Drift) / waveform.Symbol, 0, waveform.SymbolCount);
    }

    /// <summary>Whether the frame's last pulse is due by this time.</summary>
    public bool EndsBy(double time) => rake.Times(waveform.SymbolCount - 1, false, decoder.Timing)[^1] < time;

    public void DecodeTo(int end) => decoder.DecodeTo(end);

    /// <summary>Repeats the first pass over the open symbols, now that a stronger anchor is out of the way.</summary>
    public void Redo()
    {
        int decoded = decoder.Decoded;
        decoder.Undo();
        decoder.DecodeTo(decoded);
    }

    /// <summary>Puts the open symbols back into the residual.</summary>
    public void Abandon() => decoder.Undo();

    /// <summary>The second pass, over the symbols before this one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CloseTo(int end)
    {
        end = Math.Min(end, decoder.Decoded);
        while (decoder.Closed < end && !detector.IsRejected)
        {
            int stop = Math.Min(end, nextUpdate);
            for (int symbol = decoder.Closed; symbol < stop; symbol++)
            {
                Close(symbol, decoder.SecondPass(symbol));
            }

            decoder.CloseTo(stop);
            if (stop == nextUpdate)
            {
                nextUpdate += Math.Min(nextUpdate, MaxSymbolsPerUpdate);
                UpdateChannel();
            }
        }
    }

    public Frame ToFrame(string anchor, long origin, (double Delay, double Sigma) firstPath) => record.ToFrame(anchor, origin, firstPath);

    private bool TryBegin(Timing timing)
    {
        if (!(channel.PeakSigmas >= SequentialDetector.MinPeakSigmas))
        {
            return false;
        }

        channel.ShapeRake();
        decoder.Begin(timing, Math.Max(channel.PulseNoise / Math.Sqrt(waveform.Repetitions), MinNoiseShare * Amplitude));
        Start = timing.Start;
        return check.Passes(timing, decoder.Noise);
    }

    /// <summary>Cancels the delimiter as well as the rake can, and estimates the channel and the timing afresh from what is left.</summary>
    private bool TryTrain()
    {
        decoder.Undo();
        decoder.DecodeTo(waveform.TrainingSymbols);
        channel.Forget();
        for (int symbol = 0; symbol < waveform.TrainingSymbols; symbol++)
        {
            channel.Gather(symbol, decoder.SecondPass(symbol));
        }

        channel.Update();
        var timing = decoder.Timing;
        decoder.Undo();
        return TryBegin(timing);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Close(int symbol, in SymbolReading reading)
    {
        double noise = decoder.Noise, precision = decoder.Precision(reading.Level, noise);
        bool isTraining = symbol < waveform.TrainingSymbols;
        if (!isTraining && !detector.IsConfirmed)
        {
            detector.Add(reading, Amplitude, noise, waveform.Repetitions);
        }

        if (record.Add(symbol, reading, noise, precision) && !isTraining)
        {
            double ratio = Math.Min(reading.Late * reading.Late * precision, MaxNoiseRatio);
            decoder.Noise = Math.Max(noise * Math.Sqrt(1 + (NoiseSmoothing * (ratio - 1))), MinNoiseShare * Amplitude);

            // On the way into a fade, noise can pass for weak symbols. A channel that is learned from those never recovers.
            if (channel.IsLearning && reading.Level.Amplitude > Amplitude / 2)
            {
                channel.Gather(symbol, reading);
            }
        }
    }

    private void UpdateChannel()
    {
        if (channel.IsLearning && !channel.IsSettled && !IsFinished)
        {
            int decoded = decoder.Decoded;
            channel.Update();
            decoder.Undo();
            channel.ShapeRake();
            decoder.DecodeTo(decoded);
            if (waveform.SymbolCount - decoder.Closed <= MaxSymbolsPerUpdate)
            {
                channel.TrySettle();
            }
        }
    }
}
