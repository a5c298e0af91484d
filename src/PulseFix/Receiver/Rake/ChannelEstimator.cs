namespace PulseFix.Receiver.Rake;

/// <summary>
/// Learns one frame's channel: first from the delimiter, and then from ever more of the decoded symbols. It shapes the rake.
/// </summary>
internal sealed class ChannelEstimator(SampledWaveform waveform, ResidualSamples residual, RakeCorrelator rake)
{
    /// <summary>
    /// The residual's peaks are believed only down to this share of the highest. Lower ones may be the images that a hop code makes of
    /// pulses which are not yet cancelled, and those vanish in the next round.
    /// </summary>
    private const double FirstFloorShare = 0.75, LaterFloorShare = 0.25;

    /// <summary>
    /// A path that is alone at this many σ has no other within 22 dB, and the rest of the frame need not be gathered. A weak one that is
    /// still alone after so many pulses is left at that too.
    /// </summary>
    private const double SinglePathSigmas = 80;
    private const int SinglePathPulses = 256;

    /// <summary>
    /// A rake that has seen this many pulses, which together stand this high, misses under 0.1 dB of their energy. From then on only the
    /// first path gains from more, and the profile is kept up to this far after the strongest, which has enough paths to show their shape.
    /// </summary>
    private const int SettledPulses = 256;
    private const double SettledSigmas = 120, LeadingTau = 35;

    /// <summary>The most by which that part's noise is believed to exceed what the whole profile's foretold.</summary>
    private const double MaxNoiseRise = 1.5;

    private readonly ChannelProfile profile = new(waveform, residual);
    private readonly EchoFinder finder = new(waveform);
    private readonly List<Echo> echoes = [];
    private Remainder remainder;
    private double? singlePathDelay;
    private bool isConcluded;

    public ReadOnlyMemory<float> Response => profile.Response;

    /// <summary>The deviation of the noise on that.</summary>
    public double Noise => remainder.Noise;

    /// <summary>The height of the strongest path over the profile's noise.</summary>
    public double PeakSigmas => Math.Abs(echoes[0].Amplitude) / remainder.Noise;

    /// <summary>The deviation of the noise on one pulse's amplitude.</summary>
    public double PulseNoise => remainder.Noise * Math.Sqrt(profile.Pulses);

    /// <summary>The amplitude of the highest peak that was not yet believed, or zero.</summary>
    public double Leftover => remainder.Leftover;

    /// <summary>Whether more pulses would tell anything new.</summary>
    public bool IsLearning => singlePathDelay is null
        || (echoes.Count > 1 ? PeakSigmas < SinglePath.ConclusiveSigmas
            : PeakSigmas < SinglePathSigmas && profile.Pulses < SinglePathPulses);

    /// <summary>Whether the rake keeps its shape to the end of the frame.</summary>
    public bool IsSettled { get; private set; }

    /// <summary>Takes a first look at a delimiter, and gives the timing of its strongest path, from which echoes then count.</summary>
    public Timing EstimateCoarsely(Timing timing)
    {
        profile.Clear();
        IsSettled = false;
        for (int symbol = 0; symbol < waveform.TrainingSymbols; symbol++)
        {
            profile.Gather(rake.Times(symbol, waveform.Sfd[symbol] == '1', timing), amplitude: 0, late: 0);
        }

        remainder = finder.Find(profile.Response.Span, FirstFloorShare * profile.Fold([], pulseNoise: 0), echoes);
        int strongest = echoes[0].Tick, earliest = -waveform.EarliestEcho << waveform.TickBits;
        for (int i = echoes.Count - 1; i >= 0; i--)
        {
            echoes[i] = echoes[i] with { Tick = echoes[i].Tick - strongest };
            if (echoes[i].Tick < earliest || echoes[i].Tick > waveform.LatestEcho << waveform.TickBits)
            {
                echoes.RemoveAt(i);
            }
        }

        return timing with { Start = timing.Start + ((double)strongest / waveform.TicksPerSample) };
    }

    public void Forget() => profile.Clear();

    public void Gather(int symbol, in SymbolReading reading)
    {
        profile.Gather(rake.Times(symbol, reading.Bit, reading.Timing), reading.Subtracted, reading.Late);
        isConcluded = false;
    }

    /// <summary>Finds the echoes anew, from all that has been gathered.</summary>
    public void Update()
    {
        double pulseNoise = PulseNoise, unexplained = profile.Fold(rake.Template.Echoes, pulseNoise);
        remainder = finder.Find(profile.Response.Span, LaterFloorShare * unexplained, echoes);
        if (IsSettled)
        {
            // The shortened profile need not show the other paths, and may be too full of paths to show its noise.
            double expected = pulseNoise / Math.Sqrt(profile.Pulses);
            remainder = remainder with { Noise = double.ClampNative(remainder.Noise, expected, MaxNoiseRise * expected) };
            return;
        }

        singlePathDelay = remainder.Leftover > 0 ? null : SinglePath.Find(waveform, echoes, remainder.Noise);
    }

    /// <summary>Gives the rake the latest echoes. Nothing that it has subtracted can be put back after this.</summary>
    public void ShapeRake() => rake.Template.Shape(echoes, PulseNoise);

    /// <summary>Leaves the rake of a channel with several paths as it is, if it is good enough.</summary>
    public void TrySettle()
    {
        IsSettled = singlePathDelay is null && remainder.Leftover == 0
            && profile.Pulses >= SettledPulses && rake.Template.Amplitude >= SettledSigmas * remainder.Noise;
        if (IsSettled)
        {
            profile.EndAt((int)(LeadingTau * waveform.Tau));
        }
    }

    /// <summary>Uses all that has been gathered, and gives the delay of the only path, or null if there are several.</summary>
    public double? Conclude()
    {
        if (IsLearning && !isConcluded)
        {
            Update();
            isConcluded = true;
        }

        return singlePathDelay;
    }
}
