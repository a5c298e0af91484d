namespace PulseFix.Formats;

/// <summary>What a capture's file holds, and the way to its samples.</summary>
internal abstract class Capture
{
    /// <summary>The kind of file, in words.</summary>
    public required string Format { get; init; }

    /// <summary>The rate that the file states, if it does.</summary>
    public double? SampleRateHz { get; init; }

    public int ChannelCount { get; init; } = 1;

    /// <summary>What the file calls its channels; empty if it does not name them.</summary>
    public IReadOnlyList<string> ChannelNames { get; init; } = [];

    /// <summary>How binary samples are stored; null for text.</summary>
    public SampleType? Type { get; init; }

    /// <summary>Samples in each channel.</summary>
    public abstract long SampleCount { get; }

    /// <summary>Runs of samples with no gap in time.</summary>
    public virtual int BurstCount => 1;

    /// <summary>Whether the data has the checksum that the file states; null if it states none. It reads all the data.</summary>
    public virtual bool? VerifyChecksum() => null;

    /// <summary>Delivers one channel in blocks, and the index at which each burst starts. Complex samples come as I, Q, I, Q.</summary>
    public abstract void Read(int channel, Action<ReadOnlySpan<float>> push, Action<long> startBurst);
}
