using PulseFix.Clocks;
using PulseFix.Positioning.Integrity.Audit;
using PulseFix.Positioning.Tracking;

namespace PulseFix.Positioning.Integrity;

/// <summary>
/// The one test of the whole set-up. It samples the raw rows, scores simple alternatives against the site as given by one likelihood
/// (<see cref="Ranking"/>), and keeps a <see cref="Audit.Verdict"/>. It owes nothing to the tracks, which a wrong set-up misleads.
/// </summary>
internal sealed class SiteAudit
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

    /// <summary>Two rounds at the slowest rate that can be tracked. By then every id has been seen.</summary>
    private const double IdPatienceSeconds = 2;

    private readonly Site site;
    private readonly Synchronizer clocks;
    private readonly NoticeBoard notices;
    private readonly Sampler sampler = new();
    private readonly Slips slips;
    private readonly Verdict verdict;
    private Evidence evidence;
    private double firstAt = double.NaN, nowSeconds, linksDue = double.NegativeInfinity, rankingDue = double.NegativeInfinity;
    private double rankedMisfit;
    private IdShift? rankedShift;
    private bool isComplete;

    public SiteAudit(Site site, double? heightMetres, Synchronizer clocks, NoticeBoard notices)
    {
        this.site = site;
        this.clocks = clocks;
        this.notices = notices;
        var given = new Setup([.. site.Anchors.Select(anchor => anchor.Position)], heightMetres);
        Ids = new(site);
        slips = new(site, given, Ids, notices);
        verdict = new(notices);
        evidence = new(given, new(given), new(site, given, null));
    }

    public IdCensus Ids { get; }

    /// <summary>Whether a mistake in the set-up is far likelier than none. It then explains what would be blamed on single paths.</summary>
    public bool IsSuspect => verdict.IsSuspect;

    /// <summary>Whether the ids that are unknown or unheard are, or may yet be, explained by a shift.</summary>
    public bool ExplainsIds => Ids.Shift is not null
        && (verdict.Named?.Cause == Cause.IdsShifted || (!isComplete && (verdict.IsOpen || nowSeconds - firstAt < IdPatienceSeconds)));

    /// <summary>Whether the anchor is not where the site has it, so that its rows can only mislead.</summary>
    public bool Excludes(int anchor) => verdict.Excluded is not [] && verdict.Excluded.Contains(anchor);

    /// <summary>What is left of an estimate: nothing on a map that is useless, and no <c>ok</c> on one that is in doubt.</summary>
    public TrackEstimate? Qualify(TrackEstimate? estimate) =>
        verdict.VoidsFixes ? null
        : estimate is { Status: FixStatus.Ok } ok && verdict.DoubtsFixesAt(nowSeconds) ? ok with { Status = FixStatus.Ambiguous }
        : estimate;

    /// <summary>Takes a row of an agent, as it comes from the log.</summary>
    public void Add(string agent, in Measurement row, double logSeconds)
    {
        if (sampler.IsDue(logSeconds) && !clocks.AreStampsSuspect
            && sampler.Add(agent, WithoutFittedDelay(row), logSeconds) is { } sample)
        {
            evidence.Samples.Add(sample);
            RankIfDue(logSeconds);
        }
    }

    /// <summary>Called as the rows' time moves on.</summary>
    public void Step(double logSeconds, int agents)
    {
        nowSeconds = logSeconds;
        firstAt = double.IsNaN(firstAt) ? logSeconds : firstAt;
        sampler.Agents = agents;
        if (clocks.AreStampsSuspect)
        {
            // What was measured by such stamps is no evidence against the site.
            evidence.Samples.Clear();
        }
        else if (logSeconds >= linksDue || (verdict.IsOpen && logSeconds >= rankingDue))
        {
            linksDue = logSeconds + Math.Min(LinkPauseShare * (logSeconds - firstAt), LongestLinkPauseSeconds);
            ReadLinks();
            RankIfDue(logSeconds);
        }
    }

    /// <summary>Ends the log. A mistake that is decisive by now is named without more delay.</summary>
    public void Complete()
    {
        isComplete = true;
        if (verdict.IsOpen || Ids.Shift != rankedShift)
        {
            ReadLinks();
            Rank(nowSeconds, isFinal: true);
        }
    }

    /// <summary>The clocks fit each anchor's antenna delay to the map. That is undone here, since the map is what is on trial.</summary>
    private Measurement WithoutFittedDelay(in Measurement row) =>
        row.Kind == MeasurementKind.Pseudorange && clocks.Network?.Links.Delays is { } delays && delays.SharedBy(row.Anchor) is { } shared
            && site.Anchors[row.Anchor].AntennaDelayMetres is null
            ? row with { Metres = row.Metres + ((delays.Of(row.Anchor) - shared) / 2) }
            : row;

    private void ReadLinks()
    {
        if (clocks.Network is { IsTied: true } network)
        {
            evidence = evidence with { Links = new(site, evidence.Given, network.Links) };
        }
    }

    private void RankIfDue(double seconds)
    {
        bool isAlarming = !verdict.IsSuspect && evidence.Misfit > Math.Max(rankedMisfit + AlarmingCost, rankedMisfit * AlarmingFactor);
        if (seconds >= rankingDue || isAlarming || Ids.Shift != rankedShift)
        {
            Rank(seconds, isFinal: false);
        }
    }

    private void Rank(double seconds, bool isFinal)
    {
        var ranking = new Ranking(evidence, slips, notices, verdict.Named);
        verdict.Update(ranking, seconds, isFinal);
        rankedMisfit = evidence.Misfit;
        rankedShift = Ids.Shift;
        double run = double.IsNaN(firstAt) ? 0 : seconds - firstAt;
        bool isUnsettled = verdict.IsOpen || (!verdict.IsSuspect && ranking.Odds > 0);
        double pause = isUnsettled
            ? Math.Min(OpenPauseShare * run, LongestOpenPauseSeconds)
            : Math.Min(CalmPauseShare * run, verdict.IsSuspect ? LongestNamedPauseSeconds : LongestCalmPauseSeconds);
        rankingDue = seconds + Math.Max(pause, ShortestPauseSeconds);
    }
}
