using MathNet.Numerics.Statistics;
using PulseFix.Waveform;

namespace PulseFix.Receiver.Paper;

/// <summary>One set of options for the paper's receiver, and who takes what it finds under them.</summary>
internal sealed record PaperListener(ReceiverOptions Options, Action<Frame> OnFrame, Action<Notice> OnNotice);

/// <summary>The paper's receiver for one anchor. It either searches for a delimiter or decodes the frame behind one.</summary>
internal sealed class AnchorReceiver
{
    private readonly string id;
    private readonly int[] hopCode;
    private readonly SampleGrid grid;
    private readonly FilteredSamples filtered;
    private readonly PaperListener listener;
    private readonly SfdSearch search;
    private DifferentialDecoder? decoder;
    private bool hasWarnedOfEchoes;

    public AnchorReceiver(Site site, int anchor, SampleGrid grid, FilteredSamples filtered, PaperListener listener)
    {
        this.grid = grid;
        this.filtered = filtered;
        this.listener = listener;
        id = site.Anchors[anchor].Id;
        hopCode = HopCodes.For(site, anchor);
        search = new(grid, hopCode, filtered);
        search.RestartAt(long.MinValue);
    }

    /// <summary>Works through the samples so far, and reports each frame that ends in them.</summary>
    public void Advance(Func<Cfar> cfar, bool isLast)
    {
        while (true)
        {
            if (decoder is null && search.Advance(cfar(), isLast) is { } acquisition)
            {
                decoder = new(grid, hopCode, filtered, acquisition, listener.Options);
            }

            decoder?.Advance();
            if (decoder is not { IsComplete: true } complete)
            {
                return;
            }

            decoder = null;
            search.RestartAt(complete.Position);
            Report(complete);
        }
    }

    /// <summary>Starts afresh, and tells of the frame that this cuts off, if there is one.</summary>
    public void Abandon()
    {
        if (decoder is not null)
        {
            listener.OnNotice(ReceiverNotices.Truncated(id, decoder.StartNs * 1e-9));
        }

        decoder = null;
        search.RestartAt(long.MinValue);
    }

    private void Report(DifferentialDecoder done)
    {
        var delays = new PseudoDelays(done.Decisions, grid.Layout.SymbolNs, SymbolConfidence.ThresholdOf(listener.Options));
        var frame = Assemble(done, delays);
        if (delays.LockLostAt() is { } symbol)
        {
            string finding = FormattableString.Invariant($"the lock on anchor {id} was lost by symbol {symbol} of a frame");
            string advice = "so its later bits are unreliable and give no fixes; lower the threshold, or use the tracking receiver";
            listener.OnNotice(new("lock_lost", $"{finding}, {advice}") { Anchors = [id], TimeSeconds = frame.ArrivalSeconds });
        }

        if (done.Acquisition.SpreadSamples > 0 && !hasWarnedOfEchoes)
        {
            string advice = "which the paper's receiver times poorly, so its fixes can be metres off; use the tracking receiver";
            listener.OnNotice(new("multipath", $"anchor {id} is heard with echoes, {advice}") { Anchors = [id] });
            hasWarnedOfEchoes = true;
        }

        listener.OnFrame(frame);
    }

    /// <summary>The arrival is the delimiter's mean pseudo-delay less the drift, so a later loss of lock hardly moves it.</summary>
    private Frame Assemble(DifferentialDecoder done, PseudoDelays delays)
    {
        int sfdLength = grid.Waveform.Sfd.Length;
        double[] starts = [.. delays.TrustedWithin(sfdLength).Select(delays.CompensatedNs)];
        double startNs = starts.Average();
        double scatterNs = starts.Length > 1 ? starts.StandardDeviation() : done.IntervalSigmaNs;

        // The delimiter's symbols round to nearly the same sample, so their mean keeps the whole error of rounding, t_s/√12.
        double roundingNs = 1 / (grid.SamplesPerNs * Math.Sqrt(12));

        // Among echoes the true first path is often too weak to find, and their spread is the only measure of how far off it can be.
        double pathNs = done.Acquisition.SpreadSamples / (2 * grid.SamplesPerNs);
        var symbols = new SymbolDecision[done.Decisions.Length];
        char[] bits = new char[symbols.Length];
        double confidence = 0;
        for (int i = 0; i < symbols.Length; i++)
        {
            var symbol = done.Decisions[i];
            symbols[i] = symbol with { PseudoDelayNs = (float)(symbol.PseudoDelayNs - startNs) };
            bits[i] = symbol.Bit ? '1' : '0';
            confidence += symbol.Confidence;
        }

        return new(id, (done.StartNs + startNs) * 1e-9, delays.DriftPpm, confidence / symbols.Length, new(bits.AsSpan(sfdLength)))
        {
            ArrivalSigmaSeconds = double.Hypot(roundingNs + pathNs, scatterNs / Math.Sqrt(starts.Length)) * 1e-9,
            Symbols = symbols,
        };
    }
}
