using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PulseFix.Receiver.Rake;

/// <summary>The second look at a symbol, with every other anchor cancelled.</summary>
/// <param name="Bit">The decision.</param>
/// <param name="Amplitude">What was measured where that bit has its pulses.</param>
/// <param name="OtherAmplitude">What was measured where the other bit has them.</param>
/// <param name="Level">The amplitude that was expected.</param>
/// <param name="Subtracted">The amplitude with which it is cancelled, which is zero in a fade.</param>
/// <param name="Timing">Where it is cancelled.</param>
/// <param name="Late">How much later than that it came.</param>
internal readonly record struct SymbolReading(
    bool Bit, double Amplitude, double OtherAmplitude, SignalLevel Level, double Subtracted, Timing Timing, double Late);

/// <summary>
/// Decodes one frame's symbols in two passes. The first runs ahead: it decides each symbol, steers the timing by it, and subtracts it,
/// which clears the way for the other anchors. Such a symbol stays open until all of them have done likewise. The second pass then
/// measures it free of their pulses, and decides it anew if a collision had misled the first.
/// </summary>
internal sealed class SymbolDecoder(SampledWaveform waveform, RakeCorrelator rake)
{
    /// <summary>The discriminator stops growing at about this many τ, so a larger reading comes from a collision.</summary>
    private const double MaxLateTau = 0.25;

    /// <summary>The search leaves a frame's timing uncertain by about this many τ.</summary>
    private const double SearchErrorTau = 0.1;

    /// <summary>Every symbol steers at first, and after a fade. Then the line is good enough for one in four to keep it so.</summary>
    private const int PullInSymbols = 48, SymbolsPerUpdate = 4;

    /// <summary>The timing loop remembers about 400 symbols, so that it follows a wandering crystal through a long frame.</summary>
    private const double Forgetting = 1 - (SymbolsPerUpdate / 400.0);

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
    private TimingLoop loop;

    /// <summary>
    /// It stays fixed. The measured noise grows with a timing error, and would take weight from the symbols that correct it.
    /// </summary>
    private double loopNoise;

    /// <summary>How many symbols are final.</summary>
    public int Closed { get; private set; }

    /// <summary>How many have had the first pass.</summary>
    public int Decoded => Closed + open.Count;

    /// <summary>The deviation of the noise on a symbol's amplitude.</summary>
    public double Noise { get; set; }

    public Timing Timing => loop.Timing;

    /// <summary>Starts at the frame's first symbol, with the rake's amplitude and a timing that is only roughly right.</summary>
    public void Begin(Timing timing, double noise)
    {
        open.Clear();
        Closed = 0;
        Noise = noise;
        loopNoise = Math.Max(noise, CollisionShare * rake.Template.Amplitude);
        double middle = waveform.TrainingSymbols * waveform.Symbol / 2;
        var line = new TimingLine(timing.Drift);
        line.Add(middle, timing.DelayAt(middle), 1 / Math.Pow(SearchErrorTau * waveform.Tau, 2));
        loop = new() { Line = line, Confirmed = line, Timing = line.Timing, Level = new(rake.Template.Amplitude) };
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
            rake.Align(Closed + i, open[i].Timing, open[i].Bit);
            rake.Add(open[i].Bit, open[i].Subtracted);
        }

        loop = open.Count > 0 ? open[0].Before : loop;
        open.Clear();
    }

    /// <summary>The second pass over an open symbol. It may be repeated.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SymbolReading SecondPass(int index)
    {
        ref var symbol = ref CollectionsMarshal.AsSpan(open)[index - Closed];
        rake.Align(index, symbol.Timing, symbol.Bit);
        var rest = rake.Project(symbol.Bit);
        double amplitude = symbol.Subtracted + rest.Amplitude;
        bool isDoubtful = symbol.Subtracted == 0
            || amplitude < DoubtfulShare * symbol.Level.Amplitude
            || Math.Abs(rest.Amplitude) > SignalLevel.OutlierSigmas * Noise;
        if (isDoubtful && !symbol.Level.IsFaded)
        {
            rest = Redecide(index, ref symbol);
            amplitude = rest.Amplitude;
        }

        double late = TimingError(rest, symbol.Level);
        return new(symbol.Bit, amplitude, symbol.OtherAmplitude, symbol.Level, symbol.Subtracted, symbol.Timing, late);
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
        level.Amplitude * level.Amplitude / (noise * noise * rake.Template.DiscriminatorVariance);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Decode(int index, ref OpenSymbol symbol)
    {
        symbol.Before = loop;
        if (loop.Level.IsFaded && recovery.Seek(index, loop.Line, Noise) is { } found)
        {
            loop.Timing = found.Timing;
            loop.Level.Recover(found.Amplitude);
        }

        rake.Align(index, loop.Timing);
        loop.Level.Add(Decide(index, ref symbol), Noise, rake.Template.Amplitude);
        symbol.Timing = loop.Timing;
        bool isPullingIn = Math.Min(index, loop.Level.SymbolsSinceFade) < PullInSymbols;

        // While the line is young, a symbol's own timing improves it enough to matter for cancelling a strong anchor.
        if (isPullingIn)
        {
            UpdateLoop(index, symbol.Bit);
            rake.Align(index, symbol.Timing = loop.Timing, symbol.Bit);
        }

        var level = symbol.Level = loop.Level;
        bool isContested = symbol.OtherAmplitude > ContestedShare * level.Amplitude && symbol.OtherAmplitude > ContestedSigmas * Noise
            && index >= waveform.Sfd.Length;
        symbol.Subtracted = level.IsFaded || isContested ? 0 : level.Amplitude;
        rake.Add(symbol.Bit, -symbol.Subtracted);

        // Measured on what cancelling has left, the delay has no bias from the edges of the template's core.
        if (!isPullingIn && index % SymbolsPerUpdate == 0)
        {
            UpdateLoop(index, symbol.Bit);
        }
    }

    /// <summary>
    /// Sets the symbol's bit, and gives its amplitude; it notes the other bit's. The bits are random, so a branch on them would be slow.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Decide(int index, ref OpenSymbol symbol)
    {
        var (zero, one) = rake.Compare();
        symbol.Bit = index < waveform.Sfd.Length ? waveform.Sfd[index] == '1' : one > zero;
        double lead = (symbol.Bit ? 1 : 0) * (one - zero);
        symbol.OtherAmplitude = one - lead;
        return zero + lead;
    }

    /// <summary>Puts a symbol back, decides it again, and cancels it as it really is.</summary>
    private Projection Redecide(int index, ref OpenSymbol symbol)
    {
        rake.Align(index, symbol.Timing);
        rake.Add(symbol.Bit, symbol.Subtracted);
        double amplitude = Decide(index, ref symbol), level = symbol.Level.Amplitude;
        var projection = rake.Project(symbol.Bit);
        symbol.Subtracted = Math.Abs(amplitude - level) > SignalLevel.OutlierSigmas * Noise ? amplitude : level;
        rake.Add(symbol.Bit, -symbol.Subtracted);
        return projection;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void UpdateLoop(int index, bool bit)
    {
        if (loop.Level.IsFaded)
        {
            loop.Line = loop.Confirmed;
        }
        else
        {
            double middle = waveform.Middle(index), late = TimingError(rake.Project(bit), loop.Level);
            loop.Line.Forget(Forgetting);
            loop.Line.Add(middle, loop.Timing.DelayAt(middle) + late, Precision(loop.Level, loopNoise));
        }

        if (loop.Level.IsSteady)
        {
            loop.Confirmed = loop.Line;
        }

        loop.Timing = loop.Line.Timing;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double TimingError(Projection projection, SignalLevel level)
    {
        double late = projection.Discriminator / level.Amplitude, bound = MaxLateTau * waveform.Tau;
        return projection.Rounding + (late > bound ? bound : late > -bound ? late : -bound);
    }

    /// <summary>
    /// What the first pass carries from symbol to symbol. A fade falls back on the confirmed line, in case it ended falsely.
    /// </summary>
    private struct TimingLoop
    {
        public TimingLine Line;
        public TimingLine Confirmed;
        public Timing Timing;
        public SignalLevel Level;
    }

    private struct OpenSymbol
    {
        public bool Bit;
        public double OtherAmplitude;
        public double Subtracted;
        public SignalLevel Level;
        public Timing Timing;
        public TimingLoop Before;
    }
}
