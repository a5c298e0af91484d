namespace PulseFix.Clocks;

/// <summary>The carrier on which a packet was heard, and its phase there. The default stands for a row that tells neither.</summary>
/// <param name="Hz">The carrier's frequency; 0 if the row does not say.</param>
/// <param name="Radians">The first path's phase; NaN if the row does not say.</param>
internal readonly record struct Carrier(double Hz, double Radians)
{
    /// <summary>Whether the row has a phase, with or without a frequency.</summary>
    public bool HasPhase => (Hz != 0 || Radians != 0) && double.IsFinite(Radians);

    public static Carrier Of(in Reception row) =>
        row.PhaseRadians is null && row.CarrierHz is null ? default : new(row.CarrierHz ?? 0, row.PhaseRadians ?? double.NaN);
}
