using PulseFix.Receiver;
using PulseFix.Receiver.Paper;
using PulseFix.Simulation;
using PulseFix.Waveform;

namespace PulseFix.Studies.Experiments;

/// <summary>One anchor's try at synchronizing: it receives a raw frame of the first anchor's, on a clock of its own.</summary>
/// <param name="EbN0Db">How strongly the frame arrived.</param>
/// <param name="ErrorSeconds">By how much it overrates its clock's lead at the frame's start. Null if it lost the frame.</param>
/// <param name="EndErrorSeconds">The same at the frame's end, to which it carries its offset by the drift that it measured.</param>
internal sealed record SynchronizationRun(double EbN0Db, double? ErrorSeconds, double? EndErrorSeconds)
{
    public static void Require(Scenario scenario)
    {
        InputException.Require(scenario.Site.Anchors.Count > 1, "synchronization needs at least two anchors");
        InputException.Require(scenario.Site.Waveform.Frame == FrameFormat.Raw, "synchronization needs frame = \"raw\"");
    }

    public static SynchronizationRun Of(Scenario scenario, int anchor, ReceiverOptions options, CancellationToken cancel)
    {
        var site = scenario.Site;
        var reference = site.Anchors[0];
        var link = scenario with
        {
            Site = new([reference], site.Space, site.Waveform, site.Radio),
            Anchors = [.. scenario.Anchors.Where(truth => truth.Id == reference.Id)],
            Agents = [.. site.Anchors.Skip(1).Select(listener => AsListener(scenario, listener))],
            DurationSeconds = null,
            Faults = [],
        };
        var simulator = new SampleSimulator(link, site.Anchors[anchor].Id);
        var arrival = simulator.Bursts().First().Arrivals[0];
        var heard = ReceiverRun.Of(link.Site, simulator, options, cancel).Match(arrival.Frame);
        double trueOffset = arrival.Frame.ArrivalSeconds - arrival.SentSeconds - arrival.Link.Cross(arrival.SentSeconds).FlightSeconds;
        double? offset = AnchorSynchronization.Offset(site, anchor, heard is null ? [] : [(arrival.SentSeconds, heard.ArrivalSeconds)]);
        double? driftError = (heard?.DriftPpm - arrival.Frame.DriftPpm) * 1e-6;
        return new(arrival.EbN0Db, offset - trueOffset, offset - trueOffset + (driftError * new FrameLayout(site).DurationNs * 1e-9));
    }

    private static SimulatedAgent AsListener(Scenario scenario, Anchor anchor)
    {
        var truth = scenario.Anchors.FirstOrDefault(simulated => simulated.Id == anchor.Id);
        return new(anchor.Id) { Position = truth?.TruePosition ?? anchor.Position, DriftPpm = truth?.DriftPpm };
    }
}
