using PulseFix.Formats;
using PulseFix.Receiver;
using PulseFix.Simulation;
using PulseFix.Waveform;

namespace PulseFix.Studies.Experiments;

/// <summary>What a receiver made of a simulated capture. It was given the samples and the site, and nothing else.</summary>
internal sealed class ReceiverRun
{
    private readonly double symbolSeconds;

    public ReceiverRun(Site site, SampleSimulator simulator, ReceiverOptions options, CancellationToken cancel)
    {
        symbolSeconds = new FrameLayout(site).SymbolNs * 1e-9;
        var receiver = new SampleReceiver(site, simulator.SampleRateHz, options);
        receiver.FrameReceived += Frames.Add;
        receiver.FixReady += Fixes.Add;
        foreach (var block in simulator.Blocks())
        {
            cancel.ThrowIfCancellationRequested();
            if (block.StartsBurst)
            {
                receiver.StartBurst(block.Index);
            }

            receiver.Push(block.Samples.Span);
        }

        receiver.Complete();
    }

    public List<Frame> Frames { get; } = [];

    public List<Fix> Fixes { get; } = [];

    /// <summary>Reads the <c>receiver</c> settings, and refuses a scenario that cannot be simulated or received.</summary>
    public static ReceiverOptions ReadOptions(Scenario scenario, TomlTable table)
    {
        table.AllowOnly("method", "threshold", "height_m");
        var options = new ReceiverOptions
        {
            Method = table.Choice<ReceiverMethod>("method") ?? ReceiverMethod.Tracking,
            Threshold = table.Number("threshold"),
            HeightMetres = table.Number("height_m"),
        };
        _ = new SampleSimulator(scenario);
        _ = new SampleReceiver(scenario.Site, scenario.SampleRateHz, options);
        return options;
    }

    public static double SampleCount(Scenario scenario) => new SampleSimulator(scenario).BurstCount
        * (scenario.LeadSeconds + (new FrameLayout(scenario.Site).DurationNs * 1e-9)) * scenario.SampleRateHz;

    /// <summary>The received frame that stands for a sent one: from its anchor, and within a symbol of its time.</summary>
    public Frame? Match(Frame sent) =>
        Frames.Find(frame => frame.Anchor == sent.Anchor && Math.Abs(frame.ArrivalSeconds - sent.ArrivalSeconds) < symbolSeconds);
}
