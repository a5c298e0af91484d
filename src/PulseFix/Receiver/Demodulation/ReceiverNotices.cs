using static System.FormattableString;

namespace PulseFix.Receiver;

/// <summary>The wording of what a receiver warns of.</summary>
internal static class ReceiverNotices
{
    private const int MaxListed = 10;

    public static Notice Truncated(string anchor, double seconds) =>
        About(anchor, seconds, "frame_truncated", "is truncated, as the samples end before it does; it is left out");

    public static Notice Faded(Frame frame, int faded, int symbols) => About(
        frame.Anchor,
        frame.ArrivalSeconds,
        "signal_faded",
        Invariant($"faded for {faded} of its {symbols} symbols, whose bits are guesses"));

    public static Notice Doubtful(Frame frame) => About(
        frame.Anchor,
        frame.ArrivalSeconds,
        "low_confidence",
        Invariant($"is weak or disturbed: about {50 * (1 - frame.Confidence):0} % of its bits may be wrong"));

    public static Notice FailedCrc(Frame frame) =>
        About(frame.Anchor, frame.ArrivalSeconds, "crc_failed", "failed its CRC; it is reported, but not used for a fix");

    public static Notice WrongSender(Frame frame, string sender) => About(
        frame.Anchor,
        frame.ArrivalSeconds,
        "wrong_sender",
        $"says that it is from {sender}, so it is not used for a fix; check the anchors' order and hop codes in the site");

    public static Notice NoFrames(long samples) => new(
        "no_frames",
        Invariant($"no frame was found in {samples} samples, so there is no fix; if they are more than noise, check that the sample rate,")
        + " the site's [waveform] and the hop codes are the transmitter's");

    public static Notice TooFewBursts(long bursts, int needed) => new(
        "too_few_bursts",
        Invariant($"there is no fix, as beacons need about {needed} good bursts to tie the anchors' clocks, and the capture has {bursts}"));

    public static Notice Unheard(string[] anchors) =>
        new("anchor_unheard", $"no frame was found from {List(anchors)}") { Anchors = anchors };

    public static Notice SameHopCode(string[] anchors) => new(
        "same_hop_code",
        $"the anchors {List(anchors)} hop alike, so their frames cannot be told apart; give each a hop code of its own")
    { Anchors = anchors };

    public static Notice InvalidSamples(long count, double seconds) => new(
        "invalid_samples",
        Invariant($"{count} samples are NaN or infinite, the first at {Time(seconds)}; they count as silence, so bits there may be wrong"))
    { TimeSeconds = seconds };

    public static Notice Clipped(long count, float level) => new(
        "clipping",
        Invariant($"the capture is clipped: at least {count} samples sit at its limit of {level:G6}; lower the gain, as clipping weakens")
        + " cancellation and timing");

    public static Notice Interference(string line) =>
        new("interference", $"there is narrowband interference {line}; it is removed from the samples");

    public static Notice LearnedPulse() => new(
        "pulse_shape",
        "the pulse differs from the site's, so paths are timed by the shape that the capture shows; in dense multipath, a measured"
        + " pulse_file under [waveform] is more reliable");

    public static Notice Withheld(string code, long count) =>
        new(code, Invariant($"{count} more warnings of the kind {code} are not shown"));

    private static Notice About(string anchor, double seconds, string code, string finding) =>
        new(code, $"the frame from anchor {anchor} at {Time(seconds)} {finding}") { Anchors = [anchor], TimeSeconds = seconds };

    private static string List(string[] ids) =>
        string.Join(", ", ids.Take(MaxListed)) + (ids.Length > MaxListed ? Invariant($" and {ids.Length - MaxListed} more") : "");

    private static string Time(double seconds) => Invariant($"{seconds:0.000000###} s");
}
