namespace PulseFix.Receiver.Paper;

/// <summary>The confidence C = S·L that a peak is a symbol, from its amplitude (S) and its interval since the reference (L).</summary>
/// <param name="Threshold">The CFAR threshold γ.</param>
/// <param name="IntervalSigma">σ_Δt, in samples.</param>
/// <param name="Shift">The shift ξ of a 1, in samples.</param>
internal readonly record struct SymbolConfidence(double Threshold, double IntervalSigma, double Shift)
{
    /// <summary>The low end of the range that the paper recommends. The lower the threshold, the more drift the lock survives.</summary>
    private const double DefaultThreshold = 0.92;

    /// <summary>The bandwidth B times the pulse's τ: the paper's 500 MHz, for a pulse of 1 ns.</summary>
    private const double BandwidthTimesPulse = 0.5;

    /// <summary>
    /// Drift shows as steps of one sample. At this σ such a step has L = 0.946, so it passes the default threshold however strong the
    /// signal is. Without a floor, an anchor that is near would lose its lock for being near.
    /// </summary>
    private const double LeastSigmaSamples = 3;

    /// <summary>Past this many σ, a bell is too low to change a sum of floats.</summary>
    private const double BellReach = 9;

    /// <summary>C_thres: the confidence above which a symbol is trusted.</summary>
    public static double ThresholdOf(ReceiverOptions options) => options.Threshold ?? DefaultThreshold;

    /// <summary>Estimates Eb/N0 from the delimiter's mean pulse peak, which is √(2·Eb/N0) times the noise.</summary>
    public static SymbolConfidence For(SampleGrid grid, Acquisition acquisition)
    {
        var waveform = grid.Waveform;
        double peak = acquisition.Match.Sum / (waveform.Sfd.Length * waveform.Repetitions * acquisition.Cfar.NoiseSigma);
        double sigma = IntervalSigmaNs(grid, peak * peak / 2) * grid.SamplesPerNs;
        return new(acquisition.Cfar.Threshold, Math.Max(LeastSigmaSamples, sigma), grid.Shift);
    }

    /// <summary>
    /// σ_Δt² = 2 / (8π²B²·SNR). The SNR is the mean signal power, Eb/T_f, over the noise power in the samples, N0·f_s/2. That makes the
    /// window far wider than a symbol's real timing error, which is what lets the drift between two symbols pass.
    /// </summary>
    public static double IntervalSigmaNs(SampleGrid grid, double ebN0)
    {
        double bandwidthGHz = BandwidthTimesPulse / grid.Waveform.PulseNs;
        double snr = ebN0 / (grid.Waveform.PriNs * grid.SamplesPerNs / 2);
        return Math.Sqrt(2 / (8 * Math.PI * Math.PI * bandwidthGHz * bandwidthGHz * snr));
    }

    /// <summary>S: the peak's height over γ, from 0 to 1.</summary>
    public double Amplitude(double height) => height >= Threshold ? 1 : Math.Max(0, height / Threshold);

    /// <summary>L: a bell about the time expected for a 0, plus one about the time expected for a 1.</summary>
    public double Interval(double samplesAfterZero) => Math.Min(1, Bell(samplesAfterZero) + Bell(samplesAfterZero - Shift));

    private double Bell(double error) =>
        error == 0 ? 1 : Math.Abs(error) > BellReach * IntervalSigma ? 0 : Math.Exp(-error * error / (2 * IntervalSigma * IntervalSigma));
}
