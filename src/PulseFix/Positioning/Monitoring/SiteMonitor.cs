using PulseFix.Clocks;
using PulseFix.Positioning.Integrity;
using PulseFix.Positioning.Phase;
using PulseFix.Positioning.Tracking;

namespace PulseFix.Positioning.Monitoring;

/// <summary>Watches the anchors and the fixes, and says in plain words what is wrong with them.</summary>
internal sealed class SiteMonitor(Site site, TrackerSettings settings, Synchronizer clocks, NoticeBoard notices)
{
    /// <summary>The most that one step adds to the time in which anchors are heard, so that an outage of all is blamed on none.</summary>
    private const double LongestActiveStepSeconds = 0.5;

    /// <summary>Faults that must last to matter are looked for after this long, and then as often.</summary>
    private const double ReviewSeconds = 30;

    /// <summary>A fault that touches less than this share of the rows or fixes is not worth a notice.</summary>
    private const double NotableShare = 0.25;
    private const double NotableMetres = 0.15;
    private const int FewestFixesToJudge = 20;

    /// <summary>
    /// Until an anchor has been heard this often, its rate is unknown, and may be that of a slow kit that misses a round or two.
    /// </summary>
    private const int FewestRowsForRate = 3;
    private const double SlowestGapSeconds = 10;

    private readonly AnchorMonitor[] anchors = [.. site.Anchors.Select(_ => new AnchorMonitor())];
    private readonly Earshot earshot = new(site);
    private readonly long[] fixes = new long[Enum.GetValues<FixStatus>().Length];
    private long poorOutside;
    private double activeSeconds, reviewedAt;

    public SiteAudit Audit { get; } = new(site, settings.HeightMetres, clocks, notices);

    public LinkMonitor Links { get; } = new(site, notices);

    public StampMonitor Stamps { get; } = new(settings, clocks, notices);

    public PhaseCheck Phase { get; } = new(notices);

    public AnchorMonitor this[int anchor] => anchors[anchor];

    public void Hear(int anchor, double logSeconds)
    {
        HearListener(anchor, logSeconds);
        Audit.Ids.Hear(anchor);
    }

    /// <summary>Notes that an anchor is alive, from a row that says nothing of the ids in use.</summary>
    public void HearListener(int anchor, double logSeconds)
    {
        if (anchors[anchor].Rows == 0 && activeSeconds - earshot.Of(anchor, activeSeconds)?.First > anchors[anchor].PatienceSeconds)
        {
            notices.Event("anchor_late", logSeconds, $"{notices.Name(anchor)} was first heard at {Shown(logSeconds):0.0} s", anchor);
        }

        anchors[anchor].Hear(logSeconds, activeSeconds);
    }

    public void CountFix(in Fix fix)
    {
        fixes[(int)fix.Status]++;
        earshot.Note(fix, activeSeconds);
        Phase.CountFix(fix);
        bool isOutside = fix.Position is { } position && site.AnchorBox.DistanceTo(position with { Z = site.AnchorBox.Min.Z }) > 0;
        poorOutside += fix.Status == FixStatus.PoorGeometry && isOutside ? 1 : 0;
    }

    /// <summary>Called as the rows' time moves on.</summary>
    public void Step(double logSeconds, double step, int agents)
    {
        activeSeconds += Math.Min(step, LongestActiveStepSeconds);
        earshot.AnchorsOverhear = clocks.HasOverheard;
        for (int i = 0; i < anchors.Length; i++)
        {
            bool counted = clocks.PacketsSent(i) > 0;
            anchors[i].Age(step, counted ? clocks.PacketsSent(i) : anchors[i].Rows, counted ? 1 : Math.Max(1, agents));
            CheckSilence(i, logSeconds);
            if (clocks.Restarts(i) > anchors[i].ReportedRestarts)
            {
                anchors[i].ReportedRestarts = clocks.Restarts(i);
                notices.Event("anchor_restarted", logSeconds, $"{notices.Name(i)} restarted at about {Shown(logSeconds):0.0} s", i);
            }
        }

        Links.Step(clocks.Network?.Links, activeSeconds);
        Audit.Step(logSeconds, agents);
        if (activeSeconds - reviewedAt > ReviewSeconds)
        {
            reviewedAt = activeSeconds;
            Review(isFinal: false);
        }
    }

    /// <summary>Reports the faults that have lasted so far, each only once.</summary>
    public void Review(bool isFinal)
    {
        if (Stamps.AreSuspect)
        {
            return;
        }

        if (isFinal)
        {
            Audit.Complete();
        }

        if (clocks.Network is { } network)
        {
            Links.Review(network.Links, Audit.IsSuspectAt);
        }

        ReviewAnchors(isFinal ? "" : FormattableString.Invariant($" in the first {activeSeconds:0} s"));
        Stamps.Review(anchor => anchors[anchor].Rows);
        Phase.Review();
        ReviewFixes();
    }

    public IReadOnlyList<AnchorHealth> Describe(double logSeconds)
    {
        var drifts = clocks.Network is { } network ? GroupDrifts.Ppm(network.Clocks, anchors.Length) : null;
        var delays = clocks.Network?.Links.Delays;
        return
        [
            .. site.Anchors.Select((anchor, i) => anchors[i].Describe(anchor.Id, logSeconds, Audit.Excludes(i)) with
            {
                LastHeardSeconds = anchors[i].HeardAt - notices.OriginSeconds,
                DriftPpm = drifts?[i],
                Restarts = clocks.Restarts(i),
                AntennaDelayMetres = delays?.SharedBy(i) is null ? anchor.AntennaDelayMetres : delays.Of(i),
            }),
        ];
    }

    private double Shown(double logSeconds) => logSeconds - notices.OriginSeconds;

    private void CheckSilence(int i, double logSeconds)
    {
        var anchor = anchors[i];
        double patience = anchor.Rows < FewestRowsForRate ? SlowestGapSeconds : anchor.PatienceSeconds;
        bool silent = earshot.Of(i, activeSeconds)?.Last - anchor.HeardAtActive > patience;
        if (anchor.HeardAt is { } heardAt && silent != anchor.IsReportedSilent)
        {
            anchor.IsReportedSilent = silent;
            if (silent)
            {
                notices.Event("anchor_silent", heardAt, $"{notices.Name(i)} fell silent or out of range at {Shown(heardAt):0.0} s", i);
            }
            else
            {
                notices.Event("anchor_back", logSeconds, $"{notices.Name(i)} is heard again at {Shown(logSeconds):0.0} s", i);
            }
        }
    }

    private void ReviewAnchors(string period)
    {
        int[] heard = [.. Enumerable.Range(0, anchors.Length).Where(i => anchors[i].Rows > 0)];
        int[] unheard = [.. Enumerable.Range(0, anchors.Length).Except(heard).Where(earshot.Misses)];
        if (heard.Length > 0 && unheard.Length > 0 && !Audit.ExplainsIds)
        {
            notices.Finding("anchor_unheard", $"nothing was heard from {notices.Name(unheard)}{period}; check power and ids", unheard);
        }

        // A mistake in the map makes sound anchors read long too.
        var nlos = heard.Where(i => anchors[i].Distrusted is { Share: > NotableShare, Metres: > NotableMetres });
        foreach (int i in nlos.Where(i => !Audit.IsSuspectAt(i)))
        {
            string causes = clocks.HasUnknownDelay(i)
                ? "it sends the sync packets, so give its antenna_delay_m in the site; or its path is blocked"
                : "its path is blocked, or it is not where the site has it";
            var (share, metres) = anchors[i].Distrusted;
            notices.Finding(
                "anchor_blocked",
                $"{notices.Name(i)} reads {metres:0.00} m long in {100 * share:0} % of its rows and is discounted; {causes}",
                i);
        }
    }

    private void ReviewFixes()
    {
        long placed = fixes.Sum() - fixes[(int)FixStatus.NoFix];
        if (placed < FewestFixesToJudge || Audit.IsSuspect)
        {
            return;
        }

        string remedy = settings.HeightMetres is null
            ? "give the height (--height) or the site's [space]"
            : "give the site's [space], or add an anchor";
        double ambiguous = fixes[(int)FixStatus.Ambiguous] / (double)placed, poor = fixes[(int)FixStatus.PoorGeometry] / (double)placed;
        if (ambiguous > NotableShare)
        {
            notices.Finding("ambiguous", $"{100 * ambiguous:0} % of the fixes have a second solution that fits as well; {remedy}");
        }

        if (poor > NotableShare)
        {
            string cause = 2 * poorOutside > fixes[(int)FixStatus.PoorGeometry] ? "the agent is outside the anchors; put some beyond it"
                : settings.HeightMetres is null ? "the anchors lie near one plane; give the height (--height), or vary theirs"
                : "the anchors that are heard lie near one line; add one away from it";
            notices.Finding("poor_geometry", $"{100 * poor:0} % of the fixes have poor geometry: {cause}");
        }
    }
}
