using PulseFix.Formats;
using PulseFix.Waveform;

namespace PulseFix.Reports.Inspection;

/// <summary>Inspects a capture: its size and level, faults of the recording, tones, and whether it suits a site's waveform.</summary>
internal static class CaptureInspector
{
    /// <summary>Noise reaches its extreme once or twice. A signal that rests there this often has met a limit.</summary>
    private const int ClippedSamples = 8;

    /// <summary>No digitizer gives volts or counts this large, while other bytes read as floats mostly do.</summary>
    private const double AbsurdLevel = 1e12;

    public static void Inspect(CaptureReader reader, Site? site, InspectionReport report, Action<double> progress, CancellationToken cancel)
    {
        var level = new SampleStatistics();
        var tones = reader.Capture.Type is { IsComplex: true } ? null : new ToneSurvey(site, reader.KnownSampleRateHz);
        Action<ReadOnlySpan<float>> add = level.Add;
        reader.ReadTo(tones is null ? add : add + tones.Add, index => tones?.StartBurst(index), progress, cancel);
        Describe(reader, level, report);
        report.Findings.AddRange(reader.Notices);
        JudgeRecording(reader, report);
        JudgeLevel(level, reader.Capture.Type, report);
        tones?.AddTo(report);
        if (site is not null && reader.KnownSampleRateHz is { } rateHz)
        {
            JudgeAgainst(site, rateHz, reader.SampleCount, report);
        }
    }

    private static void Describe(CaptureReader reader, SampleStatistics level, InspectionReport report)
    {
        const string Level = "G5";
        var capture = reader.Capture;
        double? IfAny(double value) => level.Count > 0 ? value : null;
        report.Add(
            new("kind", "Kind", "capture"),
            new("format", "Format", capture.Format),
            new("datatype", "Datatype", capture.Type?.ToString()),
            new("channels", "Channels", capture.ChannelCount),
            new("channel", "Channel read", reader.Channel),
            new("samples", "Samples", reader.SampleCount),
            new("sample_rate_hz", "Sample rate (Hz)", reader.KnownSampleRateHz, "#,0.###"),
            new("duration_s", "Recorded time (s)", reader.SampleCount / reader.KnownSampleRateHz, "G6"),
            new("bursts", "Bursts", capture.BurstCount),
            new("min", "Minimum", IfAny(level.Min), Level),
            new("max", "Maximum", IfAny(level.Max), Level),
            new("mean", "Mean", IfAny(level.Mean), Level),
            new("rms", "RMS", IfAny(level.Rms), Level));
    }

    private static void JudgeRecording(CaptureReader reader, InspectionReport report)
    {
        if (reader.Capture.Type is { IsComplex: true })
        {
            report.Find("complex_samples", $"{CaptureReader.WhyNotComplex}; the levels are of I and Q together");
        }

        if (reader.KnownSampleRateHz is null)
        {
            report.Find("no_sample_rate", $"{CaptureReader.NoSampleRate}");
        }

        if (reader.Capture.VerifyChecksum() is false)
        {
            report.Find("checksum", $"the data does not have the SHA-512 that the metadata states: it was changed or damaged since");
        }
    }

    private static void JudgeLevel(SampleStatistics level, SampleType? type, InspectionReport report)
    {
        if (level.NotFinite > 0)
        {
            report.Find("nan_samples", $"{level.NotFinite:N0} samples are NaN or infinite");
        }

        if (level.Rms > AbsurdLevel)
        {
            report.Find("absurd_level", $"the values are too large for any signal; are the datatype and its byte order right?");
        }
        else if (level.Min == level.Max)
        {
            report.Find("no_signal", $"all samples have the same value; is this the right channel?");
        }
        else if (Math.Abs(level.Mean) > level.Spread)
        {
            report.Find("dc_offset", $"the mean is larger than the variation about it; pulses have no mean, so this is an offset");
        }

        // Floats have no known limit, but they never repeat their extremes unless something held them there.
        bool isAtLimit = type?.Ceiling is { } ceiling ? level.Max >= ceiling || level.Min <= -ceiling : type is not null;
        if (isAtLimit && level.Min < level.Max && level.AtExtremes >= ClippedSamples)
        {
            report.Find("clipping", $"{level.AtExtremes:N0} samples lie at the extremes, so they look clipped; lower the gain");
        }
    }

    private static void JudgeAgainst(Site site, double rateHz, long sampleCount, InspectionReport report)
    {
        double frameSamples = new FrameLayout(site).DurationNs * 1e-9 * rateHz;
        try
        {
            new Pulse(site.Waveform).RequireSampleRate(rateHz);
        }
        catch (InputException fault)
        {
            report.Findings.Add(new("sample_rate_too_low", fault.Message));
        }

        if (sampleCount < frameSamples)
        {
            report.Find("shorter_than_a_frame", $"the capture is shorter than one frame of this site, which is {frameSamples:N0} samples");
        }
    }
}
