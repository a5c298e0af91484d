namespace PulseFix.Simulation;

/// <summary>What an agent's digitizer does to all that reaches it, noise and tones included: it filters, and then quantizes.</summary>
public sealed record FrontEndSettings
{
    /// <summary>Where a Butterworth low-pass is 3 dB down. Null is no such filter.</summary>
    public double? LowPassHz { get; init; }

    /// <summary>Where a Butterworth high-pass is 3 dB down. Null is no such filter.</summary>
    public double? HighPassHz { get; init; }

    /// <summary>The order of each filter.</summary>
    public int FilterOrder { get; init; } = 4;

    /// <summary>The converter's bits. Null neither rounds nor clips.</summary>
    public int? AdcBits { get; init; }

    /// <summary>Where the converter clips, either way, in deviations of the unfiltered noise.</summary>
    public double FullScale { get; init; } = 32;

    internal void Validate(double sampleRateHz)
    {
        // Nearer to zero or to half the sample rate, a filter takes longer to settle than the noise before a burst lasts.
        const double MinShare = 1e-4, MaxShare = 0.499;
        Bounds.Require(LowPassHz, "low_pass_hz", MinShare * sampleRateHz, MaxShare * sampleRateHz);
        Bounds.Require(HighPassHz, "high_pass_hz", MinShare * sampleRateHz, LowPassHz ?? (MaxShare * sampleRateHz));
        Bounds.Require(FilterOrder, "filter_order", 1, 12);
        Bounds.Require(AdcBits, "adc_bits", 1, 24);
        Bounds.Require(FullScale, "full_scale", 1e-3, 1e6);
    }
}
