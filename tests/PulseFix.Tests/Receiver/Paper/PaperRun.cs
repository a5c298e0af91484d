using PulseFix.Receiver;
using PulseFix.Receiver.Paper;
using PulseFix.Simulation;

namespace PulseFix.Tests.Receiver.Paper;

/// <summary>The paper's demodulator, with what it has reported.</summary>
internal sealed class PaperRun
{
    public PaperRun(Site site, double? threshold = null, double sampleRateHz = 10e9, SymbolRule rule = default) =>
        Demodulator = new(site, sampleRateHz, new ReceiverOptions { Threshold = threshold, Rule = rule }, Frames.Add, Notices.Add);

    public PaperDemodulator Demodulator { get; }

    public List<Frame> Frames { get; } = [];

    public List<Notice> Notices { get; } = [];

    public static PaperRun Of(Scenario scenario, double? threshold = null, int blockSize = 32_768, SymbolRule rule = default)
    {
        var run = new PaperRun(scenario.Site, threshold, scenario.SampleRateHz, rule);
        foreach (var block in new SampleSimulator(scenario).Blocks(blockSize))
        {
            if (block.StartsBurst)
            {
                run.Demodulator.Restart(block.Index);
            }

            run.Demodulator.Push(block.Samples.Span);
        }

        run.Demodulator.Restart(long.MaxValue / 2);
        return run;
    }

    public static PaperRun Of(Site site, ReadOnlySpan<float> samples, SymbolRule rule = default)
    {
        var run = new PaperRun(site, rule: rule);
        run.Demodulator.Push(samples);
        run.Demodulator.Restart(samples.Length);
        return run;
    }

    public static float[] Samples(Scenario scenario) =>
        [.. new SampleSimulator(scenario).Blocks().SelectMany(block => block.Samples.ToArray())];

    /// <summary>The paper's network, with other settings or with its first few anchors only.</summary>
    public static Scenario Network(double ebN0Db = 15, int anchors = 4, Func<WaveformSettings, WaveformSettings>? waveform = null)
    {
        var paper = Scenario.Paper;
        return paper with
        {
            Site = new(paper.Site.Anchors.Take(anchors), paper.Site.Space, waveform?.Invoke(paper.Site.Waveform) ?? paper.Site.Waveform),
            Anchors = [.. paper.Anchors.Take(anchors)],
            Channel = new() { EbN0Db = ebN0Db },
        };
    }

    public static int BitErrors(Frame sent, Frame received) => sent.Bits.Zip(received.Bits).Count(pair => pair.First != pair.Second);

    public Frame From(string anchor) => Assert.Single(Frames, frame => frame.Anchor == anchor);
}
