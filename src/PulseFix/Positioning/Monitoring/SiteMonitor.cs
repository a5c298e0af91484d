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

    /// <summary>An anchor that read long for less time than this in all, and in few of its rows, is not listed.</summary>
    private const double NotableNlosSeconds = 5;

    /// <summary>
    /// Until an anchor has been heard this often, its rate is unknown, and may be that of a slow kit that misses a round or two.
    /// </summary>
    private const int FewestRowsForRate = 3;
    private const double SlowestGapSeconds = 10;

    private readonly AnchorMonitor[] anchors = [.. site.Anchors.Select(_ => new AnchorMonitor())];
    private readonly Earshot earshot = new(site);
    private readonly FixMonitor fixes = new(site, settings, notices);
    private readonly GroupDrifts drifts = new(site.Anchors.Count);
    private double activeSeconds, reviewedAt;

    public SiteAudit Audit { get; } = new(site, settings.HeightMetres, clocks, notices);

    public LinkMonitor Links { get; } = new(site, notices);

    public StampMonitor Stamps { get; } = new(settings, clocks, notices);

    public PhaseCheck Phase { get; } = new(notices);

    /// <summary>Is called after each step.</summary>
    public Action? Stepped { get; set; }

    public AnchorMonitor this[int anchor] => anchors[anchor];

    public void Hear(int anchor, double logSeconds)
    {
        HearListener(anchor, logSeconds);
        Audit.Ids.Hear(anchor);
    }

    /// <summary>Notes that an anchor is alive, from a row that says nothing of the ids in use.</summary>
    public void HearListener(int anchor, double logSeconds)
    {
        if (anchors[anchor].Rows == 0 && activeSeconds - earshot.Of(anchor, activeSeconds)?.First is { } missing
            && missing > anchors[anchor].PatienceSeconds)
        {
            notices.RecordOf("anchor_late", anchor).Add(logSeconds - missing, logSeconds);
            notices.Event("anchor_late", logSeconds, $"{notices.Name(anchor)} was first heard at {Shown(logSeconds):0.0} s", anchor);
        }

        anchors[anchor].Hear(logSeconds, activeSeconds);
    }

    public void CountFix(in Fix fix)
    {
        fixes.Count(fix);
        earshot.Note(fix, activeSeconds);
        Phase.CountFix(fix);
    }

    /// <summary>Called as the rows' time moves on.</summary>
    public void Step(double logSeconds, double step, int agents)
    {
        activeSeconds += Math.Min(step, LongestActiveStepSeconds);
        earshot.AnchorsOverhear = clocks.HasOverheard;
        Stamps.NowSeconds = logSeconds;
        for (int i = 0; i < anchors.Length; i++)
        {
            bool counted = clocks.PacketsSent(i) > 0;
            anchors[i].Age(step, counted ? clocks.PacketsSent(i) : anchors[i].Rows, counted ? 1 : Math.Max(1, agents));
            CheckSilence(i, logSeconds);
            CheckNlos(i, logSeconds);
            if (clocks.Restarts(i) > anchors[i].ReportedRestarts)
            {
                anchors[i].ReportedRestarts = clocks.Restarts(i);
                notices.Event("anchor_restarted", logSeconds, $"{notices.Name(i)} restarted at about {Shown(logSeconds):0.0} s", i);
            }
        }

        drifts.Step(clocks.Network, activeSeconds);
        Links.Step(clocks.Network?.Links, activeSeconds);
        Audit.Step(logSeconds, agents);
        if (activeSeconds - reviewedAt > ReviewSeconds)
        {
            reviewedAt = activeSeconds;
            Review(isFinal: false);
        }

        Stepped?.Invoke();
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
        if (!Audit.IsSuspect)
        {
            fixes.Review();
        }
    }

    public IReadOnlyList<AnchorHealth> Describe(double logSeconds)
    {
        var ppm = clocks.Network is { } network ? drifts.Ppm(network) : null;
        var delays = clocks.Network?.Links.Delays;
        return
        [
            .. site.Anchors.Select((anchor, i) => anchors[i].Describe(anchor.Id, logSeconds, Audit.Excludes(i)) with
            {
                LastHeardSeconds = anchors[i].HeardAt - notices.OriginSeconds,
                DriftPpm = ppm?[i],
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
            var fault = notices.RecordOf("anchor_silent", i);
            if (silent)
            {
                fault.Begin(heardAt);
                notices.Event("anchor_silent", heardAt, $"{notices.Name(i)} fell silent or out of range at {Shown(heardAt):0.0} s", i);
            }
            else
            {
                fault.End(logSeconds);
                notices.Event("anchor_back", logSeconds, $"{notices.Name(i)} is heard again at {Shown(logSeconds):0.0} s", i);
            }
        }
    }

    private void CheckNlos(int i, double logSeconds)
    {
        if (anchors[i].Nlos.Step(logSeconds, anchors[i].PatienceSeconds) is { } period && !Stamps.AreSuspect && !Audit.IsSuspectAt(i))
        {
            notices.RecordOf("anchor_blocked", i).Add(period.FromSeconds, period.ToSeconds);
        }
    }

    private void ReviewAnchors(string period)
    {
        // An anchor that has been heard since the last review is told of as late.
        foreach (var earlier in notices.Faults.OfKind("anchor_unheard"))
        {
            earlier.IsSuperseded = !Audit.ExplainsIds;
        }

        int[] heard = [.. Enumerable.Range(0, anchors.Length).Where(i => anchors[i].Rows > 0)];
        int[] unheard = [.. Enumerable.Range(0, anchors.Length).Except(heard).Where(earshot.Misses)];
        if (heard.Length > 0 && unheard.Length > 0 && !Audit.ExplainsIds)
        {
            notices.Finding("anchor_unheard", $"nothing was heard from {notices.Name(unheard)}{period}; check power and ids", unheard);
        }

        // A mistake in the map makes sound anchors read long too.
        foreach (int i in heard.Where(i => !Audit.IsSuspectAt(i)))
        {
            ReviewNlos(i);
        }
    }

    /// <summary>An anchor that has read long for much of the run gets a notice. One that did for a while is only listed.</summary>
    private void ReviewNlos(int i)
    {
        var nlos = anchors[i].Nlos;
        if (!nlos.Lifetime.IsNotable && nlos.InPeriods.Rows == 0)
        {
            return;
        }

        if (nlos.Lifetime.IsNotable)
        {
            notices.Finding("anchor_blocked", NlosText(i, nlos.Lifetime), i);
        }

        var fault = notices.RecordOf("anchor_blocked", i);
        if (fault.Summary is not null || fault.Seconds >= NotableNlosSeconds)
        {
            var rows = fault.Seconds > 0 && nlos.InPeriods.Rows > 0 ? nlos.InPeriods : nlos.Lifetime;
            notices.SumUp("anchor_blocked", NlosText(i, rows), i);
            fault.Metres = rows.Metres;
            fault.Share = rows.Share;
        }
    }

    private FormattableString NlosText(int i, NlosTally rows)
    {
        string causes = clocks.HasUnknownDelay(i)
            ? "it sends the sync packets, so give its antenna_delay_m in the site; or its path is blocked"
            : "its path is blocked, or it is not where the site has it";
        return $"{notices.Name(i)} reads {rows.Metres:0.00} m long in {100 * rows.Share:0} % of its rows and is discounted; {causes}";
    }
}
