namespace PulseFix.Hosts;

/// <summary>The listeners and the senders of a feed. Their number is bounded, and those that fall silent are forgotten.</summary>
/// <param name="site">The anchors, and how the counters count.</param>
/// <param name="mostNodes">How many of each are kept. Further ones are all taken as one.</param>
internal sealed class Roster(Site site, int mostNodes)
{
    private readonly Dictionary<string, Listener> listeners = new(StringComparer.Ordinal);
    private readonly Dictionary<string, RecentPackets> senders = new(StringComparer.Ordinal);
    private (string? Id, Listener Listener) lastListener;
    private (string? Id, RecentPackets Packets) lastSender;

    public Dictionary<string, Listener>.ValueCollection Listeners => listeners.Values;

    /// <summary>How many reviews there have been.</summary>
    public long Reviews { get; set; }

    /// <summary>A listener whose group keeps the site's time: the first, until a review finds the majority.</summary>
    public Listener? Reference { get; set; }

    public Listener? this[string id] => listeners.GetValueOrDefault(id);

    /// <summary>The listener, which may be a new one; null if there are too many.</summary>
    public Listener? Hear(string id)
    {
        if (!ReferenceEquals(id, lastListener.Id))
        {
            if (!listeners.TryGetValue(id, out var listener))
            {
                if (listeners.Count == mostNodes)
                {
                    return null;
                }

                listeners[id] = listener = new(id, isAgent: site.IndexOf(id) < 0, site.Radio);
                Reference ??= listener;
            }

            lastListener = (id, listener);
        }

        lastListener.Listener.HeardAt = Reviews;
        return lastListener.Listener;
    }

    /// <summary>A sender's packets; null if there are too many senders.</summary>
    public RecentPackets? PacketsOf(string id)
    {
        if (!ReferenceEquals(id, lastSender.Id))
        {
            if (!senders.TryGetValue(id, out var packets))
            {
                if (senders.Count == mostNodes)
                {
                    return null;
                }

                senders[id] = packets = new();
            }

            lastSender = (id, packets);
        }

        lastSender.Packets.HeardAt = Reviews;
        return lastSender.Packets;
    }

    /// <summary>
    /// Forms the groups afresh from the packets that were shared since the last call, and forgets who has been silent since.
    /// </summary>
    /// <param name="since">The number of the review at the last call.</param>
    public void Regroup(long since)
    {
        foreach (var group in Listeners.Select(listener => listener.Group).Where(group => group.Members.Count > 1).Distinct().ToList())
        {
            group.Split();
        }

        foreach (var (id, listener) in listeners)
        {
            listener.ForgetPeers();
            listener.Delay.Age();
            if (listener.HeardAt < since)
            {
                listeners.Remove(id);
            }
        }

        foreach (var (id, packets) in senders)
        {
            if (packets.HeardAt < since)
            {
                senders.Remove(id);
            }
        }

        lastListener = default;
        lastSender = default;
    }
}
