using PulseFix.Positioning.Geometry;
using PulseFix.Waveform;

namespace PulseFix.Receiver.Paper;

/// <summary>The paper's two ways from pseudo-delays to positions, for raw frames that all anchors started at one instant.</summary>
internal static class PaperFixes
{
    /// <summary>The paper can solve at every symbol. An agent hardly moves in that time, so fixes are about this many apart.</summary>
    private const int SymbolsPerFix = 100;

    private const double MetresPerNs = Physics.SpeedOfLight * 1e-9;

    /// <summary>The initial fix, then a tracking fix every so many symbols, the last of them at the frame's end.</summary>
    public static IEnumerable<Fix> Solve(Site site, IReadOnlyList<Frame> frames, ReceiverOptions options)
    {
        var layout = new FrameLayout(site);
        double start = frames.Min(frame => frame.ArrivalSeconds), threshold = SymbolConfidence.ThresholdOf(options);
        AnchorDelays[] anchors = [.. frames.Select(frame =>
            new AnchorDelays(site, frame, start, new(frame.Symbols, layout.SymbolNs, threshold)))];

        yield return SolveAt(0, anchors.Select(delays => delays.Initial()));
        int fixes = Math.Max(1, layout.SymbolCount / SymbolsPerFix);
        for (long i = 1; i <= fixes; i++)
        {
            // The last reference of a lost lock would go on giving the old position, wherever the agent is.
            int symbols = (int)(layout.SymbolCount * i / fixes);
            yield return SolveAt(symbols, anchors.Where(delays => delays.IsLocked(symbols)).Select(delays => delays.Tracked(symbols)));
        }

        Fix SolveAt(int symbols, IEnumerable<Pseudorange> ranges) =>
            Solve(site, [.. ranges], options, start + (symbols * layout.SymbolNs * 1e-9));
    }

    /// <summary>A range that is unsure by more than a pulse may be that of another peak, which would give another position.</summary>
    public static Fix Solve(Site site, Pseudorange[] ranges, ReceiverOptions options, double timeSeconds)
    {
        var fix = SnapshotSolver.Solve(site, ranges, options.HeightMetres, timeSeconds, options.Agent);
        bool isUnsure = ranges.Any(range => range.SigmaMetres > site.Waveform.PulseNs * MetresPerNs);
        return isUnsure && fix.Status == FixStatus.Ok ? fix with { Status = FixStatus.Ambiguous } : fix;
    }

    /// <summary>A pseudo-delay as a pseudorange, less the delay that the site states for the anchor's antenna.</summary>
    public static Pseudorange Range(Site site, int anchor, double delayNs, double sigmaNs) =>
        new(anchor, (delayNs * MetresPerNs) - site.Anchors[anchor].SendingDelayMetres, sigmaNs * MetresPerNs);

    private sealed class AnchorDelays(Site site, Frame frame, double startSeconds, PseudoDelays delays)
    {
        private readonly int anchor = site.IndexOf(frame.Anchor);
        private readonly int? lockLostAt = delays.LockLostAt();

        public bool IsLocked(int symbols) => !(lockLostAt < symbols);

        /// <summary>The delimiter's mean pseudo-delay. Drift moves it by under a sample, and is not taken out.</summary>
        public Pseudorange Initial() =>
            RangeAt(delays.TrustedWithin(site.Waveform.Sfd.Length).Average(symbol => frame.Symbols[symbol].PseudoDelayNs));

        /// <summary>The reference's pseudo-delay after this many symbols, less the drift.</summary>
        public Pseudorange Tracked(int symbols) => RangeAt(delays.CompensatedNs(delays.ReferenceAt(symbols - 1)));

        /// <summary>An agent moves by a millimetre within a frame, so a departure from the arrival counts as an error.</summary>
        private Pseudorange RangeAt(double departureNs) => Range(
            site,
            anchor,
            ((frame.ArrivalSeconds - startSeconds) * 1e9) + departureNs,
            double.Hypot(frame.ArrivalSigmaSeconds * 1e9, departureNs));
    }
}
