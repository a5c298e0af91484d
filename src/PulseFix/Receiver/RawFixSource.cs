using PulseFix.Positioning;
using PulseFix.Receiver.Paper;

namespace PulseFix.Receiver;

/// <summary>Raw frames all left at one instant, so their arrivals are pseudoranges, and each round is a fix by itself.</summary>
internal sealed class RawFixSource(Site site, ReceiverOptions options) : IFixSource
{
    public IReadOnlyList<Fix> Locate(IReadOnlyList<Frame> round)
    {
        if (options.Method == ReceiverMethod.Paper)
        {
            return [.. PaperFixes.Solve(site, round, options)];
        }

        double first = round.Min(frame => frame.ArrivalSeconds);
        Pseudorange[] ranges = [.. round.Select(frame => new Pseudorange(
            site.IndexOf(frame.Anchor),
            (frame.ArrivalSeconds - first) * Physics.SpeedOfLight,
            frame.ArrivalSigmaSeconds * Physics.SpeedOfLight))];
        return [SnapshotSolver.Solve(site, ranges, options.HeightMetres, first, options.Agent)];
    }

    public IReadOnlyList<Fix> Complete() => [];
}
