using PulseFix.Simulation.World;

namespace PulseFix.Simulation;

/// <summary>Simulates what commercial radios would log. Each enumeration is the same run from its start, in constant memory.</summary>
public sealed class PacketSimulator
{
    private const double DefaultSeconds = 30;

    /// <summary>Sequence numbers have the eight bits of an IEEE 802.15.4 frame.</summary>
    private const int SequenceModulus = 256;

    /// <summary>A host stamps rows to the millisecond.</summary>
    private const int HostTimeDigits = 3;

    /// <summary>A range has no other time than its row's, so that is kept to the microsecond.</summary>
    private const int RangeTimeDigits = 6;

    private readonly Scenario scenario;
    private readonly Footprint footprint;
    private readonly long rounds;

    /// <summary>Checks the scenario.</summary>
    /// <exception cref="InputException">A setting is impossible.</exception>
    public PacketSimulator(Scenario scenario)
    {
        ArgumentNullException.ThrowIfNull(scenario);
        scenario.Validate();
        this.scenario = scenario;
        footprint = new(scenario.Site);
        rounds = scenario.RoundCount(DefaultSeconds);
    }

    /// <summary>The length of the run.</summary>
    public double DurationSeconds =>
        scenario.DurationSeconds is double.PositiveInfinity ? double.PositiveInfinity : rounds / scenario.RateHz;

    /// <summary>What agents and anchors hear, in time order. The anchors take turns to send, and so do the tags of an uplink.</summary>
    public IEnumerable<Reception> Receptions() => TimedReceptions().Select(timed => timed.Reception);

    /// <summary>What a kit that does two-way ranging would log instead, in time order. Each agent asks the anchors in turn.</summary>
    public IEnumerable<TwoWayRange> Ranges() => Ranges(CancellationToken.None);

    /// <summary>Where every agent is, in time order, on the clock of the fixes.</summary>
    /// <param name="rateHz">Positions a second for each agent.</param>
    public IEnumerable<TruePosition> Truth(double rateHz = 20)
    {
        Bounds.Require(rateHz, nameof(rateHz), 1e-3, 1e6);
        return Positions(rateHz);
    }

    /// <summary>The receptions, each with the true time at which its packet left.</summary>
    internal IEnumerable<(double Seconds, Reception Reception)> TimedReceptions(CancellationToken cancel = default)
    {
        var settings = scenario.Packets;
        var anchors = Node.Anchors(scenario);
        Node[] tags = settings.Uplink ? Agents() : [];
        Node[] listeners = [.. settings.Uplink ? [] : Agents(), .. settings.Overhear ? anchors : []];
        Audience[] audiences =
            [.. anchors.Concat(tags).Select(sender => new Audience(scenario, sender, sender.IsAnchor ? listeners : anchors))];
        var counters = new PacketCounter[audiences.Length];
        var carriers = settings.CarriersHz.Count > 0 ? new CarrierPlan(scenario) : null;
        foreach (var (seconds, sender) in Departures(anchors, tags, cancel))
        {
            // A radio sends on a tick of its own clock, so the TX stamp is exact.
            var (txTicks, delaySeconds) = sender.Stamp(seconds);
            long packet = counters[sender.Number].Next(sender.LifeAt(seconds)) % SequenceModulus;
            foreach (var link in audiences[sender.Number].At(seconds))
            {
                if (PacketRadio.Hear(link, settings, seconds, delaySeconds, carriers) is { } heard)
                {
                    yield return (seconds, heard with
                    {
                        TxTicks = settings.TxStamps && sender.IsAnchor ? txTicks : null,
                        Packet = packet,
                        TimeSeconds = settings.HostTime ? Math.Round(seconds, HostTimeDigits) : null,
                    });
                }
            }
        }
    }

    internal IEnumerable<TwoWayRange> Ranges(CancellationToken cancel)
    {
        var anchors = Node.Anchors(scenario);
        Node[] askers = [.. Agents(), .. scenario.Ranging.BetweenAnchors ? anchors : []];
        (Audience Audience, int Index)[] turns =
        [
            .. anchors.Select(anchor => new Audience(scenario, anchor, askers))
                .SelectMany(audience => Enumerable.Range(0, audience.Count).Select(index => (audience, index))),
        ];
        foreach (var (seconds, slot) in Schedule.Turns(turns.Length, scenario.RateHz, rounds, new(scenario.Seed, Draw.Schedule), cancel))
        {
            double logged = Math.Round(seconds, RangeTimeDigits);
            if (turns[slot].Audience.InReach(turns[slot].Index, logged) is { } link
                && PacketRadio.Range(link, scenario.Packets, scenario.Ranging, logged) is { } range)
            {
                yield return range;
            }
        }
    }

    private IEnumerable<(double Seconds, Node Sender)> Departures(Node[] anchors, Node[] tags, CancellationToken cancel)
    {
        var settings = scenario.Packets;
        var ofAnchors = Schedule.Turns(anchors.Length, scenario.RateHz, rounds, new(scenario.Seed, Draw.Schedule), cancel)
            .Select(turn => (turn.Seconds, Sender: anchors[turn.Slot]))
            .Where(turn => settings.SyncAnchor is null || settings.SyncAnchor == turn.Sender.Id);
        var ofTags = Schedule
            .Turns(tags.Length, settings.TagRateHz ?? scenario.RateHz, long.MaxValue, new(scenario.Seed, Draw.TagSchedule), cancel)
            .TakeWhile(turn => turn.Seconds < DurationSeconds)
            .Select(turn => (turn.Seconds, tags[turn.Slot]));
        return Schedule.Merge(ofAnchors, ofTags).Where(turn => turn.Sender.IsOnAt(turn.Seconds));
    }

    private IEnumerable<TruePosition> Positions(double rateHz)
    {
        var agents = Agents();
        var origins = scenario.Packets.HostTime ? [] : FirstReceptions();
        for (long step = 0; (step - 1) / rateHz < DurationSeconds; step++)
        {
            foreach (var agent in agents)
            {
                double seconds = step / rateHz;
                yield return new(seconds, agent.Id, agent.Trajectory.PositionAt(seconds + origins.GetValueOrDefault(agent.Id)));
            }
        }
    }

    /// <summary>When each agent first hears something, which is where its fixes count from in a log without host times.</summary>
    private Dictionary<string, double> FirstReceptions()
    {
        // An agent that never hears anything must not hold up an endless run for ever.
        const double PatienceSeconds = 3600;
        var first = new Dictionary<string, double>(StringComparer.Ordinal);
        double? before = null;
        foreach (var (seconds, reception) in TimedReceptions())
        {
            // A tag's first row comes before its packet has a time, so the tag counts from the packet before.
            string id = scenario.Packets.Uplink ? reception.TxId : reception.RxId;
            if (scenario.Site.IndexOf(id) < 0 && reception.RxTicks != 0)
            {
                first.TryAdd(id, scenario.Packets.Uplink ? before ?? seconds : seconds);
            }

            before = seconds;

            if (first.Count == scenario.Agents.Count || seconds > PatienceSeconds)
            {
                break;
            }
        }

        return first;
    }

    private Node[] Agents() => [.. Enumerable.Range(0, scenario.Agents.Count).Select(index => Node.Agent(scenario, index, footprint))];
}
