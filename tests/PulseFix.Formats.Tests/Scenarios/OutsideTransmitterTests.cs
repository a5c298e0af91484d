using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using PulseFix.Simulation;

namespace PulseFix.Formats.Tests.Scenarios;

public sealed class OutsideTransmitterTests
{
    /// <summary>Pulse, layout, drift and Eb/N0 must all mean the same to both transmitters for this to hold.</summary>
    [SkippableFact]
    public void A_capture_of_another_transmitter_is_our_signal_plus_noise_at_the_same_eb_n0()
    {
        var site = SiteFile.Read(Needs.Data("capture/site.toml"));
        var frames = JsonNode.Parse(File.ReadAllText(Needs.Data("capture/truth.json")))!["frames"]!;
        short[] theirs = MemoryMarshal.Cast<byte, short>(File.ReadAllBytes(Needs.Data("capture/capture.sigmf-data"))).ToArray();
        var scenario = Scenario.Paper with
        {
            Site = site,
            Channel = new() { EbN0Db = 15, Noise = false },
            Anchors = [.. Scenario.Paper.Anchors.Select(anchor => anchor with { Bits = (string?)frames[anchor.Id]!["bits"] })],
        };
        double lateSeconds = (double)frames["A1"]!["arrival_s"]! - new SampleSimulator(scenario).Frames().First().ArrivalSeconds;
        var aligned = new SampleSimulator(scenario with { LeadSeconds = scenario.LeadSeconds + lateSeconds });
        float[] ours = [.. aligned.Blocks().SelectMany(block => block.Samples.ToArray())];

        // Their counts for each unit of our signal, and the deviation of what is left, which is one unit if the noise is the same.
        double gain = ours.Zip(theirs, (a, b) => (double)a * b).Sum() / ours.Sum(a => (double)a * a);
        double left = Math.Sqrt(ours.Zip(theirs, (a, b) => Math.Pow(b - (gain * a), 2)).Average());
        Assert.Equal(1, left / gain, 0.01);
    }
}
