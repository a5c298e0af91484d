namespace PulseFix.Hosts;

/// <summary>How one listener's host is doing.</summary>
/// <param name="OffsetSeconds">How far it is ahead of the clock of the fixes; null if its rows have no time.</param>
/// <param name="DelaySeconds">How long after the promptest rows its own have lately come, at worst.</param>
internal readonly record struct HostState(double? OffsetSeconds, double DelaySeconds);
