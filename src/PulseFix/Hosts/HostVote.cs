using System.Runtime.InteropServices;

namespace PulseFix.Hosts;

/// <summary>
/// Chooses the clock of the fixes. Counters tell intervals only, so each group takes the time on which most of its hosts agree. Groups
/// share no packets, but their rows come together: one whose time is further from the others' than rows are late is moved to theirs.
/// </summary>
internal sealed class HostVote(Roster roster)
{
    /// <summary>Hosts that NTP keeps over Wi-Fi agree to within this, and so do the estimates from queued rows.</summary>
    private const double LooseSeconds = 0.06;

    /// <summary>Delays do not agree this well by chance, so such hosts stamp rows at the radio, by one clock.</summary>
    private const double TightSeconds = 0.004;

    /// <summary>Midway between the lateness that a feed is allowed and the most that is waited for.</summary>
    private const double AstraySeconds = 0.75;

    /// <summary>A listener that has been silent for more reviews than this has no vote.</summary>
    private const int SilentReviews = 8;

    /// <summary>A new group may be about to join another, and a stray one may be catching up. Both are given this many reviews.</summary>
    private const int PatienceReviews = 3;

    private readonly List<(ListenerGroup Group, double? Offset)> groups = [];
    private readonly List<Vote> atRadio = [], onArrival = [], leads = [];

    /// <summary>How many listeners have been heard lately.</summary>
    public int Voters { get; private set; }

    /// <summary>Moves each group that has been heard since the last review to its time.</summary>
    public void Review()
    {
        bool isFirst = roster.Reviews == 0;
        groups.Clear();
        leads.Clear();
        Voters = 0;
        foreach (var listener in roster.Listeners)
        {
            Voters += HasVote(listener) ? 1 : 0;
            if (listener.HeardAt == roster.Reviews && listener.Group is var group && group.Reviews.Last != roster.Reviews)
            {
                group.Reviews = (isFirst ? PatienceReviews + 1 : Math.Min(group.Reviews.Count + 1, int.MaxValue - 1), roster.Reviews);
                Poll(group, isFirst);
            }
        }

        var agreed = Densest(Sorted(leads), 2 * AstraySeconds, isFirst ? Median(leads) : 0);
        if (!agreed.IsEmpty)
        {
            var middle = agreed[agreed.Length / 2];
            roster.Reference = middle.Listener;
            foreach (var (group, offset) in groups)
            {
                Steer(group, offset, middle.Seconds, isFirst);
            }
        }

        roster.Reviews++;
    }

    private static Span<Vote> Sorted(List<Vote> votes)
    {
        var span = CollectionsMarshal.AsSpan(votes);
        span.Sort();
        return span;
    }

    private static double Median(List<Vote> sorted) => sorted.Count == 0 ? 0 : sorted[(sorted.Count - 1) / 2].Seconds;

    private static double Width(Span<Vote> votes) => votes[^1].Seconds - votes[0].Seconds;

    /// <summary>The most votes that lie within a width; of equals, those nearest to a value.</summary>
    private static Span<Vote> Densest(Span<Vote> sorted, double width, double near)
    {
        var best = sorted[..0];
        for (int first = 0, end = 0; first < sorted.Length; first++)
        {
            while (end < sorted.Length && sorted[end].Seconds - sorted[first].Seconds <= width)
            {
                end++;
            }

            var run = sorted[first..end];
            if (run.Length > best.Length || (run.Length == best.Length && Distance(run) < Distance(best)))
            {
                best = run;
            }
        }

        return best;

        double Distance(Span<Vote> votes) => Math.Abs(votes[votes.Length / 2].Seconds - near);
    }

    private static void Steer(ListenerGroup group, double? offset, double siteLead, bool isFirst)
    {
        double gap = siteLead - group.LeadSeconds;
        if (offset is { } byHosts && Math.Abs(gap - byHosts) <= AstraySeconds)
        {
            group.ReviewsAstray = 0;
            group.Move(group.Reviews.Count > PatienceReviews ? byHosts : 0);
        }
        else if (Math.Abs(gap) <= AstraySeconds)
        {
            group.ReviewsAstray = 0;
        }
        else if (isFirst || ++group.ReviewsAstray >= PatienceReviews)
        {
            group.Move(gap);
        }
    }

    private bool HasVote(Listener listener) => roster.Reviews - listener.HeardAt <= SilentReviews;

    private void Poll(ListenerGroup group, bool isFirst)
    {
        atRadio.Clear();
        onArrival.Clear();
        int pace = 0;
        foreach (var member in group.Members)
        {
            if (member.HasHost && HasVote(member))
            {
                pace += Math.Sign(member.Host.PaceCredit);
                atRadio.Add(new(member.RowOffsetSeconds, member));
                onArrival.Add(new(member.Host.OffsetOnArrival - member.Shift, member));
            }
        }

        group.KeepsPace = pace == 0 ? group.KeepsPace : pace > 0;
        if (!group.KeepsPace)
        {
            return;
        }

        double? offset = atRadio.Count == 0 ? null : AgreedOffset(group, isFirst);
        groups.Add((group, offset));
        foreach (var member in group.Members)
        {
            if (HasVote(member))
            {
                leads.Add(new(group.LeadSeconds + (offset ?? 0), member));
            }
        }
    }

    /// <summary>
    /// Hosts that stamp rows at the radio agree on when packets came. One that stamps all rows as they arrive agrees with itself on
    /// when rows came, and then its promptest listener is nearest to the truth. Where votes are even, the clock stays as it is.
    /// </summary>
    private double AgreedOffset(ListenerGroup group, bool isFirst)
    {
        var all = Sorted(atRadio);
        double near = isFirst ? Median(atRadio) : 0;
        var loose = Densest(all, LooseSeconds, near);
        var tight = Densest(loose, TightSeconds, near);
        group.ArrivalLeadSeconds = null;
        if (2 * tight.Length > all.Length && tight[0].Listener.Host.ScatterSeconds < TightSeconds)
        {
            return tight[tight.Length / 2].Seconds;
        }

        var arrived = Densest(Sorted(onArrival), LooseSeconds, near);
        bool agreesBetter = arrived.Length > loose.Length || (arrived.Length == loose.Length && Width(arrived) < Width(loose));
        if (!agreesBetter || 2 * arrived.Length <= all.Length)
        {
            var agreed = 3 * tight.Length > all.Length && tight.Length > 2 ? tight : loose;
            return agreed[agreed.Length / 2].Seconds;
        }

        double earliest = double.PositiveInfinity;
        foreach (var vote in arrived)
        {
            earliest = Math.Min(earliest, vote.Listener.RowOffsetSeconds);
        }

        group.ArrivalLeadSeconds = arrived[arrived.Length / 2].Seconds - earliest;
        return earliest;
    }

    private readonly record struct Vote(double Seconds, Listener Listener) : IComparable<Vote>
    {
        public int CompareTo(Vote other) => Seconds.CompareTo(other.Seconds);
    }
}
