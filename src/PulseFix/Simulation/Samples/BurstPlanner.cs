using PulseFix.Simulation.World;
using PulseFix.Waveform;

namespace PulseFix.Simulation.Samples;

/// <summary>
/// Works out when, and how strongly, each frame reaches one agent, which samples from a little before each burst until after it.
/// </summary>
internal sealed class BurstPlanner
{
    /// <summary>The first burst comes up to this much later, and each agent's clock is ahead by up to as much again.</summary>
    private const double OffsetSeconds = 1e-6;

    /// <summary>Noise after the last pulse interval. It also holds the last echoes.</summary>
    private const double TailSeconds = 2e-6;

    /// <summary>Closer than this, in the antennas' near field, a link gets no stronger.</summary>
    private const double NearMetres = 0.3;

    private readonly Scenario scenario;
    private readonly Node[] anchors;
    private readonly Node agent;
    private readonly SimulatedLink[] links;
    private readonly double frameSeconds;
    private readonly double offsetSeconds;
    private readonly double longestMetres;

    public BurstPlanner(Scenario scenario, int agentIndex)
    {
        this.scenario = scenario;
        anchors = Node.Anchors(scenario);
        agent = Node.Agent(scenario, agentIndex, new(scenario.Site));
        links = [.. anchors.Select(anchor => new SimulatedLink(scenario, anchor, agent))];
        frameSeconds = new FrameLayout(scenario.Site).DurationNs * 1e-9;
        offsetSeconds = new RandomStream(scenario.Seed, Draw.Gate, agentIndex).Uniform(0, OffsetSeconds);
        longestMetres = anchors.Max(anchor => agent.Trajectory.Extremes.Max(anchor.Trajectory.PositionAt(0).DistanceTo));
    }

    /// <summary>Refuses a rate at which one burst would run into the next, or beacons could not say what was heard.</summary>
    public static void RequireRate(Scenario scenario, long bursts)
    {
        // Leaves room for the spread that crystals and flight times give a burst.
        const double MaxDutyCycle = 0.9;
        double seconds = (new FrameLayout(scenario.Site).DurationNs * 1e-9) + scenario.LeadSeconds + TailSeconds + (2 * OffsetSeconds);
        InputException.Require(
            bursts == 1 || scenario.RateHz * seconds <= MaxDutyCycle,
            FormattableString.Invariant($"a burst lasts {seconds * 1e3:G3} ms, so rate_hz can be at most {MaxDutyCycle / seconds:G3}"));
        InputException.Require(
            scenario.Site.Waveform.Frame == FrameFormat.Raw || scenario.RateHz >= 1,
            "beacons report what was heard within the last second, so rate_hz must be at least 1");
    }

    /// <summary>The bursts, without end. A planner gives them once.</summary>
    public IEnumerable<Burst> Bursts()
    {
        double first = scenario.LeadSeconds + new RandomStream(scenario.Seed, Draw.Gate).Uniform(0, OffsetSeconds);
        var rounds = scenario.Site.Waveform.Frame == FrameFormat.Beacon ? new BeaconNetwork(scenario, anchors, first).Rounds()
            : scenario.StartErrorsSeconds is { } errors ? FreeRunningNetwork.Rounds(scenario, anchors, first, errors)
            : RawNetwork.Rounds(scenario, anchors, first);
        long? lastEnd = null;
        foreach (var round in rounds)
        {
            long start = lastEnd is null ? 0 : Math.Max(lastEnd.Value, SampleAt(CaptureSeconds(round.EarliestSeconds) - first));
            Arrival[] arrivals = [.. round.Frames.Select(Arrive)];
            double latest = arrivals.Select(EndSeconds).Append(CaptureSeconds(round.LatestSeconds) + frameSeconds).Max();
            lastEnd = SampleAt(latest + TailSeconds);
            var position = agent.Trajectory.PositionAt(round.EarliestSeconds);
            yield return new(start, lastEnd.Value - start, position, agent.Trajectory.MetresCoveredAt(round.EarliestSeconds), arrivals);
        }
    }

    private Arrival Arrive(Transmission sent)
    {
        var link = links[sent.Anchor];
        var passage = link.Cross(sent.Seconds);
        double anchorError = link.Sender.Oscillator.RateErrorAt(sent.Seconds);
        double driftPpm = (agent.Oscillator.RateErrorAt(sent.Seconds) - anchorError) / (1 + anchorError) * 1e6;
        var frame = new Frame(link.Sender.Id, CaptureSeconds(sent.Seconds + passage.FlightSeconds), driftPpm, 1, sent.Bits)
        {
            CrcOk = scenario.Site.Waveform.Frame == FrameFormat.Beacon ? true : null,
            Data = sent.Data,
        };
        double nearer = Math.Max(NearMetres, longestMetres) / Math.Max(NearMetres, passage.DistanceMetres);
        double gainDb = link.Sender.PowerDb + (10 * scenario.Channel.PathLossExponent * Math.Log10(nearer));
        return new(link, frame, sent.Seconds, scenario.Channel.EbN0Db + gainDb);
    }

    private double EndSeconds(Arrival arrival) => arrival.Frame.ArrivalSeconds + (frameSeconds * (1 + (arrival.Frame.DriftPpm * 1e-6)));

    private double CaptureSeconds(double trueSeconds) => trueSeconds + agent.Oscillator.GainAt(trueSeconds) + offsetSeconds;

    private long SampleAt(double captureSeconds) => (long)(captureSeconds * scenario.SampleRateHz);
}
