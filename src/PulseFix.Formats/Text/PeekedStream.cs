namespace PulseFix.Formats;

/// <summary>Shows the first bytes of a stream that cannot seek, and still delivers them. It leaves that stream open.</summary>
internal sealed class PeekedStream : ForwardStream
{
    /// <summary>Enough for any signature, and less than any header that a live feed could begin with.</summary>
    private const int HeadBytes = 16;

    private readonly Stream source;
    private readonly byte[] head = new byte[HeadBytes];
    private readonly int headLength;

    public PeekedStream(Stream source)
    {
        this.source = source;
        headLength = source.ReadAtLeast(head, HeadBytes, throwOnEndOfStream: false);
    }

    public ReadOnlySpan<byte> Head => head.AsSpan(0, headLength);

    public long BytesRead { get; private set; }

    /// <summary>The last four bytes read, as a little-endian number.</summary>
    public uint Tail { get; private set; }

    /// <summary>How many of the last bytes read are NUL.</summary>
    public long TrailingZeros { get; private set; }

    public override int Read(Span<byte> buffer)
    {
        int count;
        if (BytesRead < headLength)
        {
            count = Math.Min(buffer.Length, headLength - (int)BytesRead);
            Head.Slice((int)BytesRead, count).CopyTo(buffer);
        }
        else
        {
            count = source.Read(buffer);
        }

        foreach (byte value in buffer[Math.Max(0, count - sizeof(uint))..count])
        {
            Tail = (Tail >> 8) | ((uint)value << 24);
        }

        int last = buffer[..count].LastIndexOfAnyExcept((byte)0);
        TrailingZeros = last < 0 ? TrailingZeros + count : count - 1 - last;
        BytesRead += count;
        return count;
    }
}
