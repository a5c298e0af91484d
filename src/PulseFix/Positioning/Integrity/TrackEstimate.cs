using PulseFix.Estimation;

namespace PulseFix.Positioning.Integrity;

/// <summary>A fix before it is given a time and an agent, with the covariance that smoothing needs.</summary>
/// <param name="Position">The position.</param>
/// <param name="Velocity">The velocity.</param>
/// <param name="Covariance">The position's covariance if the paths that seem clear are.</param>
/// <param name="Margin">What its bounds gain for blocked paths, a rival position or a walking clock.</param>
/// <param name="Confidence">The mean trust in the anchors that are heard.</param>
/// <param name="AnchorCount">How many anchors it rests on.</param>
/// <param name="Status">How far it can be relied on.</param>
internal readonly record struct TrackEstimate(
    Point Position, Point Velocity, Symmetric3 Covariance, ErrorBounds Margin, double Confidence, int AnchorCount, FixStatus Status)
{
    public PhaseUse Phase { get; init; }

    public ErrorBounds Bounds => ErrorBounds.Of(Covariance) + Margin;

    /// <summary>The estimate at a position that may be better, and is no more certain: the move counts as one more σ of error.</summary>
    public TrackEstimate MovedTo(Point position) =>
        this with { Position = position, Covariance = Covariance + Symmetric3.Outer((position - Position) / 2) };

    public Fix ToFix(double timeSeconds, string agent)
    {
        var (radius, vertical) = Bounds;
        return new(timeSeconds, agent, Position, radius, Confidence, AnchorCount, Status)
        {
            Vertical95Metres = vertical,
            VelocityMetresPerSecond = Velocity,
            Phase = Phase,
        };
    }
}
