using PulseFix.Clocks;

namespace PulseFix.Positioning.Monitoring;

/// <summary>Says in plain words how the links between anchors differ from a map that is taken to be right.</summary>
internal sealed class LinkMonitor(Site site, NoticeBoard notices)
{
    /// <summary>A link that reads this much longer than its antennas account for is blocked: three times a real anchor's bias.</summary>
    private const double NlosLinkMetres = 0.6;

    /// <summary>A delay below this is within what the signal's level does to a DW1000's stamps.</summary>
    private const double NotableDelayMetres = 0.1;
    private const int MostLinksNamed = 6;

    /// <summary>The share is counted as if this many more links were clear, so that the first one found blocked is not all.</summary>
    private const double PriorLinks = 3;

    /// <summary>Links are counted again after this share of the run so far, or this long.</summary>
    private const double PauseShare = 0.25;
    private const double LongestPauseSeconds = 10;

    private double countDue;

    /// <summary>The share of the links that are blocked, which tells how the agents' paths fare at this site.</summary>
    public double BlockedShare { get; private set; }

    /// <summary>Called as the rows' time moves on, with anchors having been heard for so long.</summary>
    public void Step(LinkTable? table, double seconds)
    {
        if (table is not null && seconds >= countDue)
        {
            countDue = seconds + Math.Min(PauseShare * seconds, LongestPauseSeconds);
            double[] detours = [.. Measured(table).Select(table.DetourMetres)];
            BlockedShare = detours.Count(metres => metres > NlosLinkMetres) / (detours.Length + PriorLinks);
        }
    }

    /// <param name="table">The links.</param>
    /// <param name="isMapInDoubt">Tells whether the map is in doubt near an anchor, which would make sound links look wrong.</param>
    public void Review(LinkTable table, Func<int, bool> isMapInDoubt)
    {
        var unstated = table.Groups.All.Where(group =>
            group.Exists(anchor => site.Anchors[anchor].AntennaDelayMetres is null) && !group.Exists(anchor => isMapInDoubt(anchor)));
        double delay = unstated.Select(group => table.Delays.SharedBy(group[0]) ?? 0).DefaultIfEmpty().MaxBy(Math.Abs);
        if (Math.Abs(delay) > NotableDelayMetres)
        {
            notices.RecordOf("antenna_delay").Metres = Math.Abs(delay);
            notices.Finding("antenna_delay", $"antenna delays add {delay:0.00} m to ranges between anchors; this is measured and removed");
        }

        var nlos = Measured(table).Where(link =>
            Math.Abs(table.DetourMetres(link)) > NlosLinkMetres && !isMapInDoubt(link.First) && !isMapInDoubt(link.Second));
        foreach (var link in nlos.OrderByDescending(link => Math.Abs(table.DetourMetres(link))).Take(MostLinksNamed))
        {
            double metres = table.DetourMetres(link);
            string cause = metres > 0 ? "longer than on the map; it is probably blocked" : "shorter than on the map; survey both again";
            string code = metres > 0 ? "link_blocked" : "link_short";
            notices.RecordOf(code, link.First, link.Second).Metres = Math.Abs(metres);
            notices.Finding(
                code,
                $"the path between {notices.Name(link.First, link.Second)} is {Math.Abs(metres):0.0} m {cause}",
                link.First,
                link.Second);
        }
    }

    private static IEnumerable<Link> Measured(LinkTable table) => table.All.Where(link => link.IsRanged || link.IsInferred);
}
