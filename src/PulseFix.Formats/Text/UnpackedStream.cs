using System.IO.Compression;

namespace PulseFix.Formats;

/// <summary>The content of a gzip stream, within the limits on its size.</summary>
internal sealed class UnpackedStream(PeekedStream packed, string name) : ForwardStream
{
    /// <summary>A read that meets damage gives nothing, so this bounds the good bytes that are lost with it.</summary>
    private const int StepBytes = 1 << 14;

    private readonly GZipStream gzip = new(packed, CompressionMode.Decompress, leaveOpen: true);
    private long unpackedBytes;

    /// <summary>Whether the stream ended at bytes that are no gzip data, or at a checksum that does not fit.</summary>
    public bool IsDamaged { get; private set; }

    /// <summary>
    /// What is wrong with the stream, once it has been read to its end. <see cref="GZipStream"/> does not tell of a cut, but a whole stream
    /// ends with the size of its last member, and the four bytes at a cut almost always make a larger number.
    /// </summary>
    public string? Fault => IsDamaged ? "damaged"
        : packed.TrailingZeros >= Filler.ShortestRun ? $"ended by about {packed.TrailingZeros} NUL bytes, so it may be cut off"
        : packed.Tail > unpackedBytes ? "cut off"
        : null;

    public Notice? CutOffNotice => Fault is null ? null : new("file_cut_off", $"{name}: the gzip data is {Fault}; {Outcome}");

    private string Outcome => IsDamaged
        ? $"only its first {unpackedBytes} bytes could be unpacked, and some of those may be wrong"
        : "what came before was read";

    public static bool IsGzip(ReadOnlySpan<byte> head) => head is [0x1F, 0x8B, 0x08, ..];

    public override int Read(Span<byte> buffer)
    {
        int count;
        try
        {
            count = IsDamaged ? 0 : gzip.Read(buffer[..Math.Min(buffer.Length, StepBytes)]);
        }
        catch (InvalidDataException)
        {
            IsDamaged = true;
            return unpackedBytes > 0 ? 0 : throw new InputException("the gzip data is damaged", name);
        }

        if (count == 0 && !IsDamaged && !buffer.IsEmpty)
        {
            // The unpacking stops at bytes that begin no member. They are read here, so that they can be told of.
            packed.CopyTo(Null);
        }

        unpackedBytes += count;
        if (unpackedBytes > Math.Clamp(packed.BytesRead * Limits.UnpackRatio, Limits.UnpackAllowanceBytes, Limits.UnpackedBytes))
        {
            string limit = $"{Limits.UnpackRatio} times its size or {Limits.UnpackedBytes >> 30} GiB";
            throw new InputException($"the file unpacks to more than the limit of {limit}; if that is right, unpack it first", name);
        }

        return count;
    }

    protected override void Dispose(bool disposing)
    {
        gzip.Dispose();
        base.Dispose(disposing);
    }
}
