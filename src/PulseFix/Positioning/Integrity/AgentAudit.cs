using PulseFix.Clocks;
using PulseFix.Positioning.Tracking;

namespace PulseFix.Positioning.Integrity;

/// <summary>
/// One agent's part in the audit: its rows are evidence for the region that it hears most of, and that region's verdict is its own.
/// </summary>
internal sealed class AgentAudit(SiteAudit audit, string agent)
{
    /// <summary>Anchors that an agent hears within this time of each other are near each other. It spans a turn of a slow kit.</summary>
    private const double TogetherSeconds = 2;

    /// <summary>A region is named by one of its anchors, which still leads to it after a merger.</summary>
    private readonly Preference regions = new();
    private int lastAnchor = -1;
    private double lastSeconds;

    private RegionAudit? Region => regions.First < 0 ? null : audit.RegionOf(regions.First);

    /// <summary>Takes a row as it comes from the log.</summary>
    public void Add(in Measurement row, double logSeconds)
    {
        if (row.TimeBase == 0)
        {
            JoinHeard(row, logSeconds);
        }

        if (audit.RegionOf(row.Anchor) is not { } own)
        {
            return;
        }

        regions.Hear(row.Anchor);
        regions.Vote(own.Anchors[0], 1);
        var region = Region!;
        if (region == own || audit.Groups.Leader(row.Anchor) == audit.Groups.Leader(region.Anchors[0]))
        {
            audit.Add(region, agent, row, logSeconds);
        }
    }

    /// <summary>What is left of an estimate: nothing on a map that is useless, and no <c>ok</c> on one that is in doubt.</summary>
    public TrackEstimate? Qualify(TrackEstimate? estimate) =>
        Region?.Verdict is not { } verdict ? estimate
        : verdict.VoidsFixes ? null
        : estimate is { Status: FixStatus.Ok } ok && verdict.DoubtsFixesAt(audit.NowSeconds) ? ok with { Status = FixStatus.Ambiguous }
        : estimate;

    /// <summary>Rows that rest on no neighbourhood's time have no links to group their anchors by.</summary>
    private void JoinHeard(in Measurement row, double logSeconds)
    {
        int other = row.Reference >= 0 ? row.Reference : logSeconds - lastSeconds < TogetherSeconds ? lastAnchor : -1;
        if (other >= 0)
        {
            audit.Groups.Join(other, row.Anchor);
        }

        lastAnchor = row.Anchor;
        lastSeconds = logSeconds;
    }
}
