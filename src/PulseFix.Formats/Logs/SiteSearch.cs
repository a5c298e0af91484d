namespace PulseFix.Formats;

/// <summary>Finds the site that a log's own packets describe, before any of its rows is delivered.</summary>
/// <param name="decoder">The log's decoder, which is told the site that is found.</param>
/// <param name="tally">Its count of rows.</param>
/// <param name="refuse">Told why, if the packets carry positions that make no site.</param>
internal sealed class SiteSearch(LogDecoder decoder, RowTally tally, Action<string> refuse)
{
    /// <summary>Every anchor in range is heard many times within this many packets, which take about a second.</summary>
    private const int LookAheadPackets = 400;

    /// <summary>A DWM1001 names at most four anchors in a line. Half a second of its lines outvote a damaged one.</summary>
    private const int KitAnchorsInView = 4;
    private const int FewestKitReports = 5;

    /// <summary>A tag that has not named four anchors in three seconds sees no more.</summary>
    private const int MostKitReports = 30;

    /// <summary>Goes by what another decoder has learned from the whole file.</summary>
    public Site? InFile(LogFormat format, LogDecoder whole)
    {
        if (format == LogFormat.KitConsole)
        {
            return OfKit(whole.Kit, isWhole: true);
        }

        var senders = whole.Packets.Senders;
        if (ToldSite.Of(senders.Anchors, senders.Unset, tally, refuse) is not { } site)
        {
            return null;
        }

        decoder.Packets.Senders.Use(site, LocoSenders.Origin.FileEnd, senders);
        return site;
    }

    /// <summary>Goes by the start of a stream. <paramref name="readNext"/> adds to <paramref name="rows"/>, until it gives false.</summary>
    public Site? InStream(LogFormat format, MeasurementList rows, Func<bool> readNext)
    {
        int Needed() => format != LogFormat.KitConsole ? LookAheadPackets
            : decoder.Kit.Anchors.Told.Count() < KitAnchorsInView ? MostKitReports
            : FewestKitReports;
        while (tally.Good < Needed() && readNext())
        {
        }

        if (format == LogFormat.KitConsole)
        {
            return OfKit(decoder.Kit, isWhole: false);
        }

        var senders = decoder.Packets.Senders;
        if (ToldSite.Of(senders.Anchors, senders.Unset, tally, refuse) is not { } site)
        {
            return null;
        }

        senders.Use(site, LocoSenders.Origin.StreamStart);
        decoder.Packets.ReviewRoles();
        rows.RemoveAll(row => senders.RoleOf(row.TxId) is SenderRole.Agent or SenderRole.Unset
            || senders.RoleOf(row.RxId) == SenderRole.Unset);
        return site;
    }

    private Site? OfKit(KitDecoder kit, bool isWhole)
    {
        if (kit.WhyNoRanges is { } cause)
        {
            throw new InputException(cause, tally.Name);
        }

        if (ToldSite.Of(kit.Anchors.Told, kit.Anchors.Unset, tally, refuse) is not { } site)
        {
            return null;
        }

        decoder.Kit.Anchors.Use(site, isWhole);
        return site;
    }
}
