namespace PulseFix;

/// <summary>One anchor's frame, as a receiver decoded it.</summary>
/// <param name="Anchor">The sender's id.</param>
/// <param name="ArrivalSeconds">The frame's start, with hop and bit shifts removed, from the capture's first sample.</param>
/// <param name="DriftPpm">The agent measures the anchor's intervals as (1 + drift) times their nominal length.</param>
/// <param name="Confidence">The mean confidence of its symbols, from 0 to 1.</param>
/// <param name="Bits">The payload, as the characters 0 and 1.</param>
public sealed record Frame(string Anchor, double ArrivalSeconds, double DriftPpm, double Confidence, string Bits)
{
    /// <summary>The standard deviation of <see cref="ArrivalSeconds"/>.</summary>
    public double ArrivalSigmaSeconds { get; init; }

    /// <summary>Whether a beacon passed its CRC. Null for a raw frame, which has none.</summary>
    public bool? CrcOk { get; init; }

    /// <summary>The user's data in a beacon that passed its CRC.</summary>
    public ReadOnlyMemory<byte> Data { get; init; }

    /// <summary>The decision on each symbol, delimiter first, if the receiver was asked to keep them.</summary>
    public IReadOnlyList<SymbolDecision> Symbols { get; init; } = [];
}
