using System.Runtime.CompilerServices;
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

    /// <summary>Every symbol steers at first, and after a fade. Then the line is good enough for one in four to keep it so.</summary>
    private const int PullInSymbols = 48, SymbolsPerSteer = 4;

    /// <summary>Steering remembers about 400 symbols, so that it follows a wandering crystal through a long frame.</summary>
    private const double Forgetting = 1 - (SymbolsPerSteer / 400.0);

    /// <summary>A symbol that has less than this share of its expected amplitude may have been decided wrongly.</summary>
    private const double DoubtfulShare = 0.75;

    /// <summary>
    /// If the other bit's places hold this share of the amplitude, and it is no noise, one of the two belongs to another anchor. Nothing
    /// is subtracted then, lest that anchor lose its pulses, and the second pass decides once they are gone.
    /// </summary>
    private const double ContestedShare = 0.6, ContestedSigmas = 3;

    /// <summary>However clean the link is, collisions in the first pass are like noise of about this share of the amplitude.</summary>
    private const double CollisionShare = 0.03;

    private readonly List<OpenSymbol> open = [];
    private readonly FadeRecovery recovery = new(waveform, rake);
    private Steering steering;

    /// <summary>
    /// It stays fixed. The measured noise grows with a timing error, and would take weight from the symbols that correct it.
    /// </summary>
    private double steeringNoise;

    /// <summary>How many symbols are final.</summary>
    public int Closed { get; private set; }

    /// <summary>How many have had the first pass.</summary>
    public int Decoded => Closed + open.Count;

    /// <summary>The deviation of the noise on a symbol's amplitude.</summary>
    public double Noise { get; set; }

    public Timing Timing => steering.Timing;

    /// <summary>Starts at the frame's first symbol, with the rake's amplitude and a timing that is only roughly right.</summary>
    public void Begin(Timing timing, double noise)
    {
        open.Clear();
        (Closed, Noise, steeringNoise) = (0, noise, Math.Max(noise, CollisionShare * rake.Template.Amplitude));
        double middle = waveform.TrainingSymbols * waveform.Symbol / 2;
        var line = new TimingLine(timing.Drift);
        line.Add(middle, timing.DelayAt(middle), 1 / Math.Pow(SearchErrorTau * waveform.Tau, 2));
        steering = new() { Line = line, Proven = line, Timing = line.Timing, Level = new(rake.Template.Amplitude) };
    }

    /// <summary>The first pass, over the symbols before this one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void DecodeTo(int end)
    {
        int from = Decoded;
        CollectionsMarshal.SetCount(open, Math.Max(from, end) - Closed);
        for (int index = from; index < end; index++)
        {
            Decode(index, ref CollectionsMarshal.AsSpan(open)[index - Closed]);
        }
    }

    /// <summary>Puts the open symbols back into the residual, and forgets them.</summary>
    public void Undo()
    {
        for (int i = 0; i < open.Count; i++)
        {
            rake.Aim(Closed + i, open[i].Timing, open[i].Bit);
            rake.Add(open[i].Bit, open[i].Subtracted);
        }

        steering = open.Count > 0 ? open[0].Before : steering;
        open.Clear();
    }

    /// <summary>The second pass over an open symbol. It may be repeated.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SymbolReading Review(int index)
    {
        ref var symbol = ref CollectionsMarshal.AsSpan(open)[index - Closed];
        rake.Aim(index, symbol.Timing, symbol.Bit);
        var rest = rake.Project(symbol.Bit);
        double amplitude = symbol.Subtracted + rest.Amplitude;
        bool isDoubtful = symbol.Subtracted == 0
            || amplitude < DoubtfulShare * symbol.Level.Amplitude
            || Math.Abs(rest.Amplitude) > SignalLevel.OutlierSigmas * Noise;
        if (isDoubtful && !symbol.Level.IsFaded)
        {
            rest = Revise(index, ref symbol);
            amplitude = rest.Amplitude;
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
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Precision(SignalLevel level, double noise) =>
        level.Amplitude * level.Amplitude / (noise * noise * rake.Template.SkewVariance);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Decode(int index, ref OpenSymbol symbol)
    {
        symbol.Before = steering;
        if (steering.Level.IsFaded && recovery.Seek(index, steering.Line, Noise) is { } found)
        {
            steering.Timing = found.Timing;
            steering.Level.Recover(found.Amplitude);
        }

        rake.Aim(index, steering.Timing);
        steering.Level.Add(Decide(index, ref symbol), Noise, rake.Template.Amplitude);
        symbol.Timing = steering.Timing;
        bool isPullingIn = Math.Min(index, steering.Level.SymbolsSinceFade) < PullInSymbols;
        if (isPullingIn || index % SymbolsPerSteer == 0)
        {
            Steer(index, symbol.Bit);
        }

        // While the line is young, a symbol's own timing improves it enough to matter for cancelling a strong anchor.
        if (isPullingIn)
        {
            rake.Aim(index, symbol.Timing = steering.Timing, symbol.Bit);
        }

        var level = symbol.Level = steering.Level;
        bool isContested = symbol.Rival > ContestedShare * level.Amplitude && symbol.Rival > ContestedSigmas * Noise
            && index >= waveform.Sfd.Length;
        symbol.Subtracted = level.IsFaded || isContested ? 0 : level.Amplitude;
        rake.Add(symbol.Bit, -symbol.Subtracted);
    }

    /// <summary>
    /// Sets the symbol's bit and its rival, and gives its amplitude. The bits are random, so a branch on them would be slow.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Decide(int index, ref OpenSymbol symbol)
    {
        var (zero, one) = rake.Compare();
        symbol.Bit = index < waveform.Sfd.Length ? waveform.Sfd[index] == '1' : one > zero;
        double lead = (symbol.Bit ? 1 : 0) * (one - zero);
        symbol.Rival = one - lead;
        return zero + lead;
    }

    /// <summary>Puts a symbol back, decides it again, and cancels it as it really is.</summary>
    private Projection Revise(int index, ref OpenSymbol symbol)
    {
        rake.Aim(index, symbol.Timing);
        rake.Add(symbol.Bit, symbol.Subtracted);
        double amplitude = Decide(index, ref symbol), level = symbol.Level.Amplitude;
        var projection = rake.Project(symbol.Bit);
        symbol.Subtracted = Math.Abs(amplitude - level) > SignalLevel.OutlierSigmas * Noise ? amplitude : level;
        rake.Add(symbol.Bit, -symbol.Subtracted);
        return projection;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Steer(int index, bool bit)
    {
        if (steering.Level.IsFaded)
        {
            steering.Line = steering.Proven;
        }
        else
        {
            double middle = waveform.Middle(index), late = Lateness(rake.Project(bit), steering.Level);
            steering.Line.Forget(Forgetting);
            steering.Line.Add(middle, steering.Timing.DelayAt(middle) + late, Precision(steering.Level, steeringNoise));
        }

        if (steering.Level.IsSteady)
        {
            steering.Proven = steering.Line;
        }

        steering.Timing = steering.Line.Timing;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Lateness(Projection projection, SignalLevel level)
    {
        double late = projection.Skew / level.Amplitude, bound = MaxLateTau * waveform.Tau;
        return projection.Rounding + (late > bound ? bound : late > -bound ? late : -bound);
    }

    /// <summary>
    /// What the first pass carries from symbol to symbol. A fade falls back on the proven line, in case it ended falsely.
    /// </summary>
    private struct Steering
    {
        public TimingLine Line;
        public TimingLine Proven;
        public Timing Timing;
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
