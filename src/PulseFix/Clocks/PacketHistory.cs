namespace PulseFix.Clocks;

/// <summary>One anchor's latest packets, so that a stamp which is relayed late finds the packet that it belongs to.</summary>
internal sealed class PacketHistory(int sender)
{
    /// <summary>Deeper than any relay is late, and well short of the 128 at which Bitcraze's sequence numbers repeat.</summary>
    private const int Depth = 16;

    /// <summary>A larger step in the sequence numbers is a wrap or a restart, not a loss.</summary>
    private const int LongestCountedGap = 15;

    private readonly Packet?[] ring = new Packet?[Depth];
    private int newest;

    public Packet? Newest => ring[newest];

    /// <summary>The latest packet that fits whichever of the two are known.</summary>
    public Packet? Find(long? number, long? rawTxTicks)
    {
        for (int age = 0; age < Depth && ring[(newest - age) & (Depth - 1)] is { } packet; age++)
        {
            if (rawTxTicks is not null && packet.RawTxTicks is not null
                ? rawTxTicks == packet.RawTxTicks
                : number is not null && number == packet.Number && (rawTxTicks is null || age == 0))
            {
                return packet;
            }
        }

        return null;
    }

    public Packet Add(long serial, long? number, long time)
    {
        long ordinal = (Newest?.Ordinal ?? 0) + (number - Newest?.Number is > 0 and <= LongestCountedGap and var step ? step : 1);
        newest = (newest + 1) & (Depth - 1);
        var packet = ring[newest] ??= new(sender);
        packet.Reuse(serial, ordinal, number, time);
        return packet;
    }
}
