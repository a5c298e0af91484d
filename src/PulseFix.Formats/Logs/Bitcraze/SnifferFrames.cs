using System.Text.Unicode;
using static System.Buffers.Binary.BinaryPrimitives;

namespace PulseFix.Formats;

/// <summary>
/// A sniffer's serial binary: 0xBC, a 5-byte stamp, source, destination, the payload's length, the payload, and the length again. The
/// first byte may occur anywhere, so it is the repeated length that finds the frames in a stream joined in mid-packet. Lines of
/// text may stand between the frames, as a sniffer speaks text until it is told otherwise, and again once it has lost its power.
/// </summary>
internal sealed class SnifferFrames(LocoDecoder packets, SnifferLines lines, RowTally tally)
{
    private const byte Start = 0xBC;
    private const int SourceAt = 6;
    private const int LengthAt = 8;
    private const int PayloadAt = 10;
    private const int Unfinished = 0;
    private const int NoFrame = -1;

    /// <summary>The longest payload in hexadecimal, with room for the words before it.</summary>
    private const int LongestLine = (2 * SnifferPacket.MaxPayloadBytes) + 128;

    private readonly SkippedBytes skipped = new(tally);
    private bool isAtLineStart = true;
    private bool hasJustRead = true;

    /// <summary>Whether any frame has been read.</summary>
    public bool HasRead { get; private set; }

    /// <summary>Whether what was read as a line of text is rather the start of binary data.</summary>
    public static bool MayBeginIn(in Line line) => line.Text.Contains(Start) && !Utf8.IsValid(line.Text);

    /// <summary>Text never passes this test, since the high byte of any length is a control character.</summary>
    public static bool HoldsFrame(ReadOnlySpan<byte> bytes)
    {
        for (; bytes.IndexOf(Start) is >= 0 and var at; bytes = bytes[(at + 1)..])
        {
            // A length repeats by chance now and then, so it also takes a TDoA packet, or a second frame straight after.
            if (Measure(bytes[at..]) is > 0 and var length
                && (bytes[at + PayloadAt] is LocoPayload.Tdoa2 or LocoPayload.Tdoa3 || Measure(bytes[(at + length)..]) > 0))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Decodes the next packet. False at the end of the input.</summary>
    public bool ReadNext(TextInput input, IMeasurementSink sink)
    {
        while (!input.Buffered.IsEmpty || input.Fill())
        {
            int length = input.Buffered[0] == Start ? Measure(input.Buffered) : MeasureLine(input.Buffered);
            if (length > 0)
            {
                skipped.EndRun(input, "between two packets are no packet", length);
                Decode(input.Buffered[..length], sink);
                input.Skip(length);
                isAtLineStart = true;
                hasJustRead = true;
                return true;
            }

            if (length == NoFrame || !input.Fill())
            {
                PassByte(input);
            }
        }

        skipped.EndRun(input, "at the end are no whole packet");
        return false;
    }

    /// <summary>The length of the frame that begins here, or why there is none.</summary>
    private static int Measure(ReadOnlySpan<byte> bytes)
    {
        if (bytes is not [Start, ..] || bytes.Length < PayloadAt)
        {
            return bytes is [Start, ..] ? Unfinished : NoFrame;
        }

        int payloadBytes = ReadUInt16LittleEndian(bytes[LengthAt..]);
        int frameBytes = PayloadAt + payloadBytes + sizeof(ushort);
        if (payloadBytes is 0 or > SnifferPacket.MaxPayloadBytes)
        {
            return NoFrame;
        }

        if (bytes.Length < frameBytes)
        {
            return Unfinished;
        }

        return ReadUInt16LittleEndian(bytes[(PayloadAt + payloadBytes)..]) == payloadBytes ? frameBytes : NoFrame;
    }

    /// <summary>The length of the packet in text that begins here, without its line end, or why there is none.</summary>
    private int MeasureLine(ReadOnlySpan<byte> bytes)
    {
        if (!isAtLineStart && bytes[0] != 'F')
        {
            return NoFrame;
        }

        int length = bytes[..Math.Min(bytes.Length, LongestLine)].IndexOfAnyExceptInRange((byte)' ', (byte)'~');
        if (length < 0)
        {
            return bytes.Length < LongestLine ? Unfinished : NoFrame;
        }

        return bytes[length] is (byte)'\r' or (byte)'\n' && lines.Recognizes(new Line(bytes[..length], 0)) ? length : NoFrame;
    }

    /// <summary>The line end behind a packet belongs to it. Any other byte is lost.</summary>
    private void PassByte(TextInput input)
    {
        isAtLineStart = input.Buffered[0] is (byte)'\r' or (byte)'\n';
        hasJustRead &= isAtLineStart;
        if (hasJustRead)
        {
            input.Skip(1);
        }
        else
        {
            skipped.Skip(input);
        }
    }

    private void Decode(ReadOnlySpan<byte> packet, IMeasurementSink sink)
    {
        if (packet[0] != Start)
        {
            lines.Decode(new Line(packet, 0), sink);
            return;
        }

        HasRead = true;
        packets.Decode(
            new SnifferPacket
            {
                RxTicks = ReadInt64LittleEndian(packet[1..]) & ((1L << SnifferPacket.StampBits) - 1),
                Sender = packet[SourceAt],
                Payload = packet[PayloadAt..^sizeof(ushort)],
            },
            sink);
    }
}
