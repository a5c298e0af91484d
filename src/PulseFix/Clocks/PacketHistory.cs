namespace PulseFix.Clocks;

/// <summary>One anchor's latest packets, so that a stamp which is relayed late finds the packet that it belongs to.</summary>
internal sealed class PacketHistory(int sender)
{
    /// <summary>Deeper than any relay is late, and well short of the 128 at which Bitcraze's sequence numbers repeat.</summary>
    private const int Depth = 16;

    /// <summary>A larger step in the sequence numbers is a wrap or a restart, not a loss.</summary>
    private const int LongestCountedGap = 15;

    private readonly Packet?[] ring = new Packet?[Depth];

    /// <summary>What names each packet, side by side, so that the search for a new one fetches none of the old.</summary>
    private readonly (long? Number, long? RawTxTicks)[] keys = new (long?, long?)[Depth];
    private int newest, count;

    public Packet? Newest => ring[newest];

    /// <summary>The latest packet that fits whichever of the two are known.</summary>
    public Packet? Find(long? number, long? rawTxTicks)
    {
        for (int age = 0; age < count; age++)
        {
            int at = (newest - age) & (Depth - 1);
            var key = keys[at];
            if (rawTxTicks is not null && key.RawTxTicks is not null
                ? rawTxTicks == key.RawTxTicks
                : number is not null && number == key.Number && (rawTxTicks is null || age == 0))
            {
                return ring[at];
            }
        }

        return null;
    }

    public Packet Add(long serial, long? number, long time)
    {
        long ordinal = (Newest?.Ordinal ?? 0) + (number - Newest?.Number is > 0 and <= LongestCountedGap and var step ? step : 1);
        int listeners = Newest?.Overheard.Count ?? 0;
        newest = (newest + 1) & (Depth - 1);
        var packet = ring[newest] ??= new(sender) { Overheard = { Capacity = listeners } };
        packet.Reuse(serial, ordinal, number, time);
        keys[newest] = (number, null);
        count = Math.Min(count + 1, Depth);
        return packet;
    }

    /// <summary>Gives one of its packets the TX stamp that a row has brought.</summary>
    public void Name(Packet packet, long rawTxTicks)
    {
        packet.RawTxTicks = rawTxTicks;
        keys[packet == Newest ? newest : Array.IndexOf(ring, packet)].RawTxTicks = rawTxTicks;
    }
}
