namespace PulseFix.Clocks;

/// <summary>Finds the packet that a row belongs to, by its number or its TX stamp, or opens a new one.</summary>
internal sealed class PacketMatcher(int anchors, Timeline timeline, HostClock host, StampReader reader, TagPackets tags)
{
    private readonly PacketHistory[] histories = [.. Enumerable.Range(0, anchors).Select(anchor => new PacketHistory(anchor))];

    /// <summary>How many packets there have been, from all senders.</summary>
    public long Serial { get; private set; }

    public long PacketsSent(int anchor) => histories[anchor].Newest?.Ordinal ?? 0;

    /// <summary>The row's packet, which may be a new one; null if the row is a repeat or cannot be placed.</summary>
    public Packet? Match(in Reception row, int sender, long? txTicks, in Stamp stamp)
    {
        var history = histories[sender];
        var packet = history.Find(row.Packet, txTicks);
        var heard = stamp.Agent is null ? packet?.OverheardBy(stamp.Counter) : null;
        bool numberReused = packet is not null && (txTicks is null || packet.RawTxTicks is null)
            && (heard is not null ? heard.Value.Raw != stamp.Raw : packet != history.Newest && timeline.IsAfter(packet, stamp));
        if (packet is not null && !numberReused)
        {
            return heard is null ? packet : null;
        }

        // A stamp that was cut short for relaying may be several wraps old, and only its packet can say how many.
        if (stamp.Agent is null && reader.IsRelayed(row))
        {
            return null;
        }

        long? logged = Logged(row);
        packet = history.Add(++Serial, row.Packet, logged ?? timeline.Now);
        packet.LiesAhead = logged is null;
        return packet;
    }

    /// <summary>Gives an anchor's packet the TX stamp that a row has brought.</summary>
    public void Name(Packet packet, long rawTxTicks) => histories[packet.Sender].Name(packet, rawTxTicks);

    /// <summary>Finds or opens the packet of a row from a tag.</summary>
    public Packet? MatchFromTag(in Reception row, TagRadio tag, in Stamp stamp)
    {
        if (tags.Find(tag, row.Packet!.Value) is { } known)
        {
            return known.OverheardBy(stamp.Counter) is null ? known : null;
        }

        long? logged = Logged(row);
        var packet = tags.Open(tag, ++Serial, row.Packet.Value, logged ?? timeline.Now, row.TimeSeconds ?? host.ToSeconds(timeline.Now));
        packet?.LiesAhead = logged is null;
        return packet;
    }

    /// <summary>The host's clock says where to look for a new packet. Without one, it is likelier to lie ahead than behind.</summary>
    private long? Logged(in Reception row) => row.TimeSeconds is { } seconds && host.IsTied ? host.ToTicks(seconds) : null;
}
