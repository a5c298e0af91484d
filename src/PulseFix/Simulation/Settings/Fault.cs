namespace PulseFix.Simulation;

/// <summary>What can go wrong in the field.</summary>
public enum FaultKind
{
    /// <summary>The anchor neither sends nor listens. From time 0, it powers up late.</summary>
    Silence,

    /// <summary>The anchor, or the listener, starts again with a new counter. With an end, it is off until then.</summary>
    Restart,

    /// <summary>The listener is out of coverage.</summary>
    Gap,

    /// <summary>The direct path is blocked: the link reads long (1 m by default), scatters more and is weaker (by 10 dB).</summary>
    Blocked,

    /// <summary>The link is weaker (by 30 dB). In a capture it may start and end within a frame.</summary>
    Fade,

    /// <summary>Runs of about three packets read long by half to one and a half times a distance (4 m); 2 % of packets start one.</summary>
    Outliers,

    /// <summary>For runs of about three packets, half the time, the radio locks to a reflection that is longer (by 1.2 m).</summary>
    Reflection,

    /// <summary>Packets (5 % of them) are logged with a stamp of 0.</summary>
    ZeroStamps,

    /// <summary>At a packet (1 % of them), the link's carrier phase jumps by a random part of a cycle, and stays there.</summary>
    PhaseSlips,
}

/// <summary>One thing that goes wrong, on some links, for some time.</summary>
/// <param name="Kind">What happens. Each kind states the defaults of the values that it uses.</param>
public sealed record Fault(FaultKind Kind)
{
    /// <summary>The sender. Null means every anchor.</summary>
    public string? Anchor { get; init; }

    /// <summary>An agent, or an anchor for the link between two anchors in both directions. Null means every agent.</summary>
    public string? Listener { get; init; }

    /// <summary>When it begins.</summary>
    public double StartSeconds { get; init; }

    /// <summary>When it ends. Null means never, but a restart is then over at once.</summary>
    public double? EndSeconds { get; init; }

    /// <summary>How much longer the link reads.</summary>
    public double? ExcessMetres { get; init; }

    /// <summary>How much weaker the link is.</summary>
    public double? LossDb { get; init; }

    /// <summary>The chance that a packet starts a run of outliers, is a reflection, has a zero stamp, or slips.</summary>
    public double? Probability { get; init; }

    internal double AddedMetres => ExcessMetres ?? DefaultMetres ?? 0;

    internal double AttenuationDb => Kind == FaultKind.Gap ? double.PositiveInfinity : LossDb ?? DefaultDb ?? 0;

    internal double Chance => Probability ?? DefaultProbability ?? 0;

    internal double OverSeconds => EndSeconds ?? (Kind == FaultKind.Restart ? StartSeconds : double.PositiveInfinity);

    /// <summary>Whether it befalls a node, and not a link.</summary>
    internal bool SwitchesOff => Kind is FaultKind.Silence or FaultKind.Restart;

    private double? DefaultMetres =>
        Kind switch { FaultKind.Blocked => 1, FaultKind.Outliers => 4, FaultKind.Reflection => 1.2, _ => null };

    private double? DefaultDb => Kind switch { FaultKind.Blocked => 10, FaultKind.Fade => 30, _ => null };

    private double? DefaultProbability => Kind switch
    {
        FaultKind.Outliers => 0.02,
        FaultKind.Reflection => 0.5,
        FaultKind.ZeroStamps => 0.05,
        FaultKind.PhaseSlips => 0.01,
        _ => null,
    };

    internal bool IsActiveAt(double seconds) => seconds >= StartSeconds && seconds < OverSeconds;

    internal void Validate(Scenario scenario)
    {
        InputException.Require(Enum.IsDefined(Kind), "a fault is of an unknown kind");
        InputException.Require(
            Anchor is null || scenario.Site.IndexOf(Anchor) >= 0,
            $"a fault names anchor '{Anchor}', which is not in the site");
        InputException.Require(
            Listener is null || scenario.Site.IndexOf(Listener) >= 0 || scenario.Agents.Any(agent => agent.Id == Listener),
            $"a fault names listener '{Listener}', which is neither an agent nor an anchor");
        InputException.Require(!SwitchesOff || Anchor is null || Listener is null, "a silence or restart befalls one node; name only one");
        InputException.Require(
            Kind != FaultKind.PhaseSlips || scenario.Packets.CarriersHz.Count > 0,
            "phase_slips needs a log with phase; give carriers_hz under [packets]");
        Bounds.Require(StartSeconds, "start_s", 0, 1e9);
        Bounds.Require(EndSeconds, "end_s", StartSeconds, double.PositiveInfinity);
        RequireIfUsed(ExcessMetres, DefaultMetres, "excess_m", Bounds.MaxMetres);
        RequireIfUsed(LossDb, DefaultDb, "loss_db", 300);
        RequireIfUsed(Probability, DefaultProbability, "probability", 1);
    }

    private static void RequireIfUsed(double? value, double? byDefault, string key, double max)
    {
        InputException.Require(value is null || byDefault is not null, $"{key} has no meaning for this kind of fault");
        Bounds.Require(value, key, 0, max);
    }
}
