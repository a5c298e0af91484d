using PulseFix.Positioning.Monitoring;

namespace PulseFix.Positioning;

/// <summary>How one anchor is doing. Rates and averages are over the last seconds, and over all the agents that hear it.</summary>
/// <param name="Id">The anchor's id.</param>
public sealed record AnchorHealth(string Id)
{
    /// <summary>
    /// How much longer its ticks last than those of the mean clock of the anchors that started together. That zero stays when an anchor
    /// joins or leaves. Null where its clock is not tracked.
    /// </summary>
    public double? DriftPpm { get; init; }

    /// <summary>
    /// How far its paths to agents are trusted, from 0 to 1. It is 0 while it is silent or left out as misplaced, and also, for want of
    /// evidence, while <see cref="IsMeasured"/> is false.
    /// </summary>
    public double Confidence { get; init; }

    /// <summary>
    /// Whether there is evidence for <see cref="Confidence"/>: an agent's track has lately weighed its rows, or it is proved misplaced.
    /// Without that it is neither trusted nor distrusted, and its confidence, residual and bias are 0 and say nothing.
    /// </summary>
    public bool IsMeasured { get; init; }

    /// <summary>Its packets a second; for range differences, the rows a second that name it, for each agent.</summary>
    public double PacketRateHz { get; init; }

    /// <summary>When it was last heard, on the clock of the fixes. Null if it never was.</summary>
    public double? LastHeardSeconds { get; init; }

    /// <summary>Whether it has not been heard for much longer than usual, or ever.</summary>
    public bool IsSilent { get; init; }

    /// <summary>The share of its packets that agents within range missed. Null for range differences.</summary>
    public double? LossFraction { get; init; }

    /// <summary>The scatter of its measurements about their predictions, as a standard deviation.</summary>
    public double ResidualMetres { get; init; }

    /// <summary>How much too long its paths to agents read. A blocked anchor has a large one.</summary>
    public double BiasMetres { get; init; }

    /// <summary>Its transmit plus receive antenna delay, from the site or from anchor-to-anchor ranges. Null if neither gives it.</summary>
    public double? AntennaDelayMetres { get; init; }

    /// <summary>How often its counter has restarted.</summary>
    public int Restarts { get; init; }

    /// <summary>
    /// How far the times of the rows that it hears are ahead of the clock of the fixes. Null if it hears nothing, or its rows have no time.
    /// </summary>
    public double? HostOffsetSeconds { get; init; }

    /// <summary>How long after the promptest rows its own have lately come, at worst. Null if it hears nothing.</summary>
    public double? HostDelaySeconds { get; init; }

    /// <summary>The latest range from clocks calibrated at the agent's known start.</summary>
    internal double? RangeMetres { get; init; }

    /// <summary>Its sums since the locator started.</summary>
    internal AnchorTotals Totals { get; init; }
}
