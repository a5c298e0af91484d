namespace PulseFix.Receiver.Paper;

/// <summary>
/// The paper's Algorithm 1, for one frame. Each bit is decided by its symbol's distance in time from the reference, which is the latest
/// symbol whose confidence passed the threshold. Times are whole samples, and drift is not predicted: once the reference is old, the
/// symbols have left the window for good.
/// </summary>
/// <remarks>
/// The algorithm's four branches compare an interval with (κ − κ_H)·N_r·T_f + (q_κ − q_H)·ξ. Taking each symbol's nominal place off its
/// time leaves the pseudo-delay β, and one rule: a symbol is expected at the reference's β plus its own nominal place.
/// </remarks>
internal sealed class DifferentialDecoder
{
    private readonly SampleGrid grid;
    private readonly FilteredSamples filtered;
    private readonly SymbolTemplate template;
    private readonly SymbolConfidence confidence;
    private readonly SymbolRule rule;
    private readonly double threshold;
    private readonly SymbolDecision[] decisions;
    private int decided;

    // Times are in samples after this index, so that they keep their precision however long the capture has run.
    private readonly long origin;
    private readonly double firstDelay;
    private double referenceDelay;

    public DifferentialDecoder(SampleGrid grid, int[] hopCode, FilteredSamples filtered, Acquisition acquisition, ReceiverOptions options)
    {
        this.grid = grid;
        this.filtered = filtered;
        rule = options.Rule;
        threshold = SymbolConfidence.ThresholdOf(options);
        template = new(grid, hopCode);
        confidence = SymbolConfidence.For(grid, acquisition);
        Acquisition = acquisition;
        origin = acquisition.Match.Index;
        referenceDelay = firstDelay = -grid.Place(0, grid.SfdBit(0));
        decisions = new SymbolDecision[grid.Layout.SymbolCount];
        decisions[decided++] = new(grid.SfdBit(0), 1, 0);
    }

    public Acquisition Acquisition { get; }

    /// <summary>The decisions, once they are complete. Their pseudo-delays count from the first symbol's.</summary>
    public SymbolDecision[] Decisions => decisions;

    public bool IsComplete => decided == decisions.Length;

    /// <summary>The frame's start as its first symbol's first path gives it, from the capture's first sample.</summary>
    public double StartNs => (origin - Acquisition.LeadSamples + firstDelay) / grid.SamplesPerNs;

    public double IntervalSigmaNs => confidence.IntervalSigma / grid.SamplesPerNs;

    /// <summary>The middle of the latest symbol, after which another frame can start.</summary>
    public long Position => origin + (long)(referenceDelay + ((decided - 0.5) * grid.Symbol));

    /// <summary>Decides every symbol whose search region the samples cover.</summary>
    public void Advance()
    {
        for (; !IsComplete; decided++)
        {
            double zero = referenceDelay + grid.Place(decided, bit: false);
            if (origin + zero + grid.Shift + grid.Tolerance + template.MoveTo(decided).Span + 2 >= filtered.End)
            {
                return;
            }

            bool? knownBit = decided < grid.Waveform.Sfd.Length ? grid.SfdBit(decided) : null;
            var chosen = rule == SymbolRule.Strongest ? Strongest(zero, knownBit) : MostConfident(zero, knownBit);
            double delay = chosen.Time - grid.Place(decided, chosen.Bit);
            decisions[decided] = new(chosen.Bit, (float)chosen.Confidence, (float)((delay - firstDelay) / grid.SamplesPerNs));
            if (decisions[decided].Confidence > threshold)
            {
                referenceDelay = delay;
            }
        }
    }

    /// <summary>The strongest output from e before the place of a 0 to e after that of a 1. The nearer place gives the bit.</summary>
    private Candidate Strongest(double zero, bool? knownBit)
    {
        long last = Expected(zero, knownBit ?? true) + grid.Tolerance;
        long first = Math.Clamp(Expected(zero, knownBit ?? false) - grid.Tolerance, filtered.Start, last);
        long index = template.StrongestOf(filtered, first, (int)(last - first + 1));
        bool bit = knownBit ?? index - origin - zero > grid.Shift / 2;
        return Rate(bit, index, template.OutputAt(filtered, index), zero);
    }

    /// <summary>The most confident peak in the two windows, or in one if the bit is known.</summary>
    private Candidate MostConfident(double zero, bool? knownBit)
    {
        // With no peak in reach, the stronger of the two places gives the bit, and the confidence of zero keeps the reference.
        long early = Expected(zero, bit: false), late = Expected(zero, bit: true);
        bool stronger = knownBit ?? template.OutputAt(filtered, late) > template.OutputAt(filtered, early);
        var best = new Candidate(stronger, (stronger ? late : early) - origin, 0, 0);

        // C cannot exceed L, so the search works outward and ends where L falls below the best C so far. That is usually a sample or two.
        for (int distance = 0; distance <= grid.Tolerance && confidence.Interval(Math.Max(0, distance - 0.5)) > best.Confidence; distance++)
        {
            if (knownBit is not true)
            {
                best = Better(Better(best, false, early - distance, zero), false, early + distance, zero);
            }

            if (knownBit is not false)
            {
                best = Better(Better(best, true, late - distance, zero), true, late + distance, zero);
            }
        }

        return best;
    }

    /// <summary>S stops at 1 and times are whole samples, so two peaks are often equally confident. The higher one then wins.</summary>
    private Candidate Better(Candidate best, bool bit, long index, double zero)
    {
        // With a shift of most of a symbol, the second symbol's window can begin before the first sample.
        if (index <= filtered.Start || template.PeakAt(filtered, index) is not { } height)
        {
            return best;
        }

        var peak = Rate(bit, index, height, zero);
        return peak.Confidence > best.Confidence || (peak.Confidence == best.Confidence && peak.Height > best.Height) ? peak : best;
    }

    private Candidate Rate(bool bit, long index, float height, double zero) =>
        new(bit, index - origin, height, confidence.Amplitude(height) * confidence.Interval(index - origin - zero));

    private long Expected(double zero, bool bit) => origin + (long)Math.Round(bit ? zero + grid.Shift : zero);

    private readonly record struct Candidate(bool Bit, long Time, float Height, double Confidence);
}
