using System.IO.MemoryMappedFiles;
using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace PulseFix.Formats;

/// <summary>Binary samples, mapped into memory a window at a time. Floats of one channel are handed on without a copy.</summary>
internal sealed class BinaryCapture(FileRegion data, IReadOnlyList<BinaryCapture.Segment> segments) : Capture
{
    /// <summary>Small enough that a converted block is still in the processor's cache when the receiver reads it.</summary>
    private const int BlockSamples = 1 << 15;

    /// <summary>Large enough that mapping costs little, and small enough that the resident set stays small.</summary>
    private const int WindowBytes = 32 << 20;

    private readonly float[] values = new float[2 * BlockSamples];
    private readonly byte[] gathered = new byte[2 * BlockSamples * sizeof(double)];

    /// <summary>The SHA-512 of the data, in hexadecimal, if it is known.</summary>
    public string? Sha512 { get; init; }

    public override long SampleCount { get; } = segments.Sum(segment => segment.SampleCount);

    public override int BurstCount => Enumerable.Range(0, segments.Count).Count(StartsBurst);

    private int FrameBytes => Type!.SampleBytes * ChannelCount;

    public override bool? VerifyChecksum()
    {
        if (Sha512 is null)
        {
            return null;
        }

        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA512);
        Map(0, data.Length, unitBytes: 1, hash.AppendData);
        return string.Equals(Convert.ToHexString(hash.GetHashAndReset()), Sha512, StringComparison.OrdinalIgnoreCase);
    }

    public override void Read(int channel, Action<ReadOnlySpan<float>> push, Action<long> startBurst)
    {
        for (int i = 0; i < segments.Count; i++)
        {
            if (StartsBurst(i))
            {
                startBurst(segments[i].GlobalIndex);
            }

            Map(segments[i].ByteOffset, segments[i].SampleCount * FrameBytes, FrameBytes, window =>
            {
                while (!window.IsEmpty)
                {
                    int length = (int)Math.Min(window.Length, (long)BlockSamples * FrameBytes);
                    push(Decode(window[..length], channel));
                    window = window[length..];
                }
            });
        }
    }

    private bool StartsBurst(int i) => i == 0 || segments[i].GlobalIndex != segments[i - 1].GlobalIndex + segments[i - 1].SampleCount;

    private ReadOnlySpan<float> Decode(ReadOnlySpan<byte> bytes, int channel)
    {
        var type = Type!;
        if (ChannelCount > 1)
        {
            int count = bytes.Length / FrameBytes;
            for (int i = 0; i < count; i++)
            {
                bytes.Slice((i * FrameBytes) + (channel * type.SampleBytes), type.SampleBytes).CopyTo(gathered.AsSpan(i * type.SampleBytes));
            }

            bytes = gathered.AsSpan(0, count * type.SampleBytes);
        }

        if (type.IsNativeFloat)
        {
            return MemoryMarshal.Cast<byte, float>(bytes);
        }

        if (type.NeedsSwap)
        {
            type.Swap(bytes, gathered);
            bytes = gathered.AsSpan(0, bytes.Length);
        }

        var block = values.AsSpan(0, bytes.Length / type.ValueBytes);
        type.Convert(bytes, block);
        return block;
    }

    /// <summary>Shows a range of the data in windows that each hold a whole number of units.</summary>
    private unsafe void Map(long offset, long length, int unitBytes, Action<ReadOnlySpan<byte>> use)
    {
        using var map = MemoryMappedFile.CreateFromFile(data.File, null, 0, MemoryMappedFileAccess.Read, HandleInheritability.None, true);
        int windowBytes = WindowBytes / unitBytes * unitBytes;
        for (long done = 0; done < length; done += windowBytes)
        {
            int size = (int)Math.Min(windowBytes, length - done);
            using var view = map.CreateViewAccessor(data.Offset + offset + done, size, MemoryMappedFileAccess.Read);
            use(new ReadOnlySpan<byte>((byte*)view.SafeMemoryMappedViewHandle.DangerousGetHandle() + view.PointerOffset, size));
        }
    }

    /// <summary>Samples that lie together in the file, and the index of the first in the stream that they were taken from.</summary>
    internal readonly record struct Segment(long ByteOffset, long SampleCount, long GlobalIndex);
}
