namespace PulseFix.Live.Outlets;

/// <summary>
/// Moves one agent's fixes from the feed's clock to UTC, as readers of NMEA expect. It keeps their even steps, which the times of their
/// arrival lack, and it never goes back.
/// </summary>
internal sealed class UtcStamper
{
    /// <summary>Further from the host's clock than this, the feed's clock has jumped or drifted, and is tied again.</summary>
    private const double ToleranceSeconds = 1;

    /// <summary>The least step that NMEA's times show.</summary>
    private const double LeastStepSeconds = 0.01;

    private double offsetSeconds = double.NaN, lastSeconds;

    public Fix Stamp(in Fix fix, double unixSeconds)
    {
        if (!(Math.Abs(fix.TimeSeconds + offsetSeconds - unixSeconds) <= ToleranceSeconds))
        {
            offsetSeconds = unixSeconds - fix.TimeSeconds;
        }

        // A host whose own clock was set back is followed, or the times would crawl until it had caught up.
        double earliest = lastSeconds - unixSeconds < 2 * ToleranceSeconds ? lastSeconds + LeastStepSeconds : 0;
        lastSeconds = Math.Max(fix.TimeSeconds + offsetSeconds, earliest);
        return fix with { TimeSeconds = lastSeconds };
    }
}
