using PulseFix.Clocks;
using PulseFix.Positioning.Integrity.Audit;
using PulseFix.Positioning.Tracking;

namespace PulseFix.Positioning.Integrity;

/// <summary>
/// The test of the set-up. A site is tested region by region, a region being the anchors of one group within one district. So the work for
/// each is bounded, mistakes in different places are each named, and one puts no fix in doubt elsewhere. A site of one hall is one region.
/// </summary>
internal sealed class SiteAudit
{
    /// <summary>Their links are about as many as one ranking takes in.</summary>
    private const int MostAnchorsInRegion = 32;

    /// <summary>Two rounds at the slowest rate that can be tracked. By then every id has been seen.</summary>
    private const double IdPatienceSeconds = 2;

    private readonly Site site;
    private readonly Synchronizer clocks;
    private readonly Districts districts;
    private readonly Func<RegionAudit> newRegion;
    private readonly RegionAudit?[] byAnchor, excludedBy;
    private List<RegionAudit> regions;
    private double firstAt = double.NaN;
    private int linkJoins, joins, firstTurn;
    private bool isComplete;

    public SiteAudit(Site site, double? heightMetres, Synchronizer clocks, NoticeBoard notices)
    {
        this.site = site;
        this.clocks = clocks;
        districts = new(site, MostAnchorsInRegion);
        byAnchor = new RegionAudit?[site.Anchors.Count];
        excludedBy = new RegionAudit?[site.Anchors.Count];
        Groups = new(site.Anchors.Count);
        Ids = new(site);
        var given = new Setup([.. site.Anchors.Select(anchor => anchor.Position)], heightMetres);
        var slips = new Slips(site, given, Ids, notices);
        newRegion = () => new(site, given, slips, Ids, notices, Ignores);

        // Ids can be judged before any anchor has a region.
        regions = [newRegion()];
    }

    public IdCensus Ids { get; }

    /// <summary>Anchors that hear one another. Where rows need no tied clocks, those that an agent hears together.</summary>
    public AnchorGroups Groups { get; }

    /// <summary>On the log's clock.</summary>
    public double NowSeconds { get; private set; }

    /// <summary>Whether a mistake somewhere is far likelier than none.</summary>
    public bool IsSuspect => regions.Exists(region => region.Verdict.IsSuspect);

    /// <summary>Whether the ids that are unknown or unheard are, or may yet be, explained by a shift.</summary>
    public bool ExplainsIds => Ids.Shift is not null
        && (regions.Exists(region => region.Verdict.Named?.Cause == Cause.IdsShifted || (!isComplete && region.Verdict.IsOpen))
            || (!isComplete && NowSeconds - firstAt < IdPatienceSeconds));

    /// <summary>Whether a mistake near an anchor is far likelier than none. It explains what would be blamed on single paths.</summary>
    public bool IsSuspectAt(int anchor) => Excludes(anchor) || (byAnchor[anchor] ?? regions[0]).Verdict.IsSuspect;

    /// <summary>Whether the anchor is not where the site has it, so that its rows can only mislead.</summary>
    public bool Excludes(int anchor) => anchor >= 0 && excludedBy[anchor] is not null;

    /// <summary>An anchor's region; null until it has been heard with another.</summary>
    public RegionAudit? RegionOf(int anchor)
    {
        Regroup();
        return byAnchor[anchor];
    }

    /// <summary>Takes a row of an agent that is in a region, as it comes from the log.</summary>
    public void Add(RegionAudit region, string agent, in Measurement row, double logSeconds)
    {
        if (region.Wants(logSeconds) && !clocks.AreStampsSuspect && !Ignores(region, row.Anchor) && !Ignores(region, row.Reference)
            && region.Add(agent, WithoutFittedDelay(row), logSeconds))
        {
            NoteExclusions();
        }
    }

    /// <summary>Called as the rows' time moves on.</summary>
    public void Step(double logSeconds, int agents)
    {
        NowSeconds = logSeconds;
        firstAt = double.IsNaN(firstAt) ? logSeconds : firstAt;
        Regroup();
        if (clocks.AreStampsSuspect)
        {
            regions.ForEach(region => region.ForgetSamples());
            return;
        }

        // Each region has the first turn as often as any other.
        bool hasRanked = false;
        firstTurn = (firstTurn + 1) % regions.Count;
        for (int turn = 0; turn < regions.Count; turn++)
        {
            hasRanked |= regions[(firstTurn + turn) % regions.Count].Step(logSeconds, agents, TiedLinks, isBusy: hasRanked);
        }

        if (hasRanked)
        {
            NoteExclusions();
        }
    }

    /// <summary>Ends the log. A mistake that is decisive by now is named without more delay.</summary>
    public void Complete()
    {
        isComplete = true;
        regions.ForEach(region => region.Complete(NowSeconds, TiedLinks));
        NoteExclusions();
    }

    private LinkTable? TiedLinks => clocks.Network is { IsTied: true } network ? network.Links : null;

    /// <summary>An anchor that another region has found out of place is no evidence against this one.</summary>
    private bool Ignores(RegionAudit region, int anchor) =>
        Excludes(anchor) && excludedBy[anchor] != region && region.Verdict.Named?.Anchors.Contains(anchor) != true;

    private void NoteExclusions()
    {
        Array.Clear(excludedBy);
        foreach (var region in regions)
        {
            Array.ForEach(region.Verdict.Excluded, anchor => excludedBy[anchor] ??= region);
        }
    }

    /// <summary>The clocks fit each anchor's antenna delay to the map. That is undone here, since the map is what is on trial.</summary>
    private Measurement WithoutFittedDelay(in Measurement row) =>
        row.Kind == MeasurementKind.Pseudorange && clocks.Network?.Links.Delays is { } delays && delays.SharedBy(row.Anchor) is { } shared
            && site.Anchors[row.Anchor].AntennaDelayMetres is null
            ? row with { Metres = row.Metres + ((delays.Of(row.Anchor) - shared) / 2) }
            : row;

    private void Regroup()
    {
        if (clocks.Network?.Links.Groups is { } linked && linked.Joins != linkJoins)
        {
            linkJoins = linked.Joins;
            for (int anchor = 0; anchor < byAnchor.Length; anchor++)
            {
                Groups.Join(linked.Leader(anchor), anchor);
            }
        }

        if (Groups.Joins != joins)
        {
            joins = Groups.Joins;
            DrawRegions();
        }
    }

    /// <summary>Where regions have merged, the audit that has found something goes on.</summary>
    private void DrawRegions()
    {
        var spare = regions is [{ Anchors: [] } first] ? first : null;
        var parts = Groups.All.SelectMany(group => group.GroupBy(districts.Of)).ToList();
        regions = [];
        foreach (int[] anchors in parts.Select(part => part.ToArray()))
        {
            var earlier = anchors.Select(anchor => byAnchor[anchor]).OfType<RegionAudit>();
            var region = earlier.MaxBy(each => (each.Verdict.IsSuspect, each.Anchors.Length)) ?? spare ?? newRegion();
            spare = null;
            region.Cover(anchors, isWholeSite: parts.Count == 1);
            regions.Add(region);
            Array.ForEach(anchors, anchor => byAnchor[anchor] = region);
        }

        NoteExclusions();
    }
}
