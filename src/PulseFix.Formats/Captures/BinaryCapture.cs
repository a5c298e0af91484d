using System.Security.Cryptography;

namespace PulseFix.Formats;

/// <summary>
/// Binary samples, read on a thread of their own in blocks that stay in the processor's cache. That is faster than mapping the file, whose
/// page faults cost more than the copy, and a file that shrinks meanwhile gives an error rather than a crash.
/// </summary>
internal sealed class BinaryCapture(FileRegion data, IReadOnlyList<BinaryCapture.Segment> segments) : Capture
{
    /// <summary>Long enough to repay the handing over, and short enough to stay in the cache that the cores share.</summary>
    private const int BlockBytes = 1 << 20;

    private const int PushBytes = 1 << 17;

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
        byte[] buffer = new byte[BlockBytes];
        for (long done = 0; done < data.Length; done += buffer.Length)
        {
            hash.AppendData(data.Read(done, buffer.AsSpan(0, (int)Math.Min(buffer.Length, data.Length - done))));
        }

        return string.Equals(Convert.ToHexString(hash.GetHashAndReset()), Sha512, StringComparison.OrdinalIgnoreCase);
    }

    public override void Read(int channel, Action<ReadOnlySpan<float>> push, Action<long> startBurst)
    {
        var type = Type!;
        float[] room = new float[PushBytes / type.ValueBytes];
        Background.ForEach(Blocks(channel), block =>
        {
            if (block.BurstIndex is { } index)
            {
                startBurst(index);
            }

            // Floats are used where they lie. Other types are widened in pieces that stay in the cache.
            int step = type.IsFloat ? block.Length : PushBytes;
            for (int start = 0; start < block.Length; start += step)
            {
                push(type.Decode(block.Bytes.AsSpan(start, Math.Min(step, block.Length - start)), room));
            }
        });
    }

    private IEnumerable<Block> Blocks(int channel)
    {
        int sampleBytes = Type!.SampleBytes, frameBytes = sampleBytes * ChannelCount, turn = 0;
        int blockSamples = (int)Math.Clamp(BlockBytes / frameBytes, 1, Math.Max(1, SampleCount));
        byte[]?[] buffers = new byte[Background.ItemsAlive][];
        for (int i = 0; i < segments.Count; i++)
        {
            var (byteOffset, sampleCount, globalIndex) = segments[i];
            long done = 0;
            do
            {
                byte[] buffer = buffers[turn] ??= new byte[blockSamples * frameBytes];
                int count = (int)Math.Min(blockSamples, sampleCount - done);
                var bytes = data.Read(byteOffset + (done * frameBytes), buffer.AsSpan(0, count * frameBytes));
                if (ChannelCount > 1)
                {
                    Gather(bytes, channel, sampleBytes);
                }

                yield return new(done == 0 && StartsBurst(i) ? globalIndex : null, buffer, count * sampleBytes);
                turn = (turn + 1) % buffers.Length;
                done += count;
            }
            while (done < sampleCount);
        }
    }

    private bool StartsBurst(int i) => i == 0 || segments[i].GlobalIndex != segments[i - 1].GlobalIndex + segments[i - 1].SampleCount;

    /// <summary>Moves one channel's samples to the front of the block.</summary>
    private void Gather(Span<byte> bytes, int channel, int sampleBytes)
    {
        int length = 0;
        for (int from = channel * sampleBytes; from < bytes.Length; from += ChannelCount * sampleBytes)
        {
            bytes.Slice(from, sampleBytes).CopyTo(bytes[length..]);
            length += sampleBytes;
        }
    }

    /// <summary>One channel's next samples, and the index of the burst that they start, if they do.</summary>
    private sealed record Block(long? BurstIndex, byte[] Bytes, int Length);

    /// <summary>Samples that lie together in the file, and the index of the first in the stream that they were taken from.</summary>
    internal readonly record struct Segment(long ByteOffset, long SampleCount, long GlobalIndex);
}
