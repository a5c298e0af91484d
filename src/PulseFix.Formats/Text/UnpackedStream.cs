using System.IO.Compression;

namespace PulseFix.Formats;

/// <summary>The content of a gzip stream, within the limits on its size.</summary>
internal sealed class UnpackedStream(PeekedStream packed, string name) : ForwardStream
{
    private readonly GZipStream gzip = new(packed, CompressionMode.Decompress, leaveOpen: true);
    private long unpackedBytes;

    /// <summary>
    /// A warning if the stream, read to its end, stopped short. <see cref="GZipStream"/> does not say so, but a whole stream ends with the
    /// size of its last member, and the four bytes at a cut almost always make a larger number.
    /// </summary>
    public Notice? CutOffNotice =>
        packed.Tail > unpackedBytes ? new("file_cut_off", $"{name}: the gzip data is cut off; what came before the cut was read") : null;

    public static bool IsGzip(ReadOnlySpan<byte> head) => head is [0x1F, 0x8B, 0x08, ..];

    public override int Read(Span<byte> buffer)
    {
        int count;
        try
        {
            count = gzip.Read(buffer);
        }
        catch (InvalidDataException)
        {
            throw new InputException("the gzip data is damaged", name);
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
