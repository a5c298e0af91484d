namespace PulseFix.Simulation.Samples;

/// <summary>A frame as it leaves an anchor.</summary>
/// <param name="Anchor">The sender's place in the site.</param>
/// <param name="Seconds">The true time of the frame's start.</param>
/// <param name="Bits">The payload.</param>
/// <param name="Data">The user's data in a beacon.</param>
internal sealed record Transmission(int Anchor, double Seconds, string Bits, ReadOnlyMemory<byte> Data = default);

/// <summary>The frames of one burst, and the true times between which they start. Silent anchors send none.</summary>
internal sealed record Round(double EarliestSeconds, double LatestSeconds, IReadOnlyList<Transmission> Frames);
