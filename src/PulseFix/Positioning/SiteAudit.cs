using PulseFix.Clocks;

namespace PulseFix.Positioning;

/// <summary>
/// Checks the map against what was measured: two-way ranges between anchors where there are any, else snapshots from agents. When the map
/// fits badly, each simple mistake is tried in turn (a unit, two anchors swapped, one misplaced), and named if it alone removes the misfit.
/// </summary>
internal sealed class SiteAudit(Site site, double? heightMetres, NoticeBoard notices)
{
    private const int MostSnapshots = 24;
    private const int FewestSnapshots = 3;

    /// <summary>Mistakes are looked for among this many anchors at most, the worst fitting first.</summary>
    private const int MostSuspects = 10;

    /// <summary>A misfit below this is ordinary; a mistake must explain all but this share of a larger one.</summary>
    private const double OrdinaryMetres = 0.12;
    private const double LeftOverShare = 0.35;

    /// <summary>A link that reads this much longer than its antennas account for is blocked.</summary>
    private const double BlockedLinkMetres = 0.6;
    private const double NotableDelayMetres = 0.1;
    private const int MostLinksNamed = 6;

    private static readonly (double Metres, string Name)[] Units =
        [(0.001, "millimetres"), (0.01, "centimetres"), (0.0254, "inches"), (0.1, "decimetres"), (0.3048, "feet"), (1000, "kilometres")];

    private readonly List<Pseudorange[]> snapshots = [];
    private readonly Point[] map = [.. site.Anchors.Select(anchor => anchor.Position)];
    private double spacingSeconds = 0.1, takenAt = double.NegativeInfinity;
    private int[] blamed = [];

    /// <summary>Whether the map is in the wrong unit, so that no position on it means anything.</summary>
    public bool IsMapUseless { get; private set; }

    public bool Blames(int anchor) => blamed.Contains(anchor);

    /// <summary>Keeps a few snapshots, spread evenly over the log however long it runs.</summary>
    public void Add(Pseudorange[] ranges, double logSeconds)
    {
        if (Math.Abs(logSeconds - takenAt) < spacingSeconds || ranges.Length <= Geometry.AnchorsNeeded(heightMetres))
        {
            return;
        }

        takenAt = logSeconds;
        snapshots.Add(ranges);
        if (snapshots.Count == MostSnapshots)
        {
            int index = 0;
            snapshots.RemoveAll(_ => index++ % 2 == 1);
            spacingSeconds = Math.Max(2 * spacingSeconds, 1);
        }
    }

    public void Review(LinkTable? table)
    {
        Link[] links = [.. table?.Ranged ?? []];
        if (blamed.Length == 0 && !IsMapUseless && (links.Length >= 3 || snapshots.Count >= FewestSnapshots))
        {
            FindMistake(links.Length >= 3 ? new LinkEvidence(links) : new SnapshotEvidence(snapshots, heightMetres));
        }

        if (table?.SharedDelayMetres is { } delay && blamed.Length == 0 && !IsMapUseless)
        {
            ReviewLinks(table, links, delay);
        }
    }

    private void FindMistake(IMapEvidence evidence)
    {
        double misfit = evidence.Misfit(map, without: -1);
        if (!(misfit > OrdinaryMetres))
        {
            return;
        }

        double enough = LeftOverShare * misfit;
        var unit = Units.Select(unit => (unit.Name, Misfit: evidence.Misfit([.. map.Select(point => point * unit.Metres)], -1))).MinBy(trial => trial.Misfit);
        var others = evidence.Anchors.Select(anchor => (Anchor: anchor, Misfit: evidence.Misfit(map, anchor))).OrderBy(trial => trial.Misfit).Take(MostSuspects).ToList();
        var swap = others.SelectMany(a => others.Where(b => a.Anchor < b.Anchor), (a, b) => (Pair: new[] { a.Anchor, b.Anchor }, Misfit: evidence.Misfit(Swapped(a.Anchor, b.Anchor), -1)))
            .MinBy(trial => trial.Misfit);
        if (unit.Misfit < Math.Min(enough, swap.Misfit))
        {
            IsMapUseless = true;
            notices.Finding("wrong_units", $"the measurements fit the anchors' positions only if those are in {unit.Name}; give them in metres");
        }
        else if (swap.Misfit < enough)
        {
            blamed = swap.Pair;
            notices.Finding("anchors_swapped", $"{notices.Name(blamed)} seem to be swapped in the site: the measurements fit once they change places", blamed);
        }
        else if (others[0].Misfit < enough && evidence.Relocate(map, others[0].Anchor) is { } place)
        {
            blamed = [others[0].Anchor];
            double metres = place.DistanceTo(map[blamed[0]]);
            notices.Finding("anchor_misplaced", $"{notices.Name(blamed)} is not where the site has it: the measurements put it about {metres:0.0} m away; survey it again", blamed);
        }
    }

    private Point[] Swapped(int a, int b)
    {
        Point[] swapped = [.. map];
        (swapped[a], swapped[b]) = (map[b], map[a]);
        return swapped;
    }

    private void ReviewLinks(LinkTable table, Link[] links, double delay)
    {
        if (Math.Abs(delay) > NotableDelayMetres && site.Anchors.Any(anchor => anchor.AntennaDelayMetres is null))
        {
            notices.Finding("antenna_delay", $"antenna delays add {delay:0.00} m to the ranges between anchors; this is measured and removed");
        }

        var blocked = links
            .Select(link => (link.First, link.Second, Metres: link.ExcessMetres - ((table.DelayMetres(link.First) + table.DelayMetres(link.Second)) / 2)))
            .Where(link => link.Metres > BlockedLinkMetres)
            .OrderByDescending(link => link.Metres);
        foreach (var (first, second, metres) in blocked.Take(MostLinksNamed))
        {
            notices.Finding("link_blocked", $"the path between {notices.Name(first, second)} reads {metres:0.0} m long, so it is probably blocked; clocks use the measured length", first, second);
        }
    }
}
