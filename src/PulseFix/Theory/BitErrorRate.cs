namespace PulseFix.Theory;

/// <summary>The bit error rate that no receiver can beat.</summary>
public static class BitErrorRate
{
    /// <summary>Q(√(repetitions · Eb/N0)): orthogonal signals, detected coherently with perfect timing and no other anchor.</summary>
    /// <param name="waveform">Gives the pulses in a symbol.</param>
    /// <param name="ebN0Db">The received energy of one pulse over N0.</param>
    public static double Ideal(WaveformSettings waveform, double ebN0Db)
    {
        ArgumentNullException.ThrowIfNull(waveform);

        // The decision is on the difference of two filter outputs, which has twice the variance of either.
        return Gaussian.Q(Math.Sqrt(waveform.Repetitions * Gaussian.PeakToNoise(ebN0Db) / 2));
    }
}
