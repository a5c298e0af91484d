using System.Runtime.CompilerServices;

namespace PulseFix.Receiver.Rake;

/// <summary>The final decisions on a frame's symbols, and the line through the pseudo-delays of those that are trusted.</summary>
internal sealed class FrameRecord(SampledWaveform waveform, ReceiverOptions options)
{
    /// <summary>Three chances in four that the bit is right. Weights already favour good symbols, so more would only waste them.</summary>
    public const double DefaultThreshold = 0.5;

    /// <summary>The log of the prior odds that a symbol is missing although those around it are there.</summary>
    private const double MissingLogOdds = -5;

    /// <summary>Odds beyond e²⁰ are certainty to a float.</summary>
    private const double CertainLogOdds = 20;

    /// <summary>Placing the template to a tick leaves about this many τ, however strong the signal is.</summary>
    private const double LeastSigmaTau = 1e-3;

    /// <summary>
    /// The noise of the last four symbols or so counts in place of the usual, if its variance is this many times as high. Steady noise
    /// gets there once in a hundred symbols.
    /// </summary>
    private const double RecentSmoothing = 0.25, BurstRatio = 2.2;

    private readonly double threshold = options.Threshold ?? DefaultThreshold;
    private readonly char[] bits = new char[waveform.SymbolCount];
    private readonly (float Confidence, double Delay)[] details = new (float, double)[options.KeepSymbols ? waveform.SymbolCount : 0];
    private TimingLine line;
    private double confidences;
    private double recentVariance;

    /// <summary>How many symbols were decided while the signal had faded.</summary>
    public int FadedSymbols { get; private set; }

    public void Begin(Timing timing)
    {
        // A point of next to no weight gives a frame its line even if no symbol is trusted.
        line = new(timing.Drift);
        line.Add(0, timing.Start, 1 / (waveform.Interval * waveform.Interval));
        confidences = 0;
        recentVariance = 0;
        FadedSymbols = 0;
    }

    /// <summary>Takes a symbol, with the deviation of its amplitude and the precision of its delay. Says whether it is trusted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Add(int symbol, in SymbolReading reading, double noise, double precision)
    {
        // Amplitude and delay each show the noise once, whichever bit was sent.
        double variance = noise * noise, excess = reading.Amplitude - reading.Level.Amplitude;
        double shown = ((excess * excess) + (reading.Late * reading.Late * precision * variance)) / 2;
        recentVariance += RecentSmoothing * (shown - recentVariance);
        if (recentVariance > BurstRatio * variance)
        {
            precision *= variance / recentVariance;
            noise = Math.Sqrt(recentVariance);
        }

        double confidence = reading.Level.IsFaded ? 0 : Confidence(reading, noise);
        double middle = waveform.Middle(symbol), delay = reading.Timing.DelayAt(middle) + reading.Late;
        bits[symbol] = reading.Bit ? '1' : '0';
        confidences += confidence;
        FadedSymbols += reading.Level.IsFaded ? 1 : 0;
        if (details.Length > 0)
        {
            details[symbol] = ((float)confidence, delay);
        }

        bool trusted = reading.Level.IsSteady && (confidence >= threshold || symbol < waveform.TrainingSymbols);
        if (trusted)
        {
            line.Add(middle, delay, precision);
        }

        return trusted;
    }

    /// <summary>The frame, given the index of its burst's first sample and the first path's delay after the line.</summary>
    public Frame ToFrame(string anchor, long origin, (double Delay, double Sigma) firstPath)
    {
        var timing = line.Timing;
        double seconds = (origin + (timing.Start + firstPath.Delay)) / waveform.SampleRateHz, nsPerSample = 1e9 / waveform.SampleRateHz;
        double variance = line.VarianceAt(0) + Math.Pow(firstPath.Sigma, 2) + Math.Pow(LeastSigmaTau * waveform.Tau, 2);
        return new(anchor, seconds, timing.Drift * 1e6, confidences / bits.Length, new(bits.AsSpan(waveform.Sfd.Length)))
        {
            ArrivalSigmaSeconds = Math.Sqrt(variance) / waveform.SampleRateHz,
            Symbols = [.. details.Select((detail, symbol) =>
                new SymbolDecision(bits[symbol] == '1', detail.Confidence, (float)((detail.Delay - timing.Start) * nsPerSample)))],
        };
    }

    /// <summary>The probability that the bit is right, less that of the other bit. A third possibility is that neither was sent.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Confidence(in SymbolReading reading, double noise)
    {
        double own = SequentialDetector.LogLikelihood(reading.Amplitude, reading.Level.Amplitude, noise);
        double rival = Odds(SequentialDetector.LogLikelihood(reading.OtherAmplitude, reading.Level.Amplitude, noise) - own);
        return rival < 1 && double.IsFinite(own) ? (1 - rival) / (1 + rival + Odds(MissingLogOdds - own)) : 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Odds(double logOdds) => logOdds < -CertainLogOdds ? 0 : Math.Exp(logOdds);
}
