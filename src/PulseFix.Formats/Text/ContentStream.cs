using System.Text;

namespace PulseFix.Formats;

/// <summary>
/// What a stream holds: unpacked if it is gzip, and in UTF-8 if it is text of a wide encoding. Nothing is read before it is asked for, and
/// the stream is left open.
/// </summary>
internal sealed class ContentStream(Stream source, string name) : ForwardStream
{
    /// <summary>EIO, which is how Unix ends a terminal whose other side has closed.</summary>
    private const int HangUpError = 5;

    private Stream? content;

    /// <summary>Set once the stream has turned out to be gzip.</summary>
    public UnpackedStream? Unpacked { get; private set; }

    public override int Read(Span<byte> buffer)
    {
        try
        {
            return (content ??= Open()).Read(buffer);
        }
        catch (IOException failure) when (failure.HResult == HangUpError && !source.CanSeek)
        {
            return 0;
        }
    }

    protected override void Dispose(bool disposing)
    {
        content?.Dispose();
        Unpacked?.Dispose();
        base.Dispose(disposing);
    }

    private Stream Open()
    {
        var stream = new PeekedStream(source);
        if (UnpackedStream.IsGzip(stream.Head))
        {
            Unpacked = new UnpackedStream(stream, name);
            stream = new PeekedStream(Unpacked);
        }

        if (ForeignFormat.Describe(stream.Head) is { } cause)
        {
            throw new InputException(cause, name);
        }

        return TextEncoding.DetectWide(stream.Head) is { } wide ? Encoding.CreateTranscodingStream(stream, wide, Encoding.UTF8) : stream;
    }
}
