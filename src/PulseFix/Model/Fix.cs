namespace PulseFix;

/// <summary>Where an agent was, and how well that is known.</summary>
/// <param name="TimeSeconds">The time that the position holds for.</param>
/// <param name="Agent">The agent's id.</param>
/// <param name="Position">Null when <paramref name="Status"/> is <see cref="FixStatus.NoFix"/>.</param>
/// <param name="Radius95Metres">The horizontal radius that holds the truth 95 % of the time. Null without a position.</param>
/// <param name="Confidence">How well the measurements behind it agree, from 0 to 1.</param>
/// <param name="AnchorCount">How many anchors it rests on.</param>
/// <param name="Status">How far it can be relied on.</param>
public readonly record struct Fix(
    double TimeSeconds,
    string Agent,
    Point? Position,
    double? Radius95Metres,
    double Confidence,
    int AnchorCount,
    FixStatus Status)
{
    /// <summary>How far the true height is from this one at most, 95 % of the time. It is 0 where the height was given.</summary>
    public double? Vertical95Metres { get; init; }

    /// <summary>Null without a position, and for a fix from one round of frames, which says nothing of motion.</summary>
    public Point? VelocityMetresPerSecond { get; init; }

    /// <summary>What the carrier phase has added to it.</summary>
    public PhaseUse Phase { get; init; }

    internal static Fix None(double timeSeconds, string agent, int anchorCount) =>
        new(timeSeconds, agent, null, null, 0, anchorCount, FixStatus.NoFix);
}
