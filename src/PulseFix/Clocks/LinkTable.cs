namespace PulseFix.Clocks;

/// <summary>The links between anchors, the groups that they join, and what a packet's flight over each comes to.</summary>
internal sealed class LinkTable
{
    /// <summary>Uncalibrated DW1000 antennas add 154 m, so nothing less can be assumed before some link has been ranged.</summary>
    private const double UnknownDelayMetres = 200;

    /// <summary>A new link may be badly blocked, and a clock that is new too would take that for a drift.</summary>
    private const double UnknownDetourMetres = 3;

    /// <summary>A link that has carried this many packets and is still not ranged works one way only.</summary>
    private const int CrossingsForOneWay = 4;

    /// <summary>A one-way link may be blocked without showing it.</summary>
    private const double UncheckedSigmaMetres = 0.3;

    private readonly Site site;
    private readonly Link?[]?[] byPair;
    private readonly List<Link>[] byAnchor;
    private readonly List<Link> links = [];

    public LinkTable(Site site)
    {
        this.site = site;
        byPair = new Link?[]?[site.Anchors.Count];
        byAnchor = [.. site.Anchors.Select(_ => new List<Link>())];
        Groups = new(site.Anchors.Count);
        Delays = new(site, this);
    }

    public AnchorGroups Groups { get; }

    public AntennaDelays Delays { get; }

    public IReadOnlyList<Link> All => links;

    public IEnumerable<Link> Ranged => links.Where(link => link.IsRanged);

    public Link this[int a, int b] => a < b ? byPair[a]?[b] ?? Add(a, b) : byPair[b]?[a] ?? Add(b, a);

    /// <summary>The links of one anchor.</summary>
    public List<Link> Of(int anchor) => byAnchor[anchor];

    /// <summary>How much longer a link reads than the map and its antennas account for.</summary>
    public double DetourMetres(Link link) => link.ExcessMetres - (link.IsRanged ? AntennaMetres(link) : 0);

    /// <summary>What RX less TX stamp comes to over a link when the two clocks agree, and its variance.</summary>
    public (double Metres, double Variance) Flight(Link link)
    {
        if (link.IsRanged)
        {
            return (link.FlightMetres, link.Variance);
        }

        double unknown = Delays.SharedBy(link.First) is null ? UnknownDelayMetres : UnknownDetourMetres;
        double doubt = link.Crossings is > 0 and < CrossingsForOneWay ? unknown
            : Delays.IsRanged(link.First) && Delays.IsRanged(link.Second) ? UncheckedSigmaMetres
            : 0;
        return (link.LengthMetres + AntennaMetres(link), link.Variance + (doubt * doubt));
    }

    /// <summary>Measures the links of some anchors afresh. The clocks run on, so that agents see no jump.</summary>
    public void Forget(Func<int, bool> isAffected)
    {
        foreach (var link in links.FindAll(link => isAffected(link.First) || isAffected(link.Second)))
        {
            byPair[link.First]![link.Second] = null;
            byAnchor[link.First].Remove(link);
            byAnchor[link.Second].Remove(link);
            Delays.Forget(link.First);
            Delays.Forget(link.Second);
        }

        links.RemoveAll(link => byPair[link.First]![link.Second] is null);
    }

    private Link Add(int first, int second)
    {
        var link = new Link(first, second, site.Anchors[first].Position.DistanceTo(site.Anchors[second].Position));
        (byPair[first] ??= new Link?[site.Anchors.Count])[second] = link;
        links.Add(link);
        byAnchor[first].Add(link);
        byAnchor[second].Add(link);
        Groups.Join(first, second);
        return link;
    }

    private double AntennaMetres(Link link) => (Delays.Of(link.First) + Delays.Of(link.Second)) / 2;
}
