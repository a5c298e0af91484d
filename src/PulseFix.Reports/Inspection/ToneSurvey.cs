using PulseFix.Receiver;
using PulseFix.Receiver.Narrowband;
using PulseFix.Waveform;

namespace PulseFix.Reports.Inspection;

/// <summary>The narrowband lines of a capture, as the receiver would find them.</summary>
internal sealed class ToneSurvey
{
    private readonly ToneExcisor excisor;
    private readonly SampleFeed feed;
    private readonly double? sampleRateHz;

    public ToneSurvey(Site? site, double? sampleRateHz)
    {
        this.sampleRateHz = sampleRateHz;

        // Without a site that suits the capture, pulses are taken to be those of the paper's four anchors at 10 GS/s.
        excisor = site is not null && sampleRateHz >= new Pulse(site.Waveform).MinSampleRateHz
            ? ToneExcisor.For(site, sampleRateHz.Value)
            : new(tauSamples: 10, pulsesPerSample: 4.0 / 1600);
        feed = new(new NoDemodulator(), excisor, sampleRateHz ?? 1, _ => { });
    }

    public void StartBurst(long sampleIndex) => feed.Restart(sampleIndex);

    public void Add(ReadOnlySpan<float> samples)
    {
        while (!samples.IsEmpty)
        {
            samples = samples[feed.Take(samples, index: 0)..];
        }
    }

    /// <summary>Ends the capture, and lists its lines by frequency.</summary>
    public void AddTo(InspectionReport report)
    {
        feed.Restart(0);
        var lines = excisor.Lines().OrderBy(line => line.Frequency).ToList();
        report.AddTable("tones", lines.Select(line => new Fact[]
        {
            new("frequency_hz", "Tone (Hz)", line.Frequency / Math.Tau * sampleRateHz, "#,0"),
            new("level_db", "Above the noise (dB)", line.LevelDb, "0.0"),
        }));
        foreach (var line in lines)
        {
            report.Find("interference", $"there is narrowband interference {excisor.Describe(line, sampleRateHz)}; receive removes it");
        }
    }

    private sealed class NoDemodulator : IDemodulator
    {
        public void Push(ReadOnlySpan<float> samples)
        {
        }

        public void Restart(long sampleIndex)
        {
        }
    }
}
