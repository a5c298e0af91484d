namespace PulseFix.Formats;

/// <summary>What a capture's file may leave unsaid.</summary>
public sealed record CaptureOptions
{
    /// <summary>Samples a second. Bare samples need it; elsewhere it replaces the file's own.</summary>
    public double? SampleRateHz { get; init; }

    /// <summary>The type of bare samples by its SigMF name, such as <c>rf32_le</c> or <c>ri16_le</c>.</summary>
    public string? Datatype { get; init; }

    /// <summary>Which channel to read, counted from 0. Null reads the first, with a notice if there are others.</summary>
    public int? Channel { get; init; }
}
