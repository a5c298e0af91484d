namespace PulseFix.Live.Outlets;

internal enum OutletKind
{
    Events,
    Nmea,
    Mqtt,
    Output,
    Record,
    Mavlink,
}

/// <summary>How one way out of the server is doing.</summary>
/// <param name="Kind">What it is.</param>
/// <param name="Name">Its address or its file.</param>
internal sealed record OutletReport(OutletKind Kind, string Name)
{
    /// <summary>How many clients or brokers it is connected to. Null for a file.</summary>
    public int? Connections { get; init; }

    /// <summary>Fixes that a reader was too slow for.</summary>
    public long DroppedFixes { get; init; }

    /// <summary>Why it does not work at present.</summary>
    public string? Problem { get; init; }

    public bool IsFile => Kind is OutletKind.Output or OutletKind.Record;
}
