using System.Buffers;
using System.Text;

namespace PulseFix.Formats;

/// <summary>
/// The two formats with one packet a line: the sniffer's serial text, <c>From 02 to ff @487720c8e8: 300c…</c>, and the CSV of its host
/// script, <c>0x487720c8e8, 2, 255, 300c…</c>.
/// </summary>
internal sealed class SnifferLines(LocoDecoder packets, RowTally tally)
{
    /// <summary>No TDoA payload is shorter, and no number in a table of stamps is as long.</summary>
    private const int ShortestPayloadDigits = 14;

    private readonly Fields fields = new();
    private readonly byte[] payload = new byte[SnifferPacket.MaxPayloadBytes];

    public bool Recognizes(in Line line) => TryParse(line, out var packet) && 2 * packet.Payload.Length >= ShortestPayloadDigits;

    public void Decode(in Line line, IMeasurementSink sink)
    {
        if (TryParse(line, out var packet))
        {
            packets.Decode(packet, sink);
        }
        else
        {
            tally.Reject(line.IsWhole ? $"{TextEncoding.Quote(line.Text)} is not a sniffer's packet" : "the last line is cut off", line.Number);
        }
    }

    private bool TryParse(scoped in Line line, out SnifferPacket packet)
    {
        packet = default;
        if (!TrySplitText(line.Text, out long ticks, out long sender, out var hex) && !TrySplitCsv(line.Text, out ticks, out sender, out hex))
        {
            return false;
        }

        if (sender is < 0 or > byte.MaxValue || ticks >>> SnifferPacket.StampBits != 0
            || Convert.FromHexString(hex, payload, out _, out int length) != OperationStatus.Done)
        {
            return false;
        }

        packet = new SnifferPacket { RxTicks = ticks, Sender = (byte)sender, Payload = payload.AsSpan(0, length), LineNumber = line.Number };
        return true;
    }

    /// <summary>A terminal program may have put its own time before each line, so the words are counted from the end.</summary>
    private bool TrySplitText(scoped ReadOnlySpan<byte> text, out long ticks, out long sender, out ReadOnlySpan<byte> hex)
    {
        (ticks, sender) = (0, 0);
        int first = text.Contains((byte)'@') && fields.Split(text, (byte)' ') ? fields.Count - 6 : -1;
        hex = first < 0 ? [] : fields[first + 5];
        return first >= 0
            && Ascii.EqualsIgnoreCase(fields[first], "From"u8)
            && NumberText.TryReadHex(fields[first + 1], out sender)
            && fields[first + 4] is [(byte)'@', .. var stamp, (byte)':']
            && NumberText.TryReadHex(stamp, out ticks);
    }

    private bool TrySplitCsv(scoped ReadOnlySpan<byte> text, out long ticks, out long sender, out ReadOnlySpan<byte> hex)
    {
        (ticks, sender) = (0, 0);
        bool isSplit = text.IndexOfAny(",;\t"u8) is >= 0 and var at && fields.Split(text, text[at]) && fields.IsEmptyFrom(4);

        // Python 3 prints bytes as b'...'.
        hex = !isSplit ? [] : fields[3] is [(byte)'b', (byte)'\'', .. var inner, (byte)'\''] ? inner : fields[3];
        return !hex.IsEmpty
            && NumberText.HasHexPrefix(fields[0])
            && NumberText.TryReadHex(fields[0], out ticks)
            && NumberText.TryReadDigits(fields[1], out sender);
    }
}
