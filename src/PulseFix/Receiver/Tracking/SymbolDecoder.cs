using System.Runtime.InteropServices;

namespace PulseFix.Receiver.Tracking;

/// <summary>The second look at a symbol, with every other anchor cancelled.</summary>
/// <param name="Bit">The decision.</param>
/// <param name="Amplitude">What was measured where that bit has its pulses.</param>
/// <param name="Rival">What was measured where the other bit has them.</param>
/// <param name="Level">The amplitude that was expected.</param>
/// <param name="Subtracted">The amplitude with which it is cancelled, which is zero in a fade.</param>
/// <param name="Timing">Where it is cancelled.</param>
/// <param name="Late">How much later than that it came.</param>
internal readonly record struct SymbolReading(
    bool Bit, double Amplitude, double Rival, SignalLevel Level, double Subtracted, Timing Timing, double Late);

/// <summary>
/// Decodes one frame's symbols in two passes. The first runs ahead: it decides each symbol, steers the timing by it, and subtracts it,
/// which clears the way for the other anchors. Such a symbol stays open until all of them have done likewise. The second pass then
/// measures it free of their pulses, and decides it anew if a collision had misled the first.
/// </summary>
internal sealed class SymbolDecoder(SampledWaveform waveform, Rake rake)
{
    /// <summary>The skew stops growing at about this many τ, so a larger reading comes from a collision.</summary>
    private const double MaxLateTau = 0.25;

    /// <summary>The search leaves a frame's timing uncertain by about this many τ.</summary>
    private const double SearchErrorTau = 0.1;

    /// <summary>Steering remembers about a thousand symbols, so that it follows a wandering crystal through a long frame.</summary>
    private const double Forgetting = 1 - 1e-3;

    /// <summary>A symbol that has less than this share of its expected amplitude may have been decided wrongly.</summary>
    private const double DoubtfulShare = 0.75;

    private readonly List<OpenSymbol> open = [];
    private readonly FadeRecovery recovery = new(waveform, rake);
    private Steering steering;

    /// <summary>How many symbols are final.</summary>
    public int Closed { get; private set; }

    /// <summary>How many have had the first pass.</summary>
    public int Decoded => Closed + open.Count;

    /// <summary>The deviation of the noise on a symbol's amplitude.</summary>
    public double Noise { get; set; }

    public Timing Timing => steering.Line.Timing;

    /// <summary>Starts at the frame's first symbol, with the rake's amplitude and a timing that is only roughly right.</summary>
    public void Begin(Timing timing)
    {
        open.Clear();
        Closed = 0;
        double middle = waveform.TrainingSymbols * waveform.Symbol / 2;
        var line = new TimingLine(timing.Drift);
        line.Add(middle, timing.DelayAt(middle), 1 / Math.Pow(SearchErrorTau * waveform.Tau, 2));
        steering = new() { Line = line, Proven = line, Level = new(rake.Amplitude) };
    }

    /// <summary>The first pass, over the symbols before this one.</summary>
    public void DecodeTo(int end)
    {
        while (Decoded < end)
        {
            DecodeNext();
        }
    }

    /// <summary>Puts the open symbols back into the residual, and forgets them.</summary>
    public void Undo()
    {
        for (int i = 0; i < open.Count; i++)
        {
            rake.Add(Closed + i, open[i].Bit, open[i].Timing, open[i].Subtracted);
        }

        steering = open.Count > 0 ? open[0].Before : steering;
        open.Clear();
    }

    /// <summary>The second pass over an open symbol. It may be repeated.</summary>
    public SymbolReading Review(int index)
    {
        ref var symbol = ref CollectionsMarshal.AsSpan(open)[index - Closed];
        var rest = rake.Project(index, symbol.Bit, symbol.Timing);
        double amplitude = symbol.Subtracted + rest.Amplitude;
        if (!symbol.Level.IsFaded
            && (amplitude < DoubtfulShare * symbol.Level.Amplitude || Math.Abs(rest.Amplitude) > SignalLevel.OutlierSigmas * Noise))
        {
            rake.Add(index, symbol.Bit, symbol.Timing, symbol.Subtracted);
            (symbol.Bit, rest, symbol.Rival) = Decide(index, symbol.Timing);
            amplitude = rest.Amplitude;
            symbol.Subtracted = Math.Abs(amplitude - symbol.Level.Amplitude) > SignalLevel.OutlierSigmas * Noise
                ? amplitude
                : symbol.Level.Amplitude;
            rake.Add(index, symbol.Bit, symbol.Timing, -symbol.Subtracted);
        }

        return new(symbol.Bit, amplitude, symbol.Rival, symbol.Level, symbol.Subtracted, symbol.Timing, Lateness(rest, symbol.Level));
    }

    /// <summary>Makes the symbols before this one final.</summary>
    public void CloseTo(int end)
    {
        open.RemoveRange(0, end - Closed);
        Closed = end;
    }

    /// <summary>One over the variance of a symbol's measured delay.</summary>
    public double Precision(SignalLevel level) => level.Amplitude * level.Amplitude / (Noise * Noise * rake.SkewVariance);

    private void DecodeNext()
    {
        int index = Decoded;
        var before = steering;
        var timing = steering.Line.Timing;
        if (steering.Level.IsFaded && recovery.Seek(index, steering.Line, Noise) is { } found)
        {
            timing = found.Timing;
            steering.Level.Recover(found.Amplitude);
        }

        var (bit, projection, rival) = Decide(index, timing);
        steering.Level.Add(projection.Amplitude, Noise, rake.Amplitude);
        Steer(index, timing, projection);

        timing = steering.Line.Timing;
        double subtracted = steering.Level.IsFaded ? 0 : steering.Level.Amplitude;
        rake.Add(index, bit, timing, -subtracted);
        open.Add(new() { Bit = bit, Rival = rival, Level = steering.Level, Subtracted = subtracted, Timing = timing, Before = before });
    }

    private (bool Bit, Projection Projection, double Rival) Decide(int index, Timing timing)
    {
        var zero = rake.Project(index, false, timing);
        var one = rake.Project(index, true, timing);
        bool bit = index < waveform.Sfd.Length ? waveform.Sfd[index] == '1' : one.Amplitude > zero.Amplitude;
        return bit ? (true, one, zero.Amplitude) : (false, zero, one.Amplitude);
    }

    private void Steer(int index, Timing timing, Projection projection)
    {
        if (steering.Level.IsFaded)
        {
            steering.Line = steering.Proven;
            return;
        }

        double middle = waveform.Middle(index);
        steering.Line.Forget(Forgetting);
        steering.Line.Add(middle, timing.DelayAt(middle) + Lateness(projection, steering.Level), Precision(steering.Level));
        if (steering.Level.SymbolsSinceFade >= FadeRecovery.ProvingSymbols)
        {
            steering.Proven = steering.Line;
        }
    }

    private double Lateness(Projection projection, SignalLevel level)
    {
        double late = projection.Skew / level.Amplitude, bound = MaxLateTau * waveform.Tau;
        return projection.Rounding + (late > bound ? bound : late > -bound ? late : -bound);
    }

    /// <summary>What the first pass carries from symbol to symbol. A fade falls back on the proven line, in case it ended falsely.</summary>
    private struct Steering
    {
        public TimingLine Line;
        public TimingLine Proven;
        public SignalLevel Level;
    }

    private struct OpenSymbol
    {
        public bool Bit;
        public double Rival;
        public double Subtracted;
        public SignalLevel Level;
        public Timing Timing;
        public Steering Before;
    }
}
