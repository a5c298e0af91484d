namespace PulseFix.Positioning.Monitoring;

/// <summary>Why a row was of no use.</summary>
internal enum SkipReason
{
    BadValue,
    ZeroStamp,
    NoPacketIdentity,
    TooManyAgents,
}

/// <summary>Counts the rows that were skipped, notes when by the clock of the good ones, and reports each kind once.</summary>
internal sealed class SkippedRows(NoticeBoard notices, int maxAgents, bool synchronized, Func<double> nowSeconds)
{
    private const int MostIdsNamed = 16;
    private const int LongestIdShown = 40;

    /// <summary>In the order of <see cref="SkipReason"/>.</summary>
    private readonly FaultRecord[] records =
        [.. new[] { "bad_values", "zero_stamps", "no_tx_stamp", "too_many_agents" }.Select(code => notices.RecordOf(code))];

    private readonly long[] counts = new long[Enum.GetValues<SkipReason>().Length];
    private readonly List<string> unknownIds = [];
    private readonly List<string> tagIds = [];
    private int idsReported;
    private bool areTagsReported;

    public void Count(SkipReason reason)
    {
        counts[(int)reason]++;
        if (nowSeconds() is var seconds && double.IsFinite(seconds))
        {
            records[(int)reason].Add(seconds, seconds);
        }
    }

    /// <summary>Whether tags have been found in a log that is not read as an uplink.</summary>
    public bool HasTags => tagIds.Count > 0;

    public void NoteUnknown(string id) => Note(unknownIds, id);

    public void NoteTag(string id) => Note(tagIds, id);

    /// <summary>Reports what a user can put right at once.</summary>
    public void ReportUrgent()
    {
        if (unknownIds.Count > idsReported)
        {
            string ids = string.Join(", ", unknownIds.Skip(idsReported).Select(id => $"'{id}'"));
            idsReported = unknownIds.Count;
            notices.Raise("unknown_anchor", $"rows name anchors that are not in the site ({ids}) and are skipped; add them, or check ids");
        }

        if (HasTags && !areTagsReported)
        {
            areTagsReported = true;
            string ids = string.Join(", ", tagIds.Select(id => $"'{id}'"));
            notices.Finding("uplink", $"anchors hear senders that are not in the site ({ids}); if these are tags, pass --uplink");
        }

        if (counts[(int)SkipReason.TooManyAgents] > 0)
        {
            notices.Finding("too_many_agents", $"there are more than {maxAgents} agents at once; rows of further ones are skipped");
        }
    }

    public void ReportAll(long wildTimes, long rows)
    {
        ReportUrgent();
        Report("bad_values", counts[(int)SkipReason.BadValue], "a value is impossible, or a node is paired with itself");
        Report("zero_stamps", counts[(int)SkipReason.ZeroStamp], "a stamp of 0 marks a missed packet");
        string unit = 2 * wildTimes > rows ? "; if time_s is not in seconds, give its unit, as in --columns time_s=NAME:ms" : "";
        Report("wild_times", wildTimes, $"the time is far from that of the rows around{unit}");
        Report(
            "no_tx_stamp",
            counts[(int)SkipReason.NoPacketIdentity],
            synchronized ? "--synchronized needs a TX stamp" : "there is neither a TX stamp nor a packet number");
    }

    private static void Note(List<string> ids, string id)
    {
        string shown = id.Length > LongestIdShown ? $"{id[..LongestIdShown]}…" : id;
        if (ids.Count < MostIdsNamed && !ids.Contains(shown))
        {
            ids.Add(shown);
        }
    }

    private void Report(string code, long count, string cause)
    {
        if (count > 0)
        {
            notices.Finding(code, $"skipped {count} {(count == 1 ? "row" : "rows")}: {cause}");
        }
    }
}
