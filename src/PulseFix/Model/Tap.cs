namespace PulseFix.Simulation;

/// <summary>One value of an impulse response or of a pulse's shape.</summary>
/// <param name="TimeNs">A ray's delay after the straight path, or a time from the pulse's centre.</param>
/// <param name="Amplitude">Signed, on any scale.</param>
public readonly record struct Tap(double TimeNs, double Amplitude);
