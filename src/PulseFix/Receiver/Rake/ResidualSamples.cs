using System.Buffers;
using PulseFix.Receiver.Kernels;

namespace PulseFix.Receiver.Rake;

/// <summary>The latest samples of a burst, less every pulse that has been decoded.</summary>
internal sealed class ResidualSamples
{
    /// <summary>
    /// Old samples are dropped once they outnumber the rest by this much, which keeps the rest in the cache at little cost.
    /// </summary>
    private const int DroppedPerMoved = 3;

    private float[] buffer = [];
    private int head;

    /// <summary>The time of the first sample that is held.</summary>
    public long Start { get; private set; }

    /// <summary>The time of the next sample to come.</summary>
    public long End => Start + Length;

    public int Length { get; private set; }

    public Span<float> Samples => buffer.AsSpan(head, Length);

    /// <summary>The samples that are to come. Whoever works on those that are held fetches some of them now and then.</summary>
    public ReadAhead Ahead { get; } = new();

    /// <summary>Begins a burst, with this much silence before it.</summary>
    public void Open(int silence)
    {
        Start = -silence & -CacheLine.Floats;
        Length = 0;
        Pad((int)-Start);
    }

    /// <summary>Where the next samples will go.</summary>
    public Span<float> Room(int count)
    {
        const int TypicalLength = 1 << 19;
        if (head + Length + count > buffer.Length)
        {
            float[] larger = ArrayPool<float>.Shared.Rent(Math.Max(CacheLine.Floats + Length + count, TypicalLength));
            int aligned = CacheLine.FirstIn(larger);
            Samples.CopyTo(larger.AsSpan(aligned));
            ArrayPool<float>.Shared.Return(buffer);
            buffer = larger;
            head = aligned;
        }

        return buffer.AsSpan(head + Length, count);
    }

    /// <summary>Adds samples. If they are in their room already, nothing is moved.</summary>
    public void Append(ReadOnlySpan<float> samples)
    {
        samples.CopyTo(Room(samples.Length));
        Length += samples.Length;
    }

    /// <summary>Adds silence, so that the last real samples can be worked on like any others.</summary>
    public void Pad(int count)
    {
        Room(count).Clear();
        Length += count;
    }

    /// <summary>Says that no sample before this time will be asked for.</summary>
    public void Release(long time)
    {
        int dropped = (int)Math.Clamp(time - Start, 0, Length) & -CacheLine.Floats;
        if (dropped > DroppedPerMoved * (Length - dropped))
        {
            Samples[dropped..].CopyTo(Samples);
            Start += dropped;
            Length -= dropped;
        }
    }

    /// <summary>Ends the burst, and hands its memory to the next one or to another receiver.</summary>
    public void Close()
    {
        ArrayPool<float>.Shared.Return(buffer);
        buffer = [];
        head = 0;
        Start = 0;
        Length = 0;
    }

    public ReadOnlySpan<float> Slice(long start, int count) => Samples.Slice((int)(start - Start), count);
}
