using System.Runtime.InteropServices;
using PulseFix.Receiver.Kernels;

namespace PulseFix.Receiver;

/// <summary>Takes the DC offset off the samples, replaces those that are not numbers, and watches for clipping.</summary>
internal sealed class SampleGuard(double sampleRateHz, Action<Notice> onNotice)
{
    /// <summary>Sums of anything larger would overflow, so it counts as infinite.</summary>
    private const float Largest = 1e30f;

    private readonly Rail top = new();
    private readonly Rail bottom = new();

    /// <summary>The burst's first sample. The pulse has no DC, so the offset need only be brought down to the size of the noise.</summary>
    private float? offset;
    private long invalid;
    private long firstInvalid;
    private bool hasReportedClipping;

    public void StartBurst() => offset = null;

    /// <summary>Copies samples, of which the first has this place in the capture.</summary>
    public void Copy(ReadOnlySpan<float> samples, long index, Span<float> output)
    {
        for (int i = 0; offset is null && i < samples.Length; i++)
        {
            offset = Math.Abs(samples[i]) < Largest ? samples[i] : null;
        }

        var (min, max, sum) = SampleKernels.Centre(samples, offset ?? 0, output);
        if (float.IsFinite(sum) && min > -Largest && max < Largest)
        {
            top.Watch(samples, max, isBeyond: !(max <= top.Level));
            bottom.Watch(samples, min, isBeyond: !(min >= bottom.Level));
        }
        else
        {
            Repair(output[..samples.Length], index);
        }
    }

    public void Report()
    {
        if (invalid > 0)
        {
            onNotice(ReceiverNotices.InvalidSamples(invalid, firstInvalid / sampleRateHz));
        }

        var rail = top.IsClipping ? top : bottom;
        if (!hasReportedClipping && rail.IsClipping && top.Level > bottom.Level)
        {
            onNotice(ReceiverNotices.Clipped(rail.Hits, rail.Level));
            hasReportedClipping = true;
        }

        invalid = 0;
    }

    private void Repair(Span<float> samples, long index)
    {
        for (int i = 0; i < samples.Length; i++)
        {
            if (!(Math.Abs(samples[i]) < Largest))
            {
                firstInvalid = invalid++ == 0 ? index + i : firstInvalid;
                samples[i] = 0;
            }
        }
    }

    /// <summary>
    /// The most extreme value so far in one direction. Noise reaches its extreme once, or a few times if it is coarsely quantized.
    /// A clipped signal sits there again and again, and sometimes for two samples running.
    /// </summary>
    private sealed class Rail
    {
        private const int MinHits = 16;
        private const int MinFlats = 2;

        private long flats;

        public float Level { get; private set; } = float.NaN;

        public long Hits { get; private set; }

        public bool IsClipping => Hits >= MinHits && flats >= MinFlats;

        public void Watch(ReadOnlySpan<float> samples, float extreme, bool isBeyond)
        {
            if (isBeyond)
            {
                Level = extreme;
                Hits = 0;
                flats = 0;
            }

            if (extreme == Level)
            {
                // Whole numbers are counted by vectors, and floats one by one.
                var values = MemoryMarshal.Cast<float, int>(samples);
                int value = BitConverter.SingleToInt32Bits(extreme), hits = values.Count(value);
                flats += flats < MinFlats && hits > 1 ? values.Count([value, value]) : 0;
                Hits += hits;
            }
        }
    }
}
