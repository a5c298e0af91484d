namespace PulseFix;

/// <summary>What a receiver made of one symbol.</summary>
/// <param name="Bit">The decided bit.</param>
/// <param name="Confidence">From 0 to 1.</param>
/// <param name="PseudoDelayNs">Its arrival, less its nominal place in the frame and the frame's arrival. The slope is the drift.</param>
public readonly record struct SymbolDecision(bool Bit, float Confidence, float PseudoDelayNs);
