using System.Runtime.InteropServices;

namespace PulseFix.Clocks;

/// <summary>Takes the observations of one packet of a tag, and may reorder them.</summary>
internal delegate void PacketSink(Span<Observation> arrivals);

/// <summary>An agent that sends, as the clocks see it: which packets it has sent lately, and somewhere to deliver them.</summary>
/// <remarks>
/// No one knows when a packet left, so its pseudoranges share an offset of their own, and any value serves for it. The one chosen makes the
/// median anchor read as it did last time. Successive packets can then be compared, as a cold start and the audit of the site do, and the
/// map has had no say in it.
/// </remarks>
internal sealed class TagRadio(PacketSink deliver)
{
    /// <summary>Covers the longest wait for a packet's rows at 30 packets a second, and is far from where 8-bit numbers repeat.</summary>
    private const int NumbersKept = 8;

    /// <summary>A number that comes again after this long is that of a new packet, from a tag that has restarted.</summary>
    private const double LatestRowSeconds = 1;

    /// <summary>An anchor that missed more packets than this was out of range, as for an agent that listens.</summary>
    private const int LongestLoss = 16;

    private readonly (long? Number, double Seconds)[] closed = new (long?, double)[NumbersKept];
    private readonly List<(int Anchor, double Metres, long Packet)> latest = [];
    private long packetsClosed, packetsDelivered;
    private double deliveredSeconds = double.NegativeInfinity;

    /// <summary>Its packets whose rows are still being gathered, oldest first.</summary>
    public List<Packet> Open { get; } = [];

    /// <summary>The neighbourhood on whose time its last packet was read.</summary>
    public int TimeBase { get; set; }

    /// <summary>Notes that no more rows are taken for its oldest packet.</summary>
    public void CloseOldest(double logSeconds)
    {
        closed[packetsClosed++ % NumbersKept] = (Open[0].Number, logSeconds);
        Open.RemoveAt(0);
    }

    public bool HasClosed(long number, double logSeconds)
    {
        foreach (var packet in closed)
        {
            if (packet.Number == number && logSeconds - packet.Seconds < LatestRowSeconds)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Passes a packet on, unless it is no newer than the last. One stamp alone says only when the packet left.</summary>
    public void Deliver(Span<Observation> arrivals)
    {
        if (arrivals.Length < 2 || arrivals[0].OwnSeconds <= deliveredSeconds)
        {
            return;
        }

        double gap = packetsDelivered == 0 ? 0 : arrivals[0].OwnSeconds - deliveredSeconds;
        deliveredSeconds = arrivals[0].OwnSeconds;
        packetsDelivered++;
        double offset = Offset(arrivals);
        foreach (ref var arrival in arrivals)
        {
            double metres = arrival.PseudorangeMetres!.Value - offset;
            arrival = arrival with { PseudorangeMetres = metres, Missed = Remember(arrival.Anchor, metres), GapSeconds = gap };
        }

        deliver(arrivals);
    }

    /// <summary>The median change since each anchor's last packet; 0 if none has heard one lately.</summary>
    private double Offset(ReadOnlySpan<Observation> arrivals)
    {
        Span<double> changes = stackalloc double[arrivals.Length];
        int count = 0;
        foreach (var arrival in arrivals)
        {
            if (IndexOf(arrival.Anchor) is >= 0 and var index)
            {
                changes[count++] = arrival.PseudorangeMetres!.Value - latest[index].Metres;
            }
        }

        changes[..count].Sort();
        return count == 0 ? 0 : (changes[(count - 1) / 2] + changes[count / 2]) / 2;
    }

    /// <summary>Keeps an anchor's pseudorange, and says how many packets it missed before this one.</summary>
    private int Remember(int anchor, double metres)
    {
        int index = IndexOf(anchor);
        int missed = index < 0 ? 0 : (int)(packetsDelivered - latest[index].Packet - 1);
        if (index >= 0)
        {
            latest.RemoveAt(index);
        }

        latest.Add((anchor, metres, packetsDelivered));
        while (packetsDelivered - latest[0].Packet > LongestLoss)
        {
            latest.RemoveAt(0);
        }

        return missed;
    }

    private int IndexOf(int anchor)
    {
        var all = CollectionsMarshal.AsSpan(latest);
        for (int i = 0; i < all.Length; i++)
        {
            if (all[i].Anchor == anchor)
            {
                return i;
            }
        }

        return -1;
    }
}
