using PulseFix.Clocks;

namespace PulseFix.Positioning;

/// <summary>
/// The path from one anchor to one agent, as two states of the agent's filter that add to its length.
/// <para>
/// The <i>bias</i> is a few centimetres, from antennas, signal level and the survey, and lasts while the agent stays in one area. The
/// <i>excess</i> is the detour round an obstacle, and changes within a stride. Its variance is re-estimated from its own size, as in
/// reweighted least squares: small while the path is clear, so that it cannot absorb real motion, and large once it reads long, which
/// takes the anchor out of the fix. A detour only ever adds distance, so a short reading needs much more evidence.
/// </para>
/// </summary>
internal sealed class PathState(int bias)
{
    public const int States = 2;
    public const double LeastTrusted = 0.3;

    private const double BiasSigmaMetres = 0.03;
    private const double BiasSeconds = 100;

    /// <summary>Multipath on a clear path; it is larger where the radio's own noise is.</summary>
    private const double ClearSigmaMetres = 0.03;
    private const double ClearShareOfNoise = 0.3;

    private const double ExcessSeconds = 0.4;

    /// <summary>An excess counts as a fault beyond this many clear σ, when long and when short.</summary>
    private const double LongSigmas = 1;
    private const double ShortSigmas = 5;
    private const double FaultGain = 1;

    /// <summary>A path that was blocked a moment ago is likely to be so again.</summary>
    private const double ForgiveSeconds = 0.3;

    /// <summary>The detour to expect of a packet whose first path is too weak to trust at all.</summary>
    private const double WeakSigmaMetres = 0.3;

    /// <summary>A path with this much unexplained length is trusted by half.</summary>
    private const double HalfTrustSigmas = 4;

    private double faultVariance, clearVariance = ClearSigmaMetres * ClearSigmaMetres, agedAt;

    public int Bias => bias;

    public int Excess => bias + 1;

    public int Anchor { get; private set; } = -1;

    public double HeardAt { get; private set; } = double.NegativeInfinity;

    /// <summary>The usual time between its rows.</summary>
    public double IntervalSeconds { get; private set; }

    /// <summary>Whether its last row was set aside, for the next to show if that was a lone outlier.</summary>
    public bool IsOnProbation { get; set; }

    /// <summary>Whether it is left out of the fix for not being among the best.</summary>
    public bool IsBenched { get; set; }

    public double WalkMetres { get; set; }

    public double ClearVariance => clearVariance;

    /// <summary>From 1 for a clear path towards 0 for a blocked one.</summary>
    public double Trust => 1 / (1 + (faultVariance / (HalfTrustSigmas * HalfTrustSigmas * clearVariance)));

    public bool IsTrusted => Trust >= LeastTrusted;

    /// <summary>Gives these states to another anchor.</summary>
    public void Assign(GaussianState state, int anchor, double seconds)
    {
        (Anchor, HeardAt, agedAt, IntervalSeconds) = (anchor, seconds, seconds, 0);
        state.Reset(Bias, 0, BiasSigmaMetres * BiasSigmaMetres);
        Restart(state, 0);
    }

    /// <summary>Starts the excess afresh at a known value.</summary>
    public void Restart(GaussianState state, double excessMetres)
    {
        (faultVariance, IsOnProbation) = (FaultVariance(excessMetres), false);
        state.Reset(Excess, faultVariance > 0 ? excessMetres : 0, clearVariance + faultVariance);
    }

    /// <summary>Moves both states, which are Gauss-Markov processes, up to the time of a row.</summary>
    public void Hear(GaussianState state, in Measurement row, double noiseVariance)
    {
        if (row.Seconds > HeardAt)
        {
            IntervalSeconds += (row.Seconds - HeardAt - IntervalSeconds) * (IntervalSeconds == 0 ? 1 : 0.1);
            HeardAt = row.Seconds;
        }

        double seconds = row.Seconds - agedAt;
        if (seconds < TrackFilter.StepSeconds)
        {
            return;
        }

        agedAt = row.Seconds;
        clearVariance = (ClearSigmaMetres * ClearSigmaMetres) + (ClearShareOfNoise * noiseVariance);
        double doubt = 1 - row.Confidence;
        faultVariance = Math.Max(faultVariance * Math.Exp(-seconds / ForgiveSeconds), FaultVariance(state[Excess]));
        faultVariance = Math.Max(faultVariance, doubt * doubt * WeakSigmaMetres * WeakSigmaMetres);
        Relax(state, Bias, Math.Exp(-seconds / BiasSeconds), BiasSigmaMetres * BiasSigmaMetres);
        Relax(state, Excess, Math.Exp(-seconds / ExcessSeconds), clearVariance + faultVariance);
    }

    /// <summary>Lets the excess jump by this much.</summary>
    public void Open(GaussianState state, double metres)
    {
        state.AddNoise(Excess, metres * metres);
        faultVariance = Math.Max(faultVariance, FaultVariance(state[Excess] + metres));
    }

    /// <summary>A copy for a filter whose time runs backwards from <paramref name="seconds"/>.</summary>
    public PathState Reversed(double seconds)
    {
        var copy = (PathState)MemberwiseClone();
        (copy.HeardAt, copy.agedAt) = (HeardAt - (2 * seconds), agedAt - (2 * seconds));
        return copy;
    }

    private static void Relax(GaussianState state, int index, double kept, double variance)
    {
        state.Scale(index, kept);
        state.AddNoise(index, variance * (1 - (kept * kept)));
    }

    private double FaultVariance(double excess)
    {
        double beyond = Math.Max(0, Math.Abs(excess) - ((excess > 0 ? LongSigmas : ShortSigmas) * Math.Sqrt(clearVariance)));
        return FaultGain * beyond * beyond;
    }
}
