using System.Buffers;
using PulseFix.Receiver.Kernels;

namespace PulseFix.Receiver.Tracking;

/// <summary>
/// The latest samples of a burst, less every pulse that has been decoded. They lose their DC offset and are scaled by a power of two,
/// so that the squares of any capture's units fit a float.
/// </summary>
internal sealed class Residual
{
    /// <summary>Old samples are dropped once they outnumber the rest by this much, which keeps the rest in the cache at little cost.</summary>
    private const int DroppedPerMoved = 3;

    private float[] buffer = [];
    private int length;
    private float offset;
    private float gain;

    /// <summary>The time of the first sample that is held.</summary>
    public long Start { get; private set; }

    /// <summary>The time of the next sample to come.</summary>
    public long End => Start + length;

    public Span<float> Samples => buffer.AsSpan(0, length);

    /// <summary>Begins a burst, with this much silence before it.</summary>
    public void Open(float firstSample, int silence)
    {
        (Start, length, offset, gain) = (-silence, 0, firstSample, 0);
        Extend(silence).Clear();
    }

    public void Append(ReadOnlySpan<float> samples)
    {
        if (gain == 0 && samples.IndexOfAnyExcept(offset) is >= 0 and int first)
        {
            gain = MathF.ScaleB(1, Math.Clamp(-MathF.ILogB(samples[first] - offset), -126, 126));
        }

        SampleKernels.Normalize(samples, offset, gain, Extend(samples.Length));
    }

    /// <summary>Adds silence, so that the last real samples can be worked on like any others.</summary>
    public void Pad(int count) => Extend(count).Clear();

    /// <summary>Says that no sample before this time will be asked for.</summary>
    public void Release(long time)
    {
        int dropped = (int)Math.Clamp(time - Start, 0, length) & -RakeKernels.Granule;
        if (dropped > DroppedPerMoved * (length - dropped))
        {
            Samples[dropped..].CopyTo(buffer);
            (Start, length) = (Start + dropped, length - dropped);
        }
    }

    /// <summary>Ends the burst, and hands its memory to the next one or to another receiver.</summary>
    public void Close()
    {
        ArrayPool<float>.Shared.Return(buffer);
        (buffer, Start, length) = ([], 0, 0);
    }

    public ReadOnlySpan<float> Slice(long start, int count) => Samples.Slice((int)(start - Start), count);

    private Span<float> Extend(int count)
    {
        const int TypicalLength = 1 << 19;
        if (length + count > buffer.Length)
        {
            float[] larger = ArrayPool<float>.Shared.Rent(Math.Max(length + count, TypicalLength));
            Samples.CopyTo(larger);
            ArrayPool<float>.Shared.Return(buffer);
            buffer = larger;
        }

        length += count;
        return Samples[^count..];
    }
}
