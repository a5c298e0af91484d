namespace PulseFix.Receiver.Paper;

/// <summary>The confidence C = S·L that a peak is a symbol, from its amplitude (S) and its interval since the reference (L).</summary>
/// <param name="Threshold">The CFAR threshold γ.</param>
/// <param name="IntervalSigma">σ_Δt, in samples.</param>
/// <param name="Shift">The shift ξ of a 1, in samples.</param>
internal readonly record struct SymbolConfidence(double Threshold, double IntervalSigma, double Shift)
{
    /// <summary>The bandwidth B times the pulse's τ: the paper's 500 MHz, for a pulse of 1 ns.</summary>
    private const double BandwidthTimesPulse = 0.5;

    /// <summary>Estimates Eb/N0 from the delimiter's mean pulse peak, which is √(2·Eb/N0) times the noise.</summary>
    public static SymbolConfidence For(SampleGrid grid, Acquisition acquisition)
    {
        var waveform = grid.Waveform;
        double peak = acquisition.Match.Sum / (waveform.Sfd.Length * waveform.Repetitions * acquisition.Cfar.NoiseSigma);
        return new(acquisition.Cfar.Threshold, IntervalSigmaNs(waveform, peak * peak / 2) * grid.SamplesPerNs, grid.Shift);
    }

    /// <summary>
    /// σ_Δt² = 2 / (8π²B²·SNR). The SNR is the mean signal power, Eb/T_f, over the noise power in the band, N0·B. That makes the window
    /// some 30 times wider than a symbol's real timing error, which is what lets the drift between two symbols pass.
    /// </summary>
    public static double IntervalSigmaNs(WaveformSettings waveform, double ebN0)
    {
        double bandwidthGHz = BandwidthTimesPulse / waveform.PulseNs;
        double snr = ebN0 / (bandwidthGHz * waveform.PriNs);
        return Math.Sqrt(2 / (8 * Math.PI * Math.PI * bandwidthGHz * bandwidthGHz * snr));
    }

    /// <summary>S: the peak's height over γ, and at most 1.</summary>
    public double Amplitude(double height) => Math.Min(1, height / Threshold);

    /// <summary>L: a bell about the time expected for a 0, plus one about the time expected for a 1.</summary>
    public double Interval(double samplesAfterZero) => Math.Min(1, Bell(samplesAfterZero) + Bell(samplesAfterZero - Shift));

    private double Bell(double error) => Math.Exp(-error * error / (2 * IntervalSigma * IntervalSigma));
}
