using System.Buffers;
using System.Text;

namespace PulseFix.Formats;

/// <summary>
/// The formats with one packet a line: the sniffer's serial text, <c>From 02 to ff @0123456789: 30…</c>, and its host script's text,
/// <c>@0123456789 from 2 to 255: 30…</c>, and CSV, <c>0x0123456789, 2, 255, 30…</c>.
/// </summary>
internal sealed class SnifferLines(LocoDecoder packets, RowTally tally)
{
    /// <summary>No TDoA payload is shorter and no stamp is as long, which tells the script's CSV from other tables.</summary>
    private const int ShortestPayloadBytes = 7;

    private const int TextWords = 6;

    private readonly Fields fields = new();
    private readonly byte[] payload = new byte[SnifferPacket.MaxPayloadBytes];

    /// <summary>Whether any line has been a packet.</summary>
    public bool HasRead { get; private set; }

    public bool Recognizes(in Line line) =>
        TryParse(line, out var packet) && (packet.Payload.Length >= ShortestPayloadBytes || line.Text.Contains((byte)'@'));

    public void Decode(in Line line, IMeasurementSink sink)
    {
        if (TryParse(line, out var packet))
        {
            HasRead = true;
            packets.Decode(packet, sink);
        }
        else
        {
            tally.RejectStray(line, $"{TextEncoding.Quote(line.Text)} is not a sniffer's packet");
        }
    }

    private bool TryParse(scoped in Line line, out SnifferPacket packet)
    {
        packet = default;
        if (!TrySplitText(line.Text, out long ticks, out long sender, out var hex)
            && !TrySplitCsv(line.Text, out ticks, out sender, out hex))
        {
            return false;
        }

        if (sender is < 0 or > byte.MaxValue || ticks >>> SnifferPacket.StampBits != 0
            || Convert.FromHexString(hex, payload, out _, out int length) != OperationStatus.Done)
        {
            return false;
        }

        // Between binary frames, lines have no numbers.
        long? number = line.Number > 0 ? line.Number : null;
        packet = new() { RxTicks = ticks, Sender = (byte)sender, Payload = payload.AsSpan(0, length), LineNumber = number };
        return true;
    }

    /// <summary>A terminal program may have put its own time before each line, so the words are counted from the end.</summary>
    private bool TrySplitText(scoped ReadOnlySpan<byte> text, out long ticks, out long sender, out ReadOnlySpan<byte> hex)
    {
        ticks = 0;
        sender = 0;
        int first = text.Contains((byte)'@') && fields.Split(text, (byte)' ') ? fields.Count - TextWords : -1;
        hex = first < 0 ? [] : fields[fields.Count - 1];
        if (first >= 0 && fields[first] is [(byte)'@', .. var leadingStamp])
        {
            return NumberText.TryReadHex(leadingStamp, out ticks) && NumberText.TryReadDigits(fields[first + 2], out sender);
        }

        return first >= 0
            && Ascii.EqualsIgnoreCase(fields[first], "From"u8)
            && NumberText.TryReadHex(fields[first + 1], out sender)
            && fields[first + 4] is [(byte)'@', .. var stamp, (byte)':']
            && NumberText.TryReadHex(stamp, out ticks);
    }

    private bool TrySplitCsv(scoped ReadOnlySpan<byte> text, out long ticks, out long sender, out ReadOnlySpan<byte> hex)
    {
        ticks = 0;
        sender = 0;
        bool isSplit = text.IndexOfAny(",;\t"u8) is >= 0 and var at && fields.Split(text, text[at]);
        hex = isSplit ? fields[3] : [];
        return !hex.IsEmpty
            && NumberText.HasHexPrefix(fields[0])
            && NumberText.TryReadHex(fields[0], out ticks)
            && NumberText.TryReadDigits(fields[1], out sender);
    }
}
