namespace PulseFix;

/// <summary>How the radios of a site count time. The defaults are those of the DW1000 and DW3000.</summary>
public sealed record RadioSettings
{
    /// <summary>Counter ticks a second. A rate is exact where a rounded tick length would cost tens of metres.</summary>
    public double TickRateHz { get; init; } = 128 * 499.2e6;

    /// <summary>The width at which stamps wrap. Wider stamps are reduced to it.</summary>
    public int CounterBits { get; init; } = 40;

    /// <summary>How far light travels in one tick.</summary>
    internal double MetresPerTick => Physics.SpeedOfLight / TickRateHz;

    internal void Validate()
    {
        InputException.Require(double.IsFinite(TickRateHz) && TickRateHz > 0, "the tick rate must be a positive number");
        InputException.Require(CounterBits is >= 16 and <= 63, $"a counter has 16 to 63 bits, not {CounterBits}");
    }
}
