namespace PulseFix;

/// <summary>An agent's distance to anchor B less its distance to anchor A.</summary>
/// <param name="TimeSeconds">When it was measured, on any steady clock.</param>
/// <param name="Agent">Who measured it.</param>
/// <param name="AnchorA">The anchor whose distance is subtracted.</param>
/// <param name="AnchorB">The other anchor.</param>
/// <param name="Metres">The difference.</param>
public readonly record struct RangeDifference(double TimeSeconds, string Agent, string AnchorA, string AnchorB, double Metres)
{
    /// <summary>How far the front end trusts the value, from 0 to 1. Null means that it has no doubt.</summary>
    public double? Confidence { get; init; }
}
