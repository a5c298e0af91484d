namespace PulseFix.Formats.Tests;

/// <summary>All that a reader made of a capture. A burst is its place among the samples, and its index in time.</summary>
internal sealed record ReadCapture(double RateHz, List<float> Samples, List<(int At, long Index)> Bursts, IReadOnlyList<Notice> Notices)
{
    public static ReadCapture Of(string path, CaptureOptions? options = null)
    {
        using var reader = CaptureReader.Open(path, options);
        var capture = new ReadCapture(reader.SampleRateHz, [], [], reader.Notices);
        reader.ReadTo(block => capture.Samples.AddRange(block), index => capture.Bursts.Add((capture.Samples.Count, index)));
        Assert.Equal(reader.SampleCount, capture.Samples.Count);
        return capture;
    }
}
