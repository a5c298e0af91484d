namespace PulseFix.Formats;

/// <summary>A packet as a Bitcraze sniffer heard it, in whichever format that was written.</summary>
internal readonly ref struct SnifferPacket
{
    /// <summary>The longest payload of the radio.</summary>
    public const int MaxPayloadBytes = 1024;

    /// <summary>The width of the sniffer's stamp.</summary>
    public const int StampBits = 40;

    public required long RxTicks { get; init; }

    public required byte Sender { get; init; }

    public required ReadOnlySpan<byte> Payload { get; init; }

    /// <summary>The host's clock, which only the YAML has.</summary>
    public double? TimeSeconds { get; init; }

    /// <summary>Where it stands in a text file.</summary>
    public long? LineNumber { get; init; }
}
