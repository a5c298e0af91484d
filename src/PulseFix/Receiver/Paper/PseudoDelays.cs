namespace PulseFix.Receiver.Paper;

/// <summary>One symbol's pseudo-delay β, with its nominal time in the frame and its weight in a fit.</summary>
internal readonly record struct PseudoDelay(double TimeNs, double DelayNs, double Weight);

/// <summary>The pseudo-delays of a frame, which rise at the rate of the sender's drift.</summary>
internal sealed class PseudoDelays
{
    private readonly PseudoDelay[] delays;

    private PseudoDelays(IEnumerable<PseudoDelay> delays) => this.delays = [.. delays];

    public int Count => delays.Length;

    /// <summary>
    /// (XᵀWX)⁻¹XᵀWy, where y holds the steps from each pseudo-delay to the next and X the times between them. The steps telescope, so
    /// the estimate rests on little more than the first and last symbols. Zero if there is no step.
    /// </summary>
    public double Drift
    {
        get
        {
            double xy = 0, xx = 0;
            for (int i = 1; i < delays.Length; i++)
            {
                double x = delays[i].TimeNs - delays[i - 1].TimeNs;
                xy += x * delays[i].Weight * (delays[i].DelayNs - delays[i - 1].DelayNs);
                xx += x * delays[i].Weight * x;
            }

            return xx > 0 ? xy / xx : 0;
        }
    }

    /// <summary>The RMS error of one pseudo-delay, from the steps between them. Null if there are too few to tell.</summary>
    public double? ScatterNs
    {
        get
        {
            double drift = Drift;
            var steps = delays.Zip(delays.Skip(1), (a, b) => b.DelayNs - a.DelayNs - (drift * (b.TimeNs - a.TimeNs)));
            return Count > 2 ? Math.Sqrt(steps.Sum(step => step * step) / (2 * (Count - 2))) : null;
        }
    }

    /// <summary>Every symbol with the same weight, for plain least squares (LS).</summary>
    public static PseudoDelays All(IReadOnlyList<SymbolDecision> symbols, double symbolNs) =>
        new(symbols.Select((symbol, k) => new PseudoDelay(k * symbolNs, symbol.PseudoDelayNs, 1)));

    /// <summary>The symbols that served as references, weighted by confidence, for modified weighted least squares (MWLS).</summary>
    public static PseudoDelays Trusted(IReadOnlyList<SymbolDecision> symbols, double symbolNs, double threshold) => new(symbols
        .Select((symbol, k) => new PseudoDelay(k * symbolNs, symbol.PseudoDelayNs, symbol.Confidence))
        .Where(delay => delay.Weight > threshold || delay.TimeNs == 0));

    /// <summary>Those of the symbols that start before a time in the frame. The first symbol is always among them.</summary>
    public IEnumerable<PseudoDelay> Before(double timeNs) => delays.TakeWhile(delay => delay.TimeNs < timeNs);
}
