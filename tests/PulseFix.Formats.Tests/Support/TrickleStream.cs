namespace PulseFix.Formats.Tests;

/// <summary>Gives its bytes a few at a time, as a serial port does.</summary>
internal sealed class TrickleStream(byte[] bytes, int bytesPerRead) : ForwardStream
{
    public int Delivered { get; private set; }

    public override int Read(Span<byte> buffer)
    {
        int count = Math.Min(Math.Min(bytesPerRead, buffer.Length), bytes.Length - Delivered);
        bytes.AsSpan(Delivered, count).CopyTo(buffer);
        Delivered += count;
        return count;
    }
}
