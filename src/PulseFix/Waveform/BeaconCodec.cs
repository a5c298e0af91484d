using System.Numerics;
using System.Text;

namespace PulseFix.Waveform;

/// <summary>
/// Turns beacons into payload bits and back. Every bit costs a symbol of air time, so each field is only as wide as the site needs:
/// version, sender, sequence, TX stamp, a few slots of (anchor, sequence, age), data length, data, CRC-32C.
/// </summary>
internal sealed class BeaconCodec
{
    public const int SequenceModulus = 1 << SequenceBits;

    private const int Version = 1;
    private const int VersionBits = 3;
    private const int SequenceBits = 7;
    private const int CrcBits = 32;

    /// <summary>Three slots tie each clock to about six others in every burst. With more anchors than that, they take turns.</summary>
    private const int MaxHeardSlots = 3;

    /// <summary>An overheard stamp is sent as its age. One older than a second would say little about a wandering crystal.</summary>
    private const double AgeRangeSeconds = 1;

    private readonly int anchorCount;
    private readonly int anchorBits;
    private readonly int stampBits;
    private readonly int ageBits;
    private readonly int dataBytes;
    private readonly int lengthBits;

    public BeaconCodec(Site site)
    {
        anchorCount = site.Anchors.Count;
        anchorBits = BitsFor(anchorCount - 1);
        stampBits = site.Radio.CounterBits;
        ageBits = Math.Min(stampBits, BitsFor((long)(AgeRangeSeconds * site.Radio.TickRateHz)));
        dataBytes = site.Waveform.DataBytes;
        lengthBits = BitsFor(dataBytes);
        HeardSlots = Math.Min(MaxHeardSlots, anchorCount - 1);
        BitCount = VersionBits + anchorBits + SequenceBits + stampBits + (HeardSlots * (anchorBits + SequenceBits + ageBits))
            + lengthBits + (8 * dataBytes) + CrcBits;
    }

    /// <summary>The length of every beacon of the site.</summary>
    public int BitCount { get; }

    /// <summary>How many overheard beacons one beacon can report.</summary>
    public int HeardSlots { get; }

    /// <summary>Whether an overheard stamp is recent enough for a beacon that leaves at this tick.</summary>
    public bool CanReport(HeardBeacon heard, long txTicks) => Age(heard, txTicks) <= Mask(ageBits);

    public string Encode(Beacon beacon)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(beacon.Heard.Count, HeardSlots);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(beacon.Data.Length, dataBytes);
        var bits = new StringBuilder(BitCount)
            .AppendBits(Version, VersionBits)
            .AppendBits(beacon.Sender, anchorBits)
            .AppendBits(beacon.Sequence, SequenceBits)
            .AppendBits(beacon.TxTicks, stampBits);
        for (int slot = 0; slot < HeardSlots; slot++)
        {
            // No anchor hears itself, so its own number marks an empty slot.
            var heard = slot < beacon.Heard.Count ? beacon.Heard[slot] : new(beacon.Sender, 0, beacon.TxTicks);
            long age = Age(heard, beacon.TxTicks);
            ArgumentOutOfRangeException.ThrowIfGreaterThan(age, Mask(ageBits));
            bits.AppendBits(heard.Anchor, anchorBits).AppendBits(heard.Sequence, SequenceBits).AppendBits(age, ageBits);
        }

        bits.AppendBits(beacon.Data.Length, lengthBits)
            .Append(BitText.FromBytes(beacon.Data.Span))
            .Append('0', 8 * (dataBytes - beacon.Data.Length));
        return bits.AppendBits(Crc(bits.ToString()), CrcBits).ToString();
    }

    /// <summary>The beacon, or null if the bits fail their CRC or are no beacon of this version and site.</summary>
    public Beacon? Decode(ReadOnlySpan<char> bits)
    {
        if (bits.Length != BitCount || !PassesCrc(bits) || BitText.Take(ref bits, VersionBits) != Version)
        {
            return null;
        }

        int sender = (int)BitText.Take(ref bits, anchorBits);
        int sequence = (int)BitText.Take(ref bits, SequenceBits);
        long txTicks = BitText.Take(ref bits, stampBits);
        var heard = new List<HeardBeacon>(HeardSlots);
        for (int slot = 0; slot < HeardSlots; slot++)
        {
            int anchor = (int)BitText.Take(ref bits, anchorBits);
            int heardSequence = (int)BitText.Take(ref bits, SequenceBits);
            long age = BitText.Take(ref bits, ageBits);
            if (anchor != sender)
            {
                heard.Add(new(anchor, heardSequence, (txTicks - age) & Mask(stampBits)));
            }
        }

        int length = (int)BitText.Take(ref bits, lengthBits);
        return sender < anchorCount && length <= dataBytes && heard.TrueForAll(entry => entry.Anchor < anchorCount)
            ? new(sender, sequence, txTicks, heard, BitText.ToBytes(bits[..(8 * length)]))
            : null;
    }

    /// <summary>CRC-32C of the bits as bytes, the last one filled up with zeros.</summary>
    public static uint Crc(ReadOnlySpan<char> bits)
    {
        uint crc = uint.MaxValue;
        while (!bits.IsEmpty)
        {
            int width = Math.Min(8, bits.Length);
            crc = BitOperations.Crc32C(crc, (byte)(BitText.Take(ref bits, width) << (8 - width)));
        }

        return ~crc;
    }

    private long Age(HeardBeacon heard, long txTicks) => (txTicks - heard.RxTicks) & Mask(stampBits);

    private static bool PassesCrc(ReadOnlySpan<char> bits)
    {
        var sent = bits[^CrcBits..];
        return BitText.Take(ref sent, CrcBits) == Crc(bits[..^CrcBits]);
    }

    private static int BitsFor(long largest) => 64 - BitOperations.LeadingZeroCount((ulong)largest);

    private static long Mask(int bits) => (long)((1UL << bits) - 1);
}
