using PulseFix.Positioning.Geometry;

namespace PulseFix.Receiver.Paper;

/// <summary>
/// The paper's initial fix, drift estimate and tracking, over a run of frames. The anchors start their first frames together, and then
/// keep to a schedule, each on its own clock. A frame's pseudo-delay β is its arrival less its time t in that schedule. While the agent
/// rests, the steps of β give each anchor's drift ε by MWLS. After that, β − ε·t is a pseudorange, for as long as the drifts stay put.
/// </summary>
/// <param name="site">The anchors.</param>
/// <param name="options">The receiver's options.</param>
/// <param name="firstSeconds">When the first frames are due in the capture, to well within a round.</param>
/// <param name="rateHz">How many frames each anchor sends in a second.</param>
/// <param name="restSeconds">How long the agent stays where it started.</param>
internal sealed class PaperTracker(Site site, ReceiverOptions options, double firstSeconds, double rateHz, double restSeconds)
{
    private readonly DriftFit[] fits = new DriftFit[site.Anchors.Count];

    /// <summary>Which round of the schedule a frame belongs to, from 0.</summary>
    public long RoundOf(Frame frame) => (long)Math.Round((frame.ArrivalSeconds - firstSeconds) * rateHz);

    /// <summary>An anchor's drift against the agent's clock. Null until two of its frames were trusted during the rest.</summary>
    public double? DriftPpm(int anchor) => fits[anchor].Drift * 1e6;

    /// <summary>The fix from one round's frames. Rounds must come in order.</summary>
    public Fix Locate(long round, IEnumerable<Frame> frames)
    {
        double sentSeconds = round / rateHz;
        var trusted = frames
            .Where(frame => frame.Confidence > SymbolConfidence.ThresholdOf(options))
            .OrderByDescending(frame => frame.Confidence)
            .DistinctBy(frame => frame.Anchor);
        List<Pseudorange> ranges = [];
        foreach (var frame in trusted)
        {
            int anchor = site.IndexOf(frame.Anchor);
            var delay = new PseudoDelay(sentSeconds * 1e9, (frame.ArrivalSeconds - firstSeconds - sentSeconds) * 1e9, frame.Confidence);
            if (sentSeconds <= restSeconds)
            {
                fits[anchor].Add(delay);
            }

            // In the first round the clocks have had no time to part, so the initial fix needs no drift.
            if ((round == 0 ? 0 : fits[anchor].Drift) is { } drift)
            {
                ranges.Add(PaperFixes.Range(site, anchor, delay.DelayNs - (drift * delay.SentNs), frame.ArrivalSigmaSeconds * 1e9));
            }
        }

        return PaperFixes.Solve(site, [.. ranges], options, firstSeconds + sentSeconds);
    }
}
