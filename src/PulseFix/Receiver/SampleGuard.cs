using PulseFix.Receiver.Kernels;

namespace PulseFix.Receiver;

/// <summary>Replaces samples that are not numbers, and watches for clipping.</summary>
internal sealed class SampleGuard(double sampleRateHz, Action<Notice> onNotice)
{
    /// <summary>The most samples to check at once: few enough to be in the first-level cache when the demodulator reads them.</summary>
    public const int MaxSamples = 4096;

    /// <summary>Findings are reported after this many more samples, so that an endless stream has them too.</summary>
    private const long ReportSamples = 1 << 28;

    private readonly Rail top = new();
    private readonly Rail bottom = new();
    private float[]? repaired;
    private float last;
    private long invalid;
    private long firstInvalid;
    private long sinceReport;
    private bool hasReportedClipping;

    /// <summary>The samples, or a copy in which each NaN or infinity repeats the sample before it. Such a flat stretch is silence.</summary>
    /// <param name="samples">At most <see cref="MaxSamples"/>, and at least one.</param>
    /// <param name="index">The place of the first of them in the capture.</param>
    public ReadOnlySpan<float> Check(ReadOnlySpan<float> samples, long index)
    {
        var (min, max, sum) = SampleKernels.Survey(samples);
        if (float.IsFinite(sum))
        {
            top.Watch(samples, max, isBeyond: !(max <= top.Level));
            bottom.Watch(samples, min, isBeyond: !(min >= bottom.Level));
        }
        else
        {
            samples = Repair(samples, index);
        }

        last = samples[^1];
        if ((sinceReport += samples.Length) >= ReportSamples)
        {
            Report();
        }

        return samples;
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

        (invalid, sinceReport) = (0, 0);
    }

    private ReadOnlySpan<float> Repair(ReadOnlySpan<float> samples, long index)
    {
        repaired ??= new float[MaxSamples];
        for (int i = 0; i < samples.Length; i++)
        {
            if (float.IsFinite(samples[i]))
            {
                last = samples[i];
            }
            else if (invalid++ == 0)
            {
                firstInvalid = index + i;
            }

            repaired[i] = last;
        }

        return repaired.AsSpan(0, samples.Length);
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
                (Level, Hits, flats) = (extreme, 0, 0);
            }

            if (extreme == Level)
            {
                Hits += samples.Count(extreme);
                flats += flats < MinFlats ? samples.Count([extreme, extreme]) : 0;
            }
        }
    }
}
