namespace PulseFix;

/// <summary>A transmitter at a surveyed position.</summary>
/// <param name="Id">Its name in logs. Ids are text and compared exactly.</param>
/// <param name="Position">Where its antenna is.</param>
public sealed record Anchor(string Id, Point Position)
{
    /// <summary>The chip in which each pulse leaves, repeated as needed. Null selects a Gold sequence of the anchor's own.</summary>
    public IReadOnlyList<int>? HopCode { get; init; }

    /// <summary>Its transmit plus receive antenna delay, as a distance. Null leaves it to the anchor-to-anchor data.</summary>
    public double? AntennaDelayMetres { get; init; }

    /// <summary>The half of that delay which is in sending.</summary>
    internal double SendingDelayMetres => (AntennaDelayMetres ?? 0) / 2;
}
