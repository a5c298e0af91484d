using PulseFix.Clocks;
using PulseFix.Positioning.Integrity.Audit;
using PulseFix.Positioning.Tracking;

namespace PulseFix.Positioning.Integrity;

/// <summary>
/// The test of the set-up in one region of the site. It samples the raw rows, scores simple alternatives against the site as given by one
/// likelihood (<see cref="Ranking"/>), and keeps a <see cref="Audit.Verdict"/>. It owes nothing to the tracks, which a wrong set-up
/// misleads.
/// </summary>
internal sealed class RegionAudit
{
    /// <summary>The pause between rankings, as a share of the run so far, and its bounds. They are set by what a ranking costs.</summary>
    private const double CalmPauseShare = 2;
    private const double OpenPauseShare = 0.1;
    private const double ShortestPauseSeconds = 0.2;
    private const double LongestCalmPauseSeconds = 120;
    private const double LongestOpenPauseSeconds = 2;
    private const double LongestNamedPauseSeconds = 10;

    /// <summary>Links are looked at as they first come in, and later at this share of the run so far.</summary>
    private const double LinkPauseShare = 0.25;
    private const double LongestLinkPauseSeconds = 10;

    /// <summary>A ranking does not wait for its turn once the misfit has grown by this much, and by this factor, since the last.</summary>
    private const double AlarmingCost = 3;
    private const double AlarmingFactor = 1.25;

    /// <summary>Links that all fit this well leave no mistake worth naming: it is under a third of the least move that is one.</summary>
    private const double FittingLinkMetres = 0.15;

    private readonly Site site;
    private readonly Slips slips;
    private readonly IdCensus ids;
    private readonly NoticeBoard notices;
    private readonly Func<RegionAudit, int, bool> ignores;
    private readonly Sampler sampler = new();
    private Evidence evidence;
    private double firstAt = double.NaN, linksDue = double.NegativeInfinity, rankingDue = double.NegativeInfinity;
    private double rankedMisfit;
    private IdShift? rankedShift;

    /// <param name="site">The whole site.</param>
    /// <param name="given">The set-up as the user gave it.</param>
    /// <param name="slips">The alternatives that fit no value.</param>
    /// <param name="ids">The ids that the log uses.</param>
    /// <param name="notices">Takes the verdicts.</param>
    /// <param name="ignores">Tells whether an anchor is no evidence for a region.</param>
    public RegionAudit(Site site, Setup given, Slips slips, IdCensus ids, NoticeBoard notices, Func<RegionAudit, int, bool> ignores)
    {
        this.site = site;
        this.slips = slips;
        this.ids = ids;
        this.notices = notices;
        this.ignores = ignores;
        Verdict = new(notices);
        evidence = new(given, new(given), new(site, given, null, []));
    }

    public int[] Anchors { get; private set; } = [];

    public Verdict Verdict { get; }

    public void Cover(int[] anchors, bool isWholeSite)
    {
        Anchors = anchors;
        Verdict.Landmark = isWholeSite ? null : anchors[anchors.Length / 2];
    }

    /// <summary>Whether rows at this time are looked at. Most are not.</summary>
    public bool Wants(double logSeconds) => sampler.IsDue(logSeconds);

    /// <summary>Takes a row of an agent. True if the verdict may have changed.</summary>
    public bool Add(string agent, in Measurement row, double logSeconds)
    {
        if (sampler.Add(agent, row, logSeconds) is not { } sample)
        {
            return false;
        }

        // Links that all fitted have not been read.
        linksDue = evidence.Samples.Count == 0 ? double.NegativeInfinity : linksDue;
        evidence.Samples.Add(sample);
        return RankIfDue(logSeconds);
    }

    /// <summary>Called as the rows' time moves on. True if it has ranked, so that the verdict may have changed.</summary>
    /// <param name="logSeconds">The time.</param>
    /// <param name="agents">How many agents the site has.</param>
    /// <param name="links">The links between anchors, if their clocks are tied.</param>
    /// <param name="isBusy">Whether another region has just ranked. One without agents then waits, so that no pause grows long.</param>
    public bool Step(double logSeconds, int agents, LinkTable? links, bool isBusy)
    {
        firstAt = double.IsNaN(firstAt) ? logSeconds : firstAt;
        sampler.Agents = agents;
        bool isDue = logSeconds >= linksDue || (Verdict.IsOpen && logSeconds >= rankingDue);
        bool hasSamples = evidence.Samples.Count > 0;
        if (!isDue || (isBusy && !hasSamples))
        {
            return false;
        }

        linksDue = logSeconds + Math.Min(LinkPauseShare * (logSeconds - firstAt), LongestLinkPauseSeconds);
        if (!hasSamples && !Verdict.IsSuspect && ids.Shift == rankedShift && AllFit(links))
        {
            return false;
        }

        Read(links);
        return RankIfDue(logSeconds);
    }

    /// <summary>For when the stamps are in doubt: what was measured by them is no evidence against the site.</summary>
    public void ForgetSamples() => evidence.Samples.Clear();

    public void Complete(double logSeconds, LinkTable? links)
    {
        if (Verdict.IsOpen || ids.Shift != rankedShift)
        {
            Read(links);
            Rank(logSeconds, isFinal: true);
        }
    }

    /// <summary>Whether each link is as long as the map and its group's delay make it. An anchor's own delay could hide its move.</summary>
    private bool AllFit(LinkTable? table) => table is null || Array.TrueForAll(Anchors, anchor => table.Of(anchor).TrueForAll(link =>
        Math.Abs(link.ExcessMetres - (link.IsRanged ? table.Delays.SharedBy(anchor) ?? 0 : 0)) < FittingLinkMetres));

    private void Read(LinkTable? table)
    {
        if (table is null)
        {
            return;
        }

        Link[] own = [.. Anchors.SelectMany(table.Of).Distinct().Where(link => !ignores(this, link.First) && !ignores(this, link.Second))];
        evidence = evidence with { Links = new(site, evidence.Given, table, own) };
    }

    private bool RankIfDue(double seconds)
    {
        bool isAlarming = !Verdict.IsSuspect && evidence.Misfit > Math.Max(rankedMisfit + AlarmingCost, rankedMisfit * AlarmingFactor);
        bool isDue = seconds >= rankingDue || isAlarming || ids.Shift != rankedShift;
        if (isDue)
        {
            Rank(seconds, isFinal: false);
        }

        return isDue;
    }

    /// <summary>
    /// A region has only some of the links of the anchors around it, and leaves those anchors to the regions that have all.
    /// </summary>
    private bool MayBlame(int anchor) => evidence.Links.Count == 0 || Anchors.Contains(anchor);

    private void Rank(double seconds, bool isFinal)
    {
        var ranking = new Ranking(evidence, slips, notices, Verdict.Named, MayBlame);
        Verdict.Update(ranking, seconds, isFinal);
        rankedMisfit = evidence.Misfit;
        rankedShift = ids.Shift;
        double run = double.IsNaN(firstAt) ? 0 : seconds - firstAt;
        bool isUnsettled = Verdict.IsOpen || (!Verdict.IsSuspect && ranking.Odds > 0);
        double pause = isUnsettled
            ? Math.Min(OpenPauseShare * run, LongestOpenPauseSeconds)
            : Math.Min(CalmPauseShare * run, Verdict.IsSuspect ? LongestNamedPauseSeconds : LongestCalmPauseSeconds);
        rankingDue = seconds + Math.Max(pause, ShortestPauseSeconds);
    }
}
