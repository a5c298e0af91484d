using PulseFix.Simulation;

namespace PulseFix.Tests.Receiver;

/// <summary>Scenarios for the receiver's tests.</summary>
internal static class Links
{
    /// <summary>The paper's network with short frames. Drifts of up to 40 ppm and the agent's place are drawn from the seed.</summary>
    public static Scenario Paper(double ebN0Db = 15, int bits = 40, ChannelModel model = ChannelModel.Awgn, long seed = 1) =>
        new Scenario(Scenario.Paper.Site)
        {
            Seed = seed,
            Channel = new() { EbN0Db = ebN0Db, Model = model },
            Clocks = new() { MaxDriftPpm = 40 },
        }.With(waveform => waveform with { PayloadBits = bits });

    public static Scenario With(this Scenario scenario, Func<WaveformSettings, WaveformSettings> change) =>
        scenario with { Site = new(scenario.Site.Anchors, scenario.Site.Space, change(scenario.Site.Waveform)) };

    public static Scenario With(this Scenario scenario, IEnumerable<Anchor> anchors) =>
        scenario with { Site = new(anchors, scenario.Site.Space, scenario.Site.Waveform) };

    public static Frame[] Sent(this Scenario scenario) => [.. new SampleSimulator(scenario).Frames()];

    public static Point Place(this Scenario scenario) => new SampleSimulator(scenario).Truth().First().Position;

    public static float[] Samples(this Scenario scenario) =>
        [.. new SampleSimulator(scenario).Blocks().SelectMany(block => block.Samples.ToArray())];

    /// <summary>Asserts that every frame is received, and nothing else.</summary>
    public static Received AssertReceived(this Scenario scenario, double withinMetres = 0.03)
    {
        var received = Received.From(scenario);
        received.AssertAre(scenario.Sent(), withinMetres);
        return received;
    }
}
