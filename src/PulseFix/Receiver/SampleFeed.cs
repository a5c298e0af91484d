using PulseFix.Receiver.Narrowband;

namespace PulseFix.Receiver;

/// <summary>
/// Brings samples to a demodulator: it guards them, gathers them into chunks, and cleans those of tones. Chunks end at fixed counts of
/// samples, and lie in the demodulator's own memory if it offers that, so each sample is copied once.
/// </summary>
internal sealed class SampleFeed(IDemodulator demodulator, ToneExcisor excisor, double sampleRateHz, Action<Notice> onNotice)
{
    /// <summary>Findings are reported after this many more samples, so that an endless stream has them too.</summary>
    private const long ReportSamples = 1 << 28;

    private readonly SampleGuard guard = new(sampleRateHz, onNotice);
    private float[]? ownChunk;
    private int held;
    private int reportedLines;
    private long sinceReport;

    /// <summary>Where the chunk that is being gathered lies.</summary>
    private Span<float> Chunk
    {
        get
        {
            var room = demodulator.Room;
            return room.Length < excisor.MinChunkSamples ? ownChunk ??= new float[excisor.ChunkSamples]
                : room.Length < 2 * excisor.ChunkSamples ? room
                : room[..excisor.ChunkSamples];
        }
    }

    /// <summary>Takes as many samples as the chunk has room for, and gives their number. The first has this place in the capture.</summary>
    public int Take(ReadOnlySpan<float> samples, long index)
    {
        var chunk = Chunk;
        int count = Math.Min(samples.Length, chunk.Length - held);
        guard.Copy(samples[..count], index, chunk[held..]);
        held += count;
        if (held == chunk.Length)
        {
            demodulator.Expect(samples.Slice(count, Math.Min(samples.Length - count, chunk.Length)));
            Pass(chunk);
        }

        return count;
    }

    /// <summary>Finishes the samples so far. Any that follow start at this index.</summary>
    public void Restart(long sampleIndex)
    {
        if (held > 0)
        {
            Pass(Chunk[..held]);
        }

        demodulator.Restart(sampleIndex);
        excisor.StartBurst();
        guard.StartBurst();
    }

    /// <summary>Raises what has been found since the last report.</summary>
    public void Report()
    {
        guard.Report();
        for (var lines = excisor.Lines(); reportedLines < lines.Count; reportedLines++)
        {
            onNotice(ReceiverNotices.Interference(excisor.Describe(lines[reportedLines], sampleRateHz)));
        }

        sinceReport = 0;
    }

    private void Pass(Span<float> chunk)
    {
        held = 0;
        excisor.Clean(chunk);
        demodulator.Push(chunk);
        sinceReport += chunk.Length;
        if (sinceReport >= ReportSamples)
        {
            Report();
        }
    }
}
