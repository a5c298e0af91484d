namespace PulseFix.Receiver.Paper;

/// <summary>A delimiter that passed the test.</summary>
/// <param name="Index">Where its first symbol lies.</param>
/// <param name="Misses">How many of its later symbols stayed under the threshold.</param>
/// <param name="Sum">The decision variables of all its symbols, added up.</param>
internal readonly record struct SfdMatch(long Index, int Misses, double Sum)
{
    public bool Beats(SfdMatch other) => Misses < other.Misses || (Misses == other.Misses && Sum > other.Sum);
}

/// <summary>The test for one anchor's start-of-frame delimiter: its first symbol must pass the threshold, then nearly all others.</summary>
internal sealed class SfdDetector
{
    /// <summary>The paper's P_e: the share of the later symbols that may be missed. Of 7, it leaves ⌊6.3⌋ = 6 to be found.</summary>
    private const double MissedShare = 0.1;

    private readonly (SymbolTemplate Template, int Offset, int Slack)[] symbols;

    /// <param name="grid">The waveform.</param>
    /// <param name="hopCode">The anchor's hop code.</param>
    /// <param name="driftPpm">The largest drift to allow for. At zero, each symbol gets one look, as the closed form assumes.</param>
    public SfdDetector(SampleGrid grid, int[] hopCode, double driftPpm)
    {
        symbols = [.. Enumerable.Range(0, grid.Waveform.Sfd.Length).Select(symbol =>
        {
            double offset = grid.Place(symbol, grid.SfdBit(symbol)) - grid.Place(0, grid.SfdBit(0));
            return (new SymbolTemplate(grid, hopCode).MoveTo(symbol), (int)Math.Round(offset), (int)Math.Ceiling(offset * driftPpm * 1e-6));
        })];
    }

    public SymbolTemplate First => symbols[0].Template;

    /// <summary>How far past the first symbol the test reads.</summary>
    public int Reach => symbols[^1].Offset + symbols[^1].Slack + symbols[^1].Template.Span;

    /// <summary>The later symbols, less the N_suc of them that must be found.</summary>
    public static int PapersMisses(WaveformSettings waveform) => (int)Math.Ceiling(((waveform.Sfd.Length - 1) * MissedShare) - 1e-9);

    /// <summary>Tests for a delimiter whose first symbol lies at this index.</summary>
    public SfdMatch? Test(FilteredSamples filtered, long index, double threshold, int missesAllowed)
    {
        double sum = First.OutputAt(filtered, index);
        if (!(sum > threshold))
        {
            return null;
        }

        int misses = 0;
        foreach (var (template, offset, slack) in symbols.AsSpan(1))
        {
            float highest = float.NegativeInfinity;
            for (int step = -slack; step <= slack; step++)
            {
                highest = Math.Max(highest, template.OutputAt(filtered, index + offset + step));
            }

            sum += highest;
            if (!(highest > threshold) && ++misses > missesAllowed)
            {
                return null;
            }
        }

        return new(index, misses, sum);
    }
}
