namespace PulseFix.Clocks;

/// <summary>The carrier on which a packet was heard, and its phase there. The default stands for a row without a usable phase.</summary>
/// <param name="Hz">The carrier's frequency.</param>
/// <param name="Radians">The first path's phase.</param>
internal readonly record struct Carrier(double Hz, double Radians)
{
    public bool IsKnown => Hz > 0;

    public static Carrier Of(in Reception row) =>
        row is { PhaseRadians: { } radians, CarrierHz: >= Physics.LowestCarrierHz and <= Physics.HighestCarrierHz and { } hz }
        && double.IsFinite(radians) ? new(hz, radians) : default;
}
