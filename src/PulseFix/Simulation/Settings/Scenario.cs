namespace PulseFix.Simulation;

/// <summary>A site, plus what is simulated in it. Whatever is left unset is drawn from the seed.</summary>
/// <param name="Site">What the agents know.</param>
public sealed record Scenario(Site Site)
{
    /// <summary>Every link has a state of its own, of a few hundred bytes.</summary>
    private const int MaxAgentLinks = 1_000_000;

    /// <summary>The paper's four anchors and their drifts, sending one raw frame each to an agent at (4, 5, 1).</summary>
    public static Scenario Paper { get; } = new(new Site(
        [new("A1", new(2, 5, 2)), new("A2", new(4, 8, 3)), new("A3", new(5, 5, 3)), new("A4", new(7, 3, 2))],
        new Space(new(0, 0, 0), new(9, 9, 3)),
        new WaveformSettings { Frame = FrameFormat.Raw }))
    {
        Anchors = [new("A1") { DriftPpm = 20 }, new("A2") { DriftPpm = 10 }, new("A3") { DriftPpm = 30 }, new("A4") { DriftPpm = 20 }],
        Agents = [new("agent") { Position = new(4, 5, 1) }],
    };

    /// <summary>The same seed gives the same run.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>
    /// The length of the run, which may be infinite. Null gives one burst of raw frames, 2 s of beacons or 30 s of packets.
    /// </summary>
    public double? DurationSeconds { get; init; }

    /// <summary>How many frames or packets each anchor sends in a second, or how often each agent ranges to it.</summary>
    public double RateHz { get; init; } = 10;

    /// <summary>The rate at which agents sample, on their own clocks.</summary>
    public double SampleRateHz { get; init; } = 10e9;

    /// <summary>The noise that comes before each burst. An unknown wait of up to 2 µs is added.</summary>
    public double LeadSeconds { get; init; } = 4e-6;

    /// <summary>Whether all anchors share one clock.</summary>
    public bool Synchronized { get; init; }

    /// <summary>The share of the delimiter's energy that its first symbol gets. Null gives every symbol the same.</summary>
    public double? SfdFirstShare { get; init; }

    /// <summary>What lies between an anchor and an agent's samples.</summary>
    public ChannelSettings Channel { get; init; } = new();

    /// <summary>How good the crystals are.</summary>
    public ClockSettings Clocks { get; init; } = new();

    /// <summary>How radios stamp and log packets.</summary>
    public PacketSettings Packets { get; init; } = new();

    /// <summary>How two-way ranges err.</summary>
    public RangingSettings Ranging { get; init; } = new();

    /// <summary>What is fixed about some or all of the site's anchors.</summary>
    public IReadOnlyList<SimulatedAnchor> Anchors { get; init; } = [];

    /// <summary>The listeners, or the tags. By default there is one, which stands at a drawn position.</summary>
    public IReadOnlyList<SimulatedAgent> Agents { get; init; } = [new("agent")];

    /// <summary>What goes wrong, and when.</summary>
    public IReadOnlyList<Fault> Faults { get; init; } = [];

    /// <summary>How late each anchor starts its first raw frame, after which it runs free; null for one that never starts.</summary>
    internal IReadOnlyList<double?>? StartErrorsSeconds { get; init; }

    /// <summary>How many times each anchor sends, given how long the run is unless stated.</summary>
    internal long RoundCount(double defaultSeconds) =>
        Math.Max(1, (long)Math.Ceiling(((DurationSeconds ?? defaultSeconds) * RateHz) - 1e-9));

    /// <summary>Checks the settings that are the scenario's own.</summary>
    internal void ValidateRun()
    {
        Bounds.Require(DurationSeconds, "duration_s", 0, double.PositiveInfinity);
        Bounds.Require(RateHz, "rate_hz", 0.01, 10_000);
        Bounds.Require(SampleRateHz, "sample_rate_hz", 1e3, 1e12);
        Bounds.Require(LeadSeconds, "lead_s", 0, 1);
        Bounds.Require(SfdFirstShare, "sfd_first_share", 0, 1);
    }

    internal void Validate()
    {
        ValidateRun();
        Channel.Validate();
        Clocks.Validate();
        Packets.Validate(Site);
        Ranging.Validate();
        Bounds.Require(Agents.Count, "the number of agents", 1, SimulatedAgent.MaxCount);
        Bounds.Require(Site.Anchors.Count * Agents.Count, "the number of anchors times the number of agents", 1, MaxAgentLinks);
        ValidateNodes();
        foreach (var fault in Faults)
        {
            fault.Validate(this);
        }
    }

    private void ValidateNodes()
    {
        foreach (var anchor in Site.Anchors)
        {
            Bounds.RequireNear(Site, [anchor.Position], anchor.Id);
        }

        var ids = new HashSet<string>(StringComparer.Ordinal);
        foreach (var anchor in Anchors)
        {
            anchor.Validate(Site);
            InputException.Require(ids.Add(anchor.Id), $"the scenario describes anchor '{anchor.Id}' twice");
        }

        foreach (var agent in Agents)
        {
            agent.Validate(Site);
            InputException.Require(ids.Add(agent.Id), $"the agent id '{agent.Id}' is used twice");
        }
    }
}
