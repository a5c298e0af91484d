using PulseFix.Receiver.Kernels;

namespace PulseFix.Receiver.Paper;

/// <summary>
/// The recent output of the filter matched to one pulse, indexed by the sample on which that pulse is centred.
/// It grows in chunks of one size, so nothing that reads it depends on how the input was cut into blocks.
/// </summary>
internal sealed class FilteredSamples
{
    private const int Chunk = 1 << 14;

    private readonly float[] taps;
    private readonly float[] input;
    private readonly float[] output;
    private readonly int history;
    private int inputCount;
    private int outputCount;
    private long origin;

    /// <param name="taps">An odd number of taps with unit energy.</param>
    /// <param name="history">How many outputs before the newest chunk stay readable.</param>
    /// <param name="storage">An array of at least <see cref="StorageFor"/>, for a caller that makes thousands of filters.</param>
    public FilteredSamples(float[] taps, int history, float[]? storage = null)
    {
        this.taps = taps;
        this.history = history;
        input = new float[Chunk + taps.Length - 1];
        output = storage ?? GC.AllocateUninitializedArray<float>(StorageFor(history));
        Restart(0);
    }

    public int TapCount => taps.Length;

    /// <summary>The first index that can be read.</summary>
    public long Start => Math.Max(origin, End - history - Chunk);

    /// <summary>The first index that is not yet known.</summary>
    public long End => origin + outputCount;

    public ReadOnlySpan<float> Recent => Slice(Start, (int)(End - Start));

    public float this[long index] => output[index - origin];

    /// <summary>Twice the history, so that it is moved to the front only once for each time that it is replaced.</summary>
    public static int StorageFor(int history) => (2 * history) + Chunk;

    public ReadOnlySpan<float> Slice(long index, int length) => output.AsSpan((int)(index - origin), length);

    /// <summary>Forgets everything. The next sample has this index, and silence precedes it.</summary>
    public void Restart(long sampleIndex)
    {
        inputCount = taps.Length - 1;
        input.AsSpan(0, inputCount).Clear();
        outputCount = 0;
        origin = sampleIndex - (taps.Length / 2);
    }

    /// <summary>Takes samples off the front of the span. True when they completed a chunk; false once they are used up.</summary>
    public bool Fill(ref ReadOnlySpan<float> samples)
    {
        int taken = Math.Min(samples.Length, input.Length - inputCount);
        samples[..taken].CopyTo(input.AsSpan(inputCount));
        samples = samples[taken..];
        inputCount += taken;
        if (inputCount < input.Length)
        {
            return false;
        }

        Flush();
        return true;
    }

    /// <summary>Filters all these samples at once, for a reader whose history is long enough to hold them.</summary>
    public void Append(ReadOnlySpan<float> samples)
    {
        while (!samples.IsEmpty)
        {
            Fill(ref samples);
        }

        Flush();
    }

    /// <summary>Filters whatever has been taken, even if that is less than a chunk.</summary>
    public void Flush()
    {
        int fresh = inputCount - (taps.Length - 1);
        if (outputCount + fresh > output.Length)
        {
            output.AsSpan(outputCount - history, history).CopyTo(output);
            origin += outputCount - history;
            outputCount = history;
        }

        MatchedFilter.Correlate(input.AsSpan(0, inputCount), taps, output.AsSpan(outputCount, fresh));
        outputCount += fresh;
        input.AsSpan(fresh, taps.Length - 1).CopyTo(input);
        inputCount = taps.Length - 1;
    }
}
