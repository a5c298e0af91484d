using PulseFix.Positioning;
using PulseFix.Waveform;

namespace PulseFix.Receiver.Paper;

/// <summary>The paper's two ways from pseudo-delays to positions, for raw frames that all anchors started at one instant.</summary>
internal static class PaperFixes
{
    /// <summary>The paper can solve at every symbol. An agent moves microns in that time, so fixes are taken this many apart.</summary>
    private const int SymbolsPerFix = 100;

    /// <summary>The initial fix, then a tracking fix every so many symbols, the last of them at the frame's end.</summary>
    public static IEnumerable<Fix> Solve(Site site, IReadOnlyList<Frame> frames, ReceiverOptions options)
    {
        var layout = new FrameLayout(site);
        double start = frames.Min(frame => frame.ArrivalSeconds), threshold = options.Threshold ?? PaperDemodulator.DefaultThreshold;
        Link[] links = [.. frames.Select(frame => new Link(
            site.IndexOf(frame.Anchor), frame, (frame.ArrivalSeconds - start) * 1e9, PseudoDelays.Trusted(frame.Symbols, layout.SymbolNs, threshold)))];

        yield return SolveAt(0, links.Select(link => link.Initial(site.Waveform.Sfd.Length * layout.SymbolNs)));
        int fixes = Math.Max(1, layout.SymbolCount / SymbolsPerFix);
        for (int i = 1; i <= fixes; i++)
        {
            double timeNs = layout.DurationNs * i / fixes;
            yield return SolveAt(timeNs, links.Select(link => link.Tracked(timeNs)));
        }

        Fix SolveAt(double timeNs, IEnumerable<Pseudorange> ranges) =>
            SnapshotSolver.Solve(site, [.. ranges], options.HeightMetres, start + (timeNs * 1e-9), options.Agent);
    }

    private sealed record Link(int Anchor, Frame Frame, double ArrivalNs, PseudoDelays Trusted)
    {
        private readonly double drift = Frame.DriftPpm * 1e-6;

        /// <summary>A tracked pseudo-delay has its own error, and about as much again from the estimated drift.</summary>
        private readonly double trackedSigmaNs = Math.Sqrt(2) * (Trusted.ScatterNs ?? Frame.ArrivalSigmaSeconds * 1e9);

        /// <summary>The delimiter's mean pseudo-delay. Drift moves it by about a sample at most, and is neglected but for the sigma.</summary>
        public Pseudorange Initial(double sfdNs) => Range(
            Trusted.Before(sfdNs).Average(delay => delay.DelayNs), double.Hypot(Frame.ArrivalSigmaSeconds * 1e9, drift * sfdNs / 2));

        /// <summary>The reference symbol's pseudo-delay, less the drift since the frame's start.</summary>
        public Pseudorange Tracked(double timeNs)
        {
            var reference = Trusted.Before(timeNs).Last();
            return Range(reference.DelayNs - (drift * reference.TimeNs), trackedSigmaNs);
        }

        private Pseudorange Range(double delayNs, double sigmaNs) =>
            new(Anchor, (ArrivalNs + delayNs) * 1e-9 * Physics.SpeedOfLight, sigmaNs * 1e-9 * Physics.SpeedOfLight);
    }
}
