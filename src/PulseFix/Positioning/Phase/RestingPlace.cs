using PulseFix.Positioning.Integrity;

namespace PulseFix.Positioning.Phase;

/// <summary>
/// Where whole cycles last had an agent at rest. It is kept over a short loss of them, for as long as the stamps see no reason to doubt
/// it, so that the agent does not hop by the stamps' error each time that a few packets are lost.
/// </summary>
internal struct RestingPlace
{
    /// <summary>Whole cycles jitter by less than this. An agent that has stayed within it for so long is at rest.</summary>
    private const double JitterMetres = 0.015;
    private const double RestSeconds = 0.3;

    /// <summary>Its place is the mean over this time. So one that creeps at over 1.5 cm/s is not at rest.</summary>
    private const double AveragingSeconds = 1;

    /// <summary>The place is half given up after this time, or at this share of the stamps' radius from them. Tuned.</summary>
    private const double SpanSeconds = 10;
    private const double ReachBounds = 0.6;

    private Point place;
    private double since, until;

    public void Follow(Point resolved, double seconds)
    {
        bool hasMoved = resolved.DistanceTo(place) > JitterMetres;
        place = hasMoved ? resolved : place + ((resolved - place) * Math.Min(1, (seconds - until) / AveragingSeconds));
        since = hasMoved ? seconds : since;
        until = seconds;
    }

    /// <summary>Draws an estimate towards the place, if there is one.</summary>
    public readonly TrackEstimate Draw(in TrackEstimate estimate, double seconds)
    {
        var back = place - estimate.Position;
        double doubt = Math.Pow(back.Length / (ReachBounds * estimate.Bounds.Across), 6) + Math.Pow((seconds - until) / SpanSeconds, 6);
        return until - since < RestSeconds ? estimate : estimate.MovedTo(estimate.Position + (back / (1 + doubt)));
    }
}
