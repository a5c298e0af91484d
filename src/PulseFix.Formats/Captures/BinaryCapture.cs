using System.Security.Cryptography;

namespace PulseFix.Formats;

/// <summary>
/// Binary samples, read in blocks that stay in the processor's cache. That is faster than mapping the file, whose page faults cost more
/// than the copy, and a file that shrinks meanwhile gives an error rather than a crash.
/// </summary>
internal sealed class BinaryCapture(FileRegion data, IReadOnlyList<BinaryCapture.Segment> segments) : Capture
{
    private const int BlockSamples = 1 << 16;

    /// <summary>A block of many channels has fewer samples, so as to stay this small.</summary>
    private const int MaxBlockBytes = 1 << 20;

    /// <summary>The SHA-512 of the data, in hexadecimal, if it is known.</summary>
    public string? Sha512 { get; init; }

    public override long SampleCount { get; } = segments.Sum(segment => segment.SampleCount);

    public override int BurstCount => Enumerable.Range(0, segments.Count).Count(StartsBurst);

    public override bool? VerifyChecksum()
    {
        if (Sha512 is null)
        {
            return null;
        }

        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA512);
        byte[] buffer = new byte[MaxBlockBytes];
        for (long done = 0; done < data.Length; done += buffer.Length)
        {
            hash.AppendData(data.Read(done, buffer.AsSpan(0, (int)Math.Min(buffer.Length, data.Length - done))));
        }

        return string.Equals(Convert.ToHexString(hash.GetHashAndReset()), Sha512, StringComparison.OrdinalIgnoreCase);
    }

    public override void Read(int channel, Action<ReadOnlySpan<float>> push, Action<long> startBurst)
    {
        var type = Type!;
        int frameBytes = type.SampleBytes * ChannelCount;
        int blockSamples = Math.Clamp(MaxBlockBytes / frameBytes, 1, BlockSamples);
        byte[] buffer = new byte[blockSamples * frameBytes];
        float[] room = new float[blockSamples * type.SampleBytes / type.ValueBytes];
        for (int i = 0; i < segments.Count; i++)
        {
            var (byteOffset, sampleCount, globalIndex) = segments[i];
            if (StartsBurst(i))
            {
                startBurst(globalIndex);
            }

            for (long done = 0; done < sampleCount; done += blockSamples)
            {
                int count = (int)Math.Min(blockSamples, sampleCount - done);
                var bytes = data.Read(byteOffset + (done * frameBytes), buffer.AsSpan(0, count * frameBytes));
                push(type.Decode(ChannelCount == 1 ? bytes : Gather(bytes, channel, type.SampleBytes), room));
            }
        }
    }

    private bool StartsBurst(int i) => i == 0 || segments[i].GlobalIndex != segments[i - 1].GlobalIndex + segments[i - 1].SampleCount;

    /// <summary>Moves one channel's samples to the front of the block.</summary>
    private Span<byte> Gather(Span<byte> bytes, int channel, int sampleBytes)
    {
        int length = 0;
        for (int from = channel * sampleBytes; from < bytes.Length; from += ChannelCount * sampleBytes)
        {
            bytes.Slice(from, sampleBytes).CopyTo(bytes[length..]);
            length += sampleBytes;
        }

        return bytes[..length];
    }

    /// <summary>Samples that lie together in the file, and the index of the first in the stream that they were taken from.</summary>
    internal readonly record struct Segment(long ByteOffset, long SampleCount, long GlobalIndex);
}
