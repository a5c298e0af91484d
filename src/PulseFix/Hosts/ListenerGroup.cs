namespace PulseFix.Hosts;

/// <summary>
/// Listeners that share packets, directly or through others, so that their counters tell one time to within microseconds.
/// </summary>
internal sealed class ListenerGroup(Listener first)
{
    public List<Listener> Members { get; } = [first];

    /// <summary>The time of its newest packet, on the clock of the fixes.</summary>
    public double NewestSeconds { get; set; } = double.NegativeInfinity;

    /// <summary>How far that was ahead of the site's newest when it came.</summary>
    public double LeadSeconds { get; set; }

    /// <summary>In how many reviews it has taken part, and the number of the last.</summary>
    public (int Count, long Last) Reviews { get; set; } = (0, -1);

    /// <summary>For how many reviews in a row its time has been too far from the site's to be only late.</summary>
    public int ReviewsAstray { get; set; }

    /// <summary>
    /// Whether its counters keep pace with its hosts. If not, one of the two is in the wrong unit, and no row is dated anew.
    /// </summary>
    public bool KeepsPace { get; set; } = true;

    /// <summary>If its rows are stamped as they arrive, how far most hosts' times then lead its newest packet; else null.</summary>
    public double? ArrivalLeadSeconds { get; set; }

    private (bool, int) Standing => (Reviews.Count > 0, Members.Count);

    /// <summary>Makes one group of two. A new one takes the time of one that has been reviewed, and else the smaller that of the larger.</summary>
    /// <param name="other">The other group.</param>
    /// <param name="aheadSeconds">How far its time is ahead of this one's.</param>
    public void Join(ListenerGroup other, double aheadSeconds)
    {
        if (Standing.CompareTo(other.Standing) > 0)
        {
            other.Join(this, -aheadSeconds);
            return;
        }

        Move(aheadSeconds);
        Members.ForEach(other.Add);
    }

    /// <summary>Takes a listener in as it is.</summary>
    public void Add(Listener listener)
    {
        Members.Add(listener);
        listener.Group = this;
    }

    /// <summary>Gives a member a group of its own, with the same time.</summary>
    public void Release(Listener listener)
    {
        if (Members.Count > 1)
        {
            Members.Remove(listener);
            listener.Group = new(listener) { NewestSeconds = NewestSeconds, KeepsPace = KeepsPace };
        }
    }

    /// <summary>Parts the members that no longer share packets, since their counters drift apart from then on.</summary>
    public void Split()
    {
        foreach (var part in Members.GroupBy(member => member.Root).OrderByDescending(part => part.Count()).Skip(1).ToList())
        {
            var head = part.First();
            Release(head);
            foreach (var member in part.Skip(1))
            {
                Members.Remove(member);
                head.Group.Add(member);
            }
        }
    }

    public void Move(double seconds)
    {
        NewestSeconds += seconds;
        LeadSeconds += seconds;
        foreach (var member in Members)
        {
            member.Shift += seconds;
        }
    }
}
