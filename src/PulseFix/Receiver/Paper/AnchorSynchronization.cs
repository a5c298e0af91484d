namespace PulseFix.Receiver.Paper;

/// <summary>
/// The paper's first step, which lets anchors start their raw frames together. Each listens to the first anchor, and hears it at
/// t = Δτ + τ on its own clock, where Δτ is its offset and τ the flight time that the map gives. The offsets that minimize
/// ‖t − Δτ − τ‖ are each anchor's mean of t − τ. Drift is left out, so they hold only for the moment of the frames.
/// </summary>
internal static class AnchorSynchronization
{
    /// <summary>How far an anchor's clock is ahead of the first anchor's, in seconds. Null if it heard nothing.</summary>
    /// <param name="site">The anchors.</param>
    /// <param name="anchor">The listener's place in the site.</param>
    /// <param name="frames">When each frame left, on the first anchor's clock, and when it arrived, on the listener's.</param>
    public static double? Offset(Site site, int anchor, IEnumerable<(double SentSeconds, double HeardSeconds)> frames)
    {
        double flightSeconds = site.Anchors[0].Position.DistanceTo(site.Anchors[anchor].Position) / Physics.SpeedOfLight;
        return frames.Average(frame => (double?)(frame.HeardSeconds - frame.SentSeconds - flightSeconds));
    }
}
