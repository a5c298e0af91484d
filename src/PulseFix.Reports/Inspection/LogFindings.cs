namespace PulseFix.Reports.Inspection;

/// <summary>What is wrong with a log, as far as its rows alone can tell. Faults that take positioning to find are the locator's.</summary>
internal static class LogFindings
{
    /// <summary>An anchor that is heard this much less than the typical one adds little, and is likely out of range or ill.</summary>
    private const double RarelyHeardShare = 0.2;

    /// <summary>With fewer stamps than this, they may all be small or round by chance.</summary>
    private const int EnoughStamps = 100;

    /// <summary>A position in the packets that differs from the site's by more than this is no rounding.</summary>
    private const double DisagreementMetres = 0.05;

    public static void OfRows(LogCensus census, RadioSettings radio, InspectionReport report)
    {
        if (census.Repeats > 0)
        {
            report.Find("repeated_rows", $"{census.Repeats:N0} rows repeat the stamp of the last one on their link, and add nothing");
        }

        if (census.OutOfOrder > 0 && !report.Findings.Exists(finding => finding.Code is "host_offset" or "late_rows"))
        {
            report.Find("rows_out_of_order", $"{census.OutOfOrder:N0} rows have an earlier time than the row above them");
        }

        if (census.EmptyRanges > 0)
        {
            report.Find("empty_ranges", $"{census.EmptyRanges:N0} ranges are zero or less, which usually marks a failed exchange");
        }

        if (census.Receptions >= EnoughStamps && 2 * census.RoundStamps > census.Receptions)
        {
            report.Find("rounded_stamps", $"most stamps end in six zeros: a spreadsheet has rounded them, so use the original log");
        }

        if (census.WidestRxBits > radio.CounterBits)
        {
            string kept = $"only the low {radio.CounterBits} are used, unless the site sets counter_bits under [radio]";
            report.Find("wide_stamps", $"rx_ticks has up to {census.WidestRxBits} bits; {kept}");
        }
        else if (census.Receptions >= EnoughStamps && census.WidestRxBits == 32 && radio.CounterBits > 32
            && !report.Findings.Exists(finding => finding.Code is "stamp_units" or "short_stamps"))
        {
            report.Find("narrow_stamps", $"no rx_ticks has more than 32 bits; if they wrap there, set counter_bits = 32 under [radio]");
        }

        if (census.DurationSeconds / census.CounterSeconds is > 900 and < 1100)
        {
            report.Find("time_units", $"time_s runs a thousand times as fast as the counters; if it is milliseconds, name it time_ms");
        }

        if (census.Nodes.Count == LogCensus.MaxNodes)
        {
            report.Find("too_many_ids", $"only the first {LogCensus.MaxNodes:N0} ids are listed; are the columns right?");
        }
    }

    /// <summary>What the locator would report, for when there is no site to run it on.</summary>
    public static void WithoutSite(LogCensus census, bool synchronized, bool uplink, InspectionReport report)
    {
        if (census.ZeroStamps > 0)
        {
            report.Find("zero_stamps", $"{census.ZeroStamps:N0} rows have a stamp of 0, which marks a missed packet");
        }

        if (census.Receptions > 0 && census.WithTxTicks + census.WithPacket == 0)
        {
            report.Find("no_tx_stamp", $"the rows have neither tx_ticks nor packet, so nothing tells which receptions are of one packet");
        }
        else if (census.Receptions > 0 && !synchronized && !census.Nodes.Any(node => node is { Sent: > 0, Heard: > 0 }))
        {
            report.Find("clocks_untied", $"no anchor overhears another to tie their clocks; if they share one, use --synchronized");
        }

        // Senders that differ from all others in this way are seldom anchors.
        if (!uplink && census.WithTxTicks > 0 && census.Nodes.FirstOrDefault(node => node is { Heard: 0, HasTxTicks: false }) is { } tag)
        {
            report.Find("uplink", $"'{tag.Id}' only sends, and without TX stamps; if it is a tag, pass --uplink");
        }
        else if (!uplink && census.Nodes.All(node => node.Sent > 0))
        {
            string cause = census.Ranges > 0 ? "every agent is also an anchor" : "every listener also sends";
            report.Find("no_agent", $"{cause}; to locate one of them, leave it out of the site");
        }
    }

    public static void OfPositions(Site site, IEnumerable<Anchor> fromPackets, InspectionReport report)
    {
        foreach (var told in fromPackets)
        {
            if (site.IndexOf(told.Id) is >= 0 and var index && site.Anchors[index].Position is var surveyed
                && surveyed.DistanceTo(told.Position) > DisagreementMetres)
            {
                string message = $"anchor {told.Id} says that it is at {told.Position}, but the site has {surveyed}, which is used";
                report.Findings.Add(new("position_differs", message) { Anchors = [told.Id] });
            }
        }
    }

    public static void OfRareAnchors(IEnumerable<LogCensus.NodeTally> nodes, Func<LogCensus.NodeTally, long> rows, InspectionReport report)
    {
        var anchors = nodes.Where(node => rows(node) > 0).OrderBy(rows).ToList();
        long typical = anchors.Count == 0 ? 0 : rows(anchors[anchors.Count / 2]);
        foreach (var node in anchors.TakeWhile(node => rows(node) < RarelyHeardShare * typical).Take(10))
        {
            string message = FormattableString.Invariant($"anchor {node.Id} is in only {rows(node):N0} rows, not the usual {typical:N0}");
            report.Findings.Add(new("anchor_rarely_heard", message) { Anchors = [node.Id] });
        }
    }
}
