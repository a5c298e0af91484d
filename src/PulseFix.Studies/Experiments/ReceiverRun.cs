using PulseFix.Formats;
using PulseFix.Receiver;
using PulseFix.Receiver.Narrowband;
using PulseFix.Receiver.Paper;
using PulseFix.Simulation;
using PulseFix.Waveform;

namespace PulseFix.Studies.Experiments;

/// <summary>What a receiver made of a simulated capture. It was given the samples and the site, and nothing else.</summary>
internal sealed class ReceiverRun
{
    private readonly Site site;
    private readonly FrameLayout layout;

    private ReceiverRun(Site site, ReceiverOptions options)
    {
        this.site = site;
        layout = new(site);
        Options = options;
    }

    public ReceiverOptions Options { get; }

    public List<Frame> Frames { get; } = [];

    public List<Fix> Fixes { get; } = [];

    /// <summary>For the paper's raw frames, one feed of samples and one matched filter serve a whole sweep.</summary>
    private bool SharesFilter => Options.Method == ReceiverMethod.Paper && site.Waveform.Frame == FrameFormat.Raw;

    public static ReceiverRun Of(Site site, SampleSimulator simulator, ReceiverOptions options, CancellationToken cancel) =>
        OfEach(site, simulator, [options], cancel)[0];

    /// <summary>Simulates the capture once, and receives it under each set of options.</summary>
    public static ReceiverRun[] OfEach(Site site, SampleSimulator simulator, IEnumerable<ReceiverOptions> options, CancellationToken cancel)
    {
        ReceiverRun[] runs = [.. options.Select(own => new ReceiverRun(site, own))];
        ReceiverRun[] sharing = [.. runs.Where(run => run.SharesFilter)];
        SampleReceiver[] receivers = [.. runs.Except(sharing).Select(run => run.Receiver(simulator.SampleRateHz))];
        var shared = sharing is [] ? null : SharedFeed(site, simulator.SampleRateHz, sharing);
        long end = 0;
        foreach (var block in simulator.Blocks())
        {
            cancel.ThrowIfCancellationRequested();
            if (block.Index > end)
            {
                shared?.Restart(block.Index);
            }

            for (int taken = 0; shared is not null && taken < block.Samples.Length;)
            {
                taken += shared.Take(block.Samples.Span[taken..], block.Index + taken);
            }

            foreach (var receiver in receivers)
            {
                receiver.StartBurst(block.Index);
                receiver.Push(block.Samples.Span);
            }

            end = block.Index + block.Samples.Length;
        }

        shared?.Restart(end);
        Array.ForEach(receivers, receiver => receiver.Complete());
        Array.ForEach(sharing, run => run.LocateRounds());
        return runs;
    }

    /// <summary>Reads the <c>receiver</c> settings, and refuses a scenario that cannot be simulated or received.</summary>
    public static ReceiverOptions ReadOptions(Scenario scenario, TomlTable table)
    {
        table.AllowOnly("method", "threshold", "rule", "height_m");
        var method = table.Choice<ReceiverMethod>("method") ?? ReceiverMethod.Tracking;
        var options = new ReceiverOptions
        {
            Method = method,
            Threshold = table.Number("threshold"),
            Rule = table.Choice<SymbolRule>("rule") ?? default,
            HeightMetres = table.Number("height_m"),
            KeepSymbols = method == ReceiverMethod.Paper,
        };
        InputException.Require(
            method == ReceiverMethod.Paper || !table.Has("rule"),
            "only the paper's receiver has a rule; set receiver.method = \"paper\", and give the tracking receiver a [[case]] of its own");
        _ = new SampleSimulator(scenario);
        _ = new SampleReceiver(scenario.Site, scenario.SampleRateHz, options);
        return options;
    }

    public static double SampleCount(Scenario scenario) => new SampleSimulator(scenario).BurstCount
        * (scenario.LeadSeconds + (new FrameLayout(scenario.Site).DurationNs * 1e-9)) * scenario.SampleRateHz;

    /// <summary>The received frame that stands for a sent one: from its anchor, and within a symbol of its time.</summary>
    public Frame? Match(Frame sent) =>
        Frames.Find(frame => frame.Anchor == sent.Anchor && Math.Abs(frame.ArrivalSeconds - sent.ArrivalSeconds) < layout.SymbolNs * 1e-9);

    /// <summary>The pseudo-delays of one of its frames. Null unless this is the paper's receiver.</summary>
    public PseudoDelays? DelaysOf(Frame frame) =>
        Options.Method == ReceiverMethod.Paper ? new(frame.Symbols, layout.SymbolNs, SymbolConfidence.ThresholdOf(Options)) : null;

    private static SampleFeed SharedFeed(Site site, double sampleRateHz, ReceiverRun[] runs)
    {
        var listeners = runs.Select(run => new PaperListener(run.Options, run.Frames.Add, _ => { }));
        return new(new PaperDemodulator(site, sampleRateHz, listeners), ToneExcisor.For(site, sampleRateHz), sampleRateHz, _ => { });
    }

    private SampleReceiver Receiver(double sampleRateHz)
    {
        var receiver = new SampleReceiver(site, sampleRateHz, Options);
        receiver.FrameReceived += Frames.Add;
        receiver.FixReady += Fixes.Add;
        return receiver;
    }

    private void LocateRounds()
    {
        var source = new RawFixSource(site, Options);
        var rounds = new RoundCollector(site.Anchors.Count, layout.DurationNs * 1e-9, round => Fixes.AddRange(source.Locate(round)));
        Frames.ForEach(rounds.Add);
        rounds.CloseBefore(double.PositiveInfinity);
    }
}
