namespace PulseFix.Hosts;

/// <summary>Names the hosts whose clocks are off or coarse, and those whose rows are late.</summary>
/// <param name="anchorIndex">An id's place in the site; negative if it has none.</param>
/// <param name="needsAnchorsRows">Whether a fix takes the rows of several listeners.</param>
/// <param name="notices">Takes the notices.</param>
internal sealed class HostMonitor(Func<string, int> anchorIndex, bool needsAnchorsRows, NoticeBoard notices)
{
    /// <summary>
    /// More than NTP leaves over Wi-Fi. An estimate from queued or coarse times may be off by a share of their jitter as well.
    /// </summary>
    private const double LeastOffsetSeconds = 0.03;
    private const double JitterShare = 0.2;

    /// <summary>A row's arrival is known only to the interval between packets.</summary>
    private const double LeastArrivalOffsetSeconds = 0.1;

    /// <summary>
    /// An offset is named once it has held for this many reviews, and again each time that it has changed by half.
    /// </summary>
    private const int ReviewsForOffset = 4;

    /// <summary>Keeps a building without NTP from flooding its user.</summary>
    private const int MostNotices = 32;

    /// <summary>Lateness is worth a word once it delays the fixes by half of their usual step, and is no accident.</summary>
    private const double NotableWaitSeconds = 0.05;
    private const double NotableShare = 0.01;
    private const int NotableRows = 50;

    private const int LongestIdShown = 40;

    private readonly Dictionary<string, (double Named, int Reviews, bool IsTooLate)> suspects = new(StringComparer.Ordinal);
    private int raised;

    public bool HasFoundGroups { get; private set; }

    public void Review(Roster roster, ReorderBuffer buffer, long rows)
    {
        Listener? latest = null;
        foreach (var listener in roster.Listeners)
        {
            if (listener.Group.KeepsPace && listener.HeardAt >= roster.Reviews - 1)
            {
                latest = listener.Delay.Seconds > (latest?.Delay.Seconds ?? 0) ? listener : latest;
                Judge(listener, buffer.NewestSeconds);
            }
        }

        if (latest is not null && buffer.WaitSeconds > NotableWaitSeconds && buffer.LateRows > NotableRows + (NotableShare * rows)
            && latest.Delay.Seconds <= Lateness.MostSeconds)
        {
            FormattableString cause = $"rows come up to {latest.Delay.Seconds:0.00} s late, the latest from {Name(latest)}";
            notices.Finding("late_rows", $"{cause}; they are put in order, which delays live fixes by as much");
        }
    }

    /// <summary>Tells of a jump in time. A listener that starts where another has ended shows logs that were joined end to end.</summary>
    public void NoteJump(Roster roster, in Ticket first, double fromSeconds)
    {
        bool isNew = first.Evidence != Evidence.Host && first.Listener.Admitted is null;
        if (isNew && needsAnchorsRows && roster.Listeners.Count(listener => listener.Admitted is not null) == 1)
        {
            HasFoundGroups = true;
            string remedy = "sort them by time, or give `locate` the file itself or one log for each listener";
            notices.Finding("grouped_by_listener", $"the rows are grouped by listener, so no packet's rows come together; {remedy}");
            return;
        }

        string jump = FormattableString.Invariant($"from {fromSeconds:0.0} s to {first.Seconds:0.0} s");
        var (code, way) = first.Seconds < fromSeconds ? ("time_ran_back", "runs back") : ("time_stepped", "steps");
        notices.Event(code, fromSeconds, $"the log's time {way} {jump}; all tracks start afresh");
    }

    public void NoteLostWraps()
    {
        string remedy = "log all of their bits, or stamp rows at the radio, to the millisecond";
        notices.Finding("unsure_wraps", $"the counters wrap faster than time_s can tell, so rows could not be put in order; {remedy}");
    }

    private static double Resolution(Listener listener) =>
        (listener.Group.ArrivalLeadSeconds is null ? LeastOffsetSeconds : LeastArrivalOffsetSeconds)
        + (JitterShare * listener.Host.JitterSeconds);

    private void Judge(Listener listener, double seconds)
    {
        var host = listener.Host;
        if (host.IsCoarse)
        {
            string outcome = "the radios' counters time the rows instead, taking time_s as rounded down";
            notices.Finding("coarse_times", $"time_s moves in steps of {host.StepSeconds:0.##} s; {outcome}");
        }

        if (listener.Pace.StepSeconds is > 0 and var step)
        {
            string outcome = "the rows of each step are spread evenly over it, which is less exact; log times to the millisecond";
            notices.Finding("coarse_times", $"time_s moves in steps of {step:0.##} s; {outcome}");
        }

        var suspect = suspects.GetValueOrDefault(listener.Id);
        double offset = listener.HostOffsetSeconds;
        double least = Math.Max(Resolution(listener), Math.Abs(suspect.Named) / 2);
        bool isNews = listener.HasOffset && host.JitterSeconds < Lateness.ProofSeconds
            && Math.Abs(offset - suspect.Named) > least;
        var judged = suspect with { Reviews = isNews ? suspect.Reviews + 1 : 0 };
        if (judged.Reviews == ReviewsForOffset)
        {
            judged = judged with { Named = offset, Reviews = 0 };
            Raise("host_offset", listener, seconds, OffsetText(listener), holds: Math.Abs(offset) >= Resolution(listener));
        }

        if (!judged.IsTooLate && listener.RowsTooLate >= NotableRows)
        {
            judged.IsTooLate = true;
            FormattableString delay = $"{listener.Delay.Seconds:0.0} s late, and are skipped after {Lateness.MostSeconds} s";
            Raise("rows_too_late", listener, seconds, $"rows from {Name(listener)} come up to {delay}; check its network and its clock");
        }

        if (suspect.IsTooLate)
        {
            notices.Faults.Of("rows_too_late", listener.Id).Set(listener.Delay.Seconds > Lateness.MostSeconds, seconds);
        }

        if (judged == default)
        {
            suspects.Remove(listener.Id);
        }
        else if (raised <= MostNotices)
        {
            suspects[listener.Id] = judged;
        }
    }

    private FormattableString OffsetText(Listener listener)
    {
        double offset = listener.HostOffsetSeconds;
        if (Math.Abs(offset) < Resolution(listener))
        {
            return $"the host of {Name(listener)} agrees with the others again";
        }

        string way = offset > 0 ? "ahead of" : "behind";
        string outcome = listener.IsTied && listener.Group.Members.Count > 1
            ? "the radios' counters time its rows instead"
            : "its rows are timed by when they come, which is less exact";
        return $"the host of {Name(listener)} is {Math.Abs(offset):0.00} s {way} the others; {outcome}. Set its clock, as with NTP";
    }

    private void Raise(string code, Listener listener, double seconds, FormattableString message, bool holds = true)
    {
        var fault = notices.Faults.Of(code, listener.Id);
        fault.Set(holds, seconds);
        if (++raised <= MostNotices)
        {
            notices.Raise(fault, code, seconds, message, anchorIndex(listener.Id) is >= 0 and var anchor ? [anchor] : []);
        }
        else
        {
            notices.Finding("many_hosts", $"further hosts are off or late; `inspect` and the anchors' health give the figures of each");
        }
    }

    private string Name(Listener listener)
    {
        string id = listener.Id.Length > LongestIdShown ? $"{listener.Id[..LongestIdShown]}…" : listener.Id;
        return $"{(anchorIndex(listener.Id) >= 0 ? "anchor" : "listener")} '{id}'";
    }
}
