using PulseFix.Evaluation;
using PulseFix.Formats;
using static System.FormattableString;

namespace PulseFix.Cli.Commands;

/// <summary>The line with which <c>receive</c> ends.</summary>
internal sealed class ReceiveSummary
{
    private readonly HashSet<string> anchors = [];
    private readonly FixTally fixes = new();
    private long frames;
    private long failed;
    private Fix? last;

    public void Add(Frame frame)
    {
        anchors.Add(frame.Anchor);
        frames++;
        failed += frame.CrcOk is false ? 1 : 0;
    }

    public void Add(Fix fix)
    {
        fixes.Add(fix);
        last = fix.Position is null ? last : fix;
    }

    public string Describe(bool withFixes)
    {
        string found = $"{Count(frames, "frame", "frames")} from {Count(anchors.Count, "anchor", "anchors")}"
            + (failed > 0 ? Invariant($", {failed} with a failed CRC") : "");
        if (last is not { Position: { } at } fix)
        {
            return withFixes ? $"{found}; no fix" : found;
        }

        return $"{found}; {Count(fixes.Total - fixes[FixStatus.NoFix], "fix", "fixes")}, ending at "
            + Invariant($"({at.X:0.000}, {at.Y:0.000}, {at.Z:0.000}) m, {FixText.WordFor(fix.Status)}");
    }

    private static string Count(long count, string one, string many) => Invariant($"{count} {(count == 1 ? one : many)}");
}
