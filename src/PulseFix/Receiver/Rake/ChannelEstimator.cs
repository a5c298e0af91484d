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

    /// <summary>Takes a first look at a delimiter, and gives the timing of its strongest path, from which echoes then count.</summary>
    public Timing EstimateCoarsely(Timing timing)
    {
        profile.Clear();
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
        double unexplained = profile.Fold(rake.Template.Echoes, PulseNoise);
        remainder = finder.Find(profile.Response.Span, LaterFloorShare * unexplained, echoes);
        singlePathDelay = remainder.Leftover > 0 ? null : SinglePath.Find(waveform, echoes, remainder.Noise);
    }

    /// <summary>Gives the rake the latest echoes. Nothing that it has subtracted can be put back after this.</summary>
    public void ShapeRake() => rake.Template.Shape(echoes, PulseNoise);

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
