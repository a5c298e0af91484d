using PulseFix.Simulation;
using PulseFix.Waveform;
using static System.FormattableString;

namespace PulseFix.Formats;

/// <summary>
/// One agent's capture and its truth. The files of agents after the first are numbered: <c>capture-2</c>, <c>truth-2</c>.
/// </summary>
internal sealed class CaptureOutput(Scenario scenario, int agentIndex, bool asInt16)
{
    /// <summary>The noise generator never goes beyond this many standard deviations.</summary>
    private const double NoisePeak = 7;

    /// <summary>At this full scale a step of 16 bits is a quarter of the noise's deviation, and adds 0.02 dB to it.</summary>
    private const double LargestFullScale = 8192;

    private readonly SampleSimulator simulator = new(scenario, scenario.Agents[agentIndex].Id);
    private readonly double frameSeconds = new FrameLayout(scenario.Site).DurationNs * 1e-9;
    private readonly string suffix = agentIndex == 0 ? "" : $"-{agentIndex + 1}";

    /// <summary>Writes the files, and gives a line about them.</summary>
    public string Write(PendingFolder folder, Action<double> progress, CancellationToken cancel)
    {
        string metaPath = folder.PathOf($"capture{suffix}.sigmf-meta");
        double burstSamples = (frameSeconds + scenario.LeadSeconds) * scenario.SampleRateHz;
        DiskSpace.Require(metaPath, simulator.BurstCount * burstSamples * (asInt16 ? sizeof(short) : sizeof(float)));
        using var writer = new SigMfWriter(Path.ChangeExtension(metaPath, null), scenario.SampleRateHz, asInt16 ? FullScale() : null);
        long samples = WriteSamples(writer, progress, cancel);
        long frames = 0;
        foreach (var frame in simulator.Frames())
        {
            writer.Annotate(frame, frameSeconds);
            frames++;
        }

        writer.Complete();
        TruthFile.Write(simulator.Truth(), folder.CreateText($"truth{suffix}.csv"));
        TruthJson.Write(simulator, scenario.Channel.EbN0Db, folder.PathOf($"truth{suffix}.json"));
        return Invariant($"capture{suffix}.sigmf-meta: {samples:N0} samples of '{simulator.Agent}' with {frames:N0} frames");
    }

    private long WriteSamples(SigMfWriter writer, Action<double> progress, CancellationToken cancel)
    {
        long samples = 0, bursts = 0;
        foreach (var block in simulator.Blocks())
        {
            cancel.ThrowIfCancellationRequested();
            if (block.StartsBurst)
            {
                writer.StartBurst(block.Index);
                progress((double)bursts++ / simulator.BurstCount);
            }

            writer.Write(block.Samples.Span);
            samples += block.Samples.Length;
        }

        return samples;
    }

    /// <summary>No sample of a pulse exceeds the root of its energy, so this holds even where all anchors' pulses meet.</summary>
    private double FullScale()
    {
        double sfdGain = scenario.SfdFirstShare is null ? 1 : Math.Sqrt(scenario.Site.Waveform.Sfd.Length);
        double pulses = sfdGain * simulator.Bursts().Max(burst => burst.Arrivals.Sum(arrival => arrival.Amplitude));
        double peak = NoisePeak + pulses + scenario.Channel.Tones.Sum(tone => tone.Amplitude * (1 + tone.Depth));

        // A filter passes no frequency with a gain, so it adds no energy to a pulse, but a tone overshoots when it is switched.
        var frontEnd = scenario.Channel.FrontEnd;
        double overshoot = (frontEnd.LowPassHz ?? frontEnd.HighPassHz) is null ? 1 : 2;
        double fullScale = frontEnd.AdcBits is null ? overshoot * peak : frontEnd.FullScale;
        InputException.Require(
            fullScale <= LargestFullScale || !scenario.Channel.Noise,
            "the strongest signal is too far above the noise for 16 bits; set datatype = \"rf32_le\"");
        return fullScale;
    }
}
