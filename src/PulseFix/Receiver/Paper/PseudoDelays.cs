namespace PulseFix.Receiver.Paper;

/// <summary>The pseudo-delays of a frame's symbols, which rise at the rate of the sender's drift, and which of them are trusted.</summary>
internal sealed class PseudoDelays
{
    /// <summary>The span over which a lock is judged. In 32 of the paper's symbols, a drift of 20 ppm covers three samples.</summary>
    public const int LockSymbols = 32;

    /// <summary>
    /// A link weak enough to be acquired only now and then still has half its symbols trusted. Without a lock, other anchors' pulses
    /// pass for about one symbol in ten.
    /// </summary>
    private const int LeastTrustedInLock = LockSymbols / 4;

    /// <summary>The paper wants a step's drift to exceed a sample. In 50 of its symbols, its least drift, 10 ppm, covers 2.4.</summary>
    private const int StepSymbols = 50;

    private readonly SymbolDecision[] symbols;
    private readonly double symbolNs;
    private readonly double threshold;
    private readonly double drift;

    public PseudoDelays(IReadOnlyList<SymbolDecision> symbols, double symbolNs, double threshold)
    {
        this.symbols = symbols as SymbolDecision[] ?? [.. symbols];
        this.symbolNs = symbolNs;
        this.threshold = threshold;
        drift = DriftOverSteps(symbol => IsTrusted(symbol) ? symbols[symbol].Confidence : 0) ?? DriftToLastReference();
    }

    /// <summary>The drift by MWLS, in parts per million.</summary>
    public double DriftPpm => 1e6 * drift;

    /// <summary>The drift by LS, which takes the same steps and trusts them all.</summary>
    public double LeastSquaresDriftPpm => 1e6 * (DriftOverSteps(_ => 1) ?? 0);

    /// <summary>Whether a symbol became the reference. The very first always is one.</summary>
    public bool IsTrusted(int symbol) => symbol == 0 || symbols[symbol].Confidence > threshold;

    /// <summary>The trusted ones among the frame's first symbols.</summary>
    public IEnumerable<int> TrustedWithin(int count) => Enumerable.Range(0, count).Where(IsTrusted);

    /// <summary>The reference once this symbol has been decided.</summary>
    public int ReferenceAt(int symbol)
    {
        while (!IsTrusted(symbol))
        {
            symbol--;
        }

        return symbol;
    }

    /// <summary>A symbol's pseudo-delay, less the drift since the frame's start.</summary>
    public double CompensatedNs(int symbol) => symbols[symbol].PseudoDelayNs - (drift * symbol * symbolNs);

    /// <summary>The first symbol at which too few of the latest are trusted. Null if the lock holds to the frame's end.</summary>
    public int? LockLostAt()
    {
        int trusted = 0;
        for (int symbol = 0; symbol < symbols.Length; symbol++)
        {
            trusted += IsTrusted(symbol) ? 1 : 0;
            trusted -= symbol >= LockSymbols && IsTrusted(symbol - LockSymbols) ? 1 : 0;
            if (symbol >= LockSymbols - 1 && trusted < LeastTrustedInLock)
            {
                return symbol;
            }
        }

        return null;
    }

    private double? DriftOverSteps(Func<int, double> weightOf)
    {
        long lastSymbol = symbols.Length - 1;
        long steps = Math.Max(1, (lastSymbol + (StepSymbols / 2)) / StepSymbols);
        var fit = default(DriftFit);
        for (long step = 0; step <= steps; step++)
        {
            int symbol = (int)(lastSymbol * step / steps);
            fit.Add(new(symbol * symbolNs, symbols[symbol].PseudoDelayNs, weightOf(symbol)));
        }

        return fit.Drift;
    }

    /// <summary>A short frame has a step or two, and one doubtful symbol can leave it none. All that is trusted is then one step.</summary>
    private double DriftToLastReference()
    {
        int last = ReferenceAt(symbols.Length - 1);
        return last == 0 ? 0 : (symbols[last].PseudoDelayNs - symbols[0].PseudoDelayNs) / (last * symbolNs);
    }
}
