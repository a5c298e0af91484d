using MathNet.Numerics.Distributions;

namespace PulseFix.Theory;

/// <summary>How often a matched filter with a CFAR threshold finds a symbol or a delimiter at the time where it truly is.</summary>
/// <param name="Waveform">The pulse, the repetitions and the start-of-frame delimiter (SFD).</param>
/// <param name="EbN0Db">The received energy of one pulse over N0.</param>
/// <param name="FalseAlarmProbability">How often one look at an empty place passes the threshold.</param>
public sealed record Detection(WaveformSettings Waveform, double EbN0Db, double FalseAlarmProbability = 1e-3)
{
    /// <summary>∫R²(t) dt over τ, for the autocorrelation R = (1 − 4u + 4u²/3)·exp(−u) of the pulse, where u = π(t/τ)².</summary>
    private static readonly double SquaredAutocorrelationArea = 35 / (48 * Math.Sqrt(2));

    /// <summary>How many other anchors are heard, each as strongly as this one. Their pulses count as Gaussian noise.</summary>
    public int Interferers { get; init; }

    /// <summary>The probability P_D of detecting one symbol.</summary>
    public double SymbolProbability() => SymbolProbability(relativeEnergy: 1);

    /// <summary>The probability of detecting the SFD's first symbol, and all but a few of its others.</summary>
    /// <param name="missesAllowed">How many of the later symbols may go undetected. The paper's 6 of 7 is 1.</param>
    /// <param name="firstSymbolShare">The first symbol's share of the SFD's energy. Null shares it evenly.</param>
    public double SfdProbability(int missesAllowed = 1, double? firstSymbolShare = null)
    {
        int symbols = Waveform.Sfd.Length, later = symbols - 1;
        double share = firstSymbolShare ?? (1.0 / symbols);
        ArgumentOutOfRangeException.ThrowIfNegative(missesAllowed);
        if (share is not (>= 0 and <= 1))
        {
            throw new ArgumentOutOfRangeException(nameof(firstSymbolShare), share, "A share lies between 0 and 1.");
        }

        double first = SymbolProbability(share * symbols);
        return missesAllowed >= later
            ? first
            : first * Binomial.CDF(1 - SymbolProbability((1 - share) * symbols / later), later, missesAllowed);
    }

    // With noise of unit variance, a pulse peaks at a. Another anchor's pulse falls anywhere in the interval T_f, and so adds
    // a²·∫R²/T_f to the variance. N_r pulses add up to N_r·a, with N_r times that variance. So P_D = Q(Q⁻¹(P_FA) − mean/deviation).
    private double SymbolProbability(double relativeEnergy)
    {
        if (FalseAlarmProbability is not (> 0 and < 1))
        {
            throw new InvalidOperationException("The false-alarm probability must lie between 0 and 1.");
        }

        double peak = Gaussian.PeakToNoise(EbN0Db);
        double variance = 1 + (Interferers * peak * SquaredAutocorrelationArea * Waveform.PulseNs / Waveform.PriNs);
        return Gaussian.Q(Gaussian.InverseQ(FalseAlarmProbability) - Math.Sqrt(Waveform.Repetitions * relativeEnergy * peak / variance));
    }
}
