using PulseFix.Receiver.Paper;
using PulseFix.Studies.Metrics;

namespace PulseFix.Studies.Experiments;

/// <summary>A sent frame, and what a receiver made of it.</summary>
internal sealed class FrameScore
{
    private readonly Frame sent;

    public FrameScore(Frame sent, ReceiverRun run, WaveformSettings waveform)
    {
        this.sent = sent;
        Received = run.Match(sent);
        Delays = Received is null ? null : run.DelaysOf(Received);
        LostLock = Delays is not null && HasStrayed(Received!, Delays, waveform);
    }

    /// <summary>Null if the frame was lost.</summary>
    public Frame? Received { get; }

    /// <summary>Null unless the paper's receiver received it.</summary>
    public PseudoDelays? Delays { get; }

    public bool LostLock { get; }

    /// <summary>Counts its wrong bits, and gives their number. A lost frame leaves its bits to be guessed, so half are wrong.</summary>
    public int Count(Trial trial)
    {
        int wrong = Received is null ? (sent.Bits.Length + 1) / 2 : WrongBits(Received.Bits);
        trial.Count(Metric.Ber, wrong, sent.Bits.Length);
        trial.Count(Metric.FrameLoss, Received is null ? 1 : 0);
        if (Delays is not null)
        {
            trial.Count(Metric.LockLoss, LostLock ? 1 : 0);
        }

        return wrong;
    }

    private int WrongBits(string bits)
    {
        int wrong = 0;
        for (int i = 0; i < bits.Length; i++)
        {
            wrong += bits[i] == sent.Bits[i] ? 0 : 1;
        }

        return wrong;
    }

    /// <summary>
    /// Whether the reference stayed more than a pulse's τ from where the true drift had carried the frame. The truth decides, since a
    /// receiver that follows a false peak can be sure of itself.
    /// </summary>
    private bool HasStrayed(Frame received, PseudoDelays delays, WaveformSettings waveform)
    {
        double stepNs = sent.DriftPpm * 1e-6 * waveform.Repetitions * waveform.PriNs;
        double referenceNs = 0;
        int run = 0;
        for (int symbol = 0; symbol < received.Symbols.Count && run < PseudoDelays.LockSymbols; symbol++)
        {
            referenceNs = delays.IsTrusted(symbol) ? received.Symbols[symbol].PseudoDelayNs : referenceNs;
            run = Math.Abs(referenceNs - (symbol * stepNs)) > waveform.PulseNs ? run + 1 : 0;
        }

        return run == PseudoDelays.LockSymbols;
    }
}
