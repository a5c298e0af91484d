using PulseFix.Clocks;
using PulseFix.Positioning.Tracking;

namespace PulseFix.Positioning.Navigation;

/// <summary>
/// An anchor's stamp of a tag's packet, as the tracker takes it: a pseudorange whose offset is new with each packet. Differences to one
/// anchor would hold the same information, but they share that anchor's noise, and a filter that takes a row at a time would count it as
/// independent. Eliminating the offset in the filter weighs the rows exactly, and needs no state for a pair.
/// </summary>
internal static class UplinkRow
{
    /// <summary>A walker goes 0.5 m in this time, so two packets that are farther apart make a worse snapshot than one.</summary>
    private const double SlowSeconds = 0.4;

    /// <summary>
    /// A clock's error lasts until the next sync packet, so the packets between do not average it away, as the filter supposes. This share
    /// of its σ is added to the bounds. Tuned on simulations with 1 to 7 sync packets a second.
    /// </summary>
    private const double LastingShare = 0.25;

    /// <param name="arrival">The stamp.</param>
    /// <param name="rowsToCome">How many more rows of its packet the tracker will get.</param>
    public static Measurement From(in Observation arrival, int rowsToCome) =>
        new(MeasurementKind.Pseudorange, arrival.OwnSeconds, arrival.Anchor, arrival.PseudorangeMetres!.Value)
        {
            IsUplink = true,
            TimeBase = arrival.TimeBase,
            RowsToCome = arrival.GapSeconds > SlowSeconds ? rowsToCome : null,
            Variance = arrival.Variance,
            WalkMetres = LastingShare * Math.Sqrt(arrival.Variance),
        };
}
