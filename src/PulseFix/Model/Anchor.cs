namespace PulseFix;

/// <summary>A transmitter at a surveyed position.</summary>
/// <param name="Id">Its name in logs. Ids are text and compared exactly, but a log may write 7 as 7.0.</param>
/// <param name="Position">Where its antenna is.</param>
public sealed record Anchor(string Id, Point Position)
{
    /// <summary>The chip in which each pulse leaves, repeated as needed. Null selects a Gold sequence of the anchor's own.</summary>
    public IReadOnlyList<int>? HopCode { get; init; }

    /// <summary>Its transmit plus receive antenna delay, as a distance. Null leaves it to the anchor-to-anchor data.</summary>
    public double? AntennaDelayMetres { get; init; }

    /// <summary>The half of that delay which is in sending.</summary>
    internal double SendingDelayMetres => (AntennaDelayMetres ?? 0) / 2;

    /// <summary>The digits of an id such as <c>7.0</c>, as pandas and NumPy write 7 among floats; null for any other id.</summary>
    internal static string? WholeNumberIn(string id) =>
        id is [_, .., '.' or ',', '0'] && !id.AsSpan(0, id.Length - 2).ContainsAnyExceptInRange('0', '9') ? id[..^2] : null;
}
