using System.Numerics;
using System.Runtime.CompilerServices;
using PulseFix.Receiver.Kernels;

namespace PulseFix.Receiver.Narrowband;

/// <summary>
/// Cancels one line by predicting it, a short block at a time, from the blocks before. Nothing of a pulse can therefore appear ahead of
/// it, where it would pass for an earlier path. The notch is as narrow as its line allows, and follows it.
/// </summary>
/// <remarks>
/// <code>
/// Line       Re (a + s·(n/B − ½))·e^(jωn), at sample n of a block of B
/// State      the phasor a, its change from block to block s, the frequency ω, and the gain α
/// Error      e = (2/B)·Σ r[n]·e^(−jωn), where r is the block less all predicted lines
/// Update     s ← s + β·e and a ← a + α·e + s, with β = α²/(2 − α); both then turn by e^(jωB)
/// Frequency  ω ← ω + Im(s/a)/B, averaged over a period of some blocks
/// Width      α grows while each error resembles the last, which shows that the notch lags, and shrinks otherwise
/// </code>
/// This is the adaptive notch of Widrow et al., "Adaptive noise cancelling", Proc. IEEE 63(12), 1975, with the α-β filter of Benedict
/// and Bordner (1962) in place of its one integrator. The constants were tuned on simulated tones, steady, modulated and keyed.
/// </remarks>
internal sealed class Notch
{
    /// <summary>Frequency and width are set anew after this many blocks.</summary>
    private const int PeriodBlocks = 64;

    /// <summary>
    /// At the least gain a pulse leaves a ring of 0.2 % of its height. At the first, a new line is caught within a period.
    /// </summary>
    private const double MinGain = 1.0 / 128, FirstGain = 0.2, MaxGain = 0.7;

    /// <summary>A notch reaches at most this share of the way to the next.</summary>
    private const double ClearShare = 0.25;

    /// <summary>The correlation of successive errors that is borne: twice what noise gives by chance.</summary>
    private const double BorneCorrelation = 0.2;

    /// <summary>How fast the gain answers that. It falls by only 4 % a period, so it lasts through a modulation's quiet spells.</summary>
    private const double RiseRate = 2, FallRate = 0.2;

    /// <summary>
    /// A line has been switched if the error's power is this many times the usual, and explains this share of the block. A pulse is too
    /// wide in frequency to explain more than a fifth.
    /// </summary>
    private const double JumpRatio = 16, JumpShare = 0.5;

    /// <summary>A switch within a block takes two jumps. More would hide from the filter an error that it should learn from.</summary>
    private const int MaxJumps = 2;

    /// <summary>
    /// A line is there while |a|² is over this share of the errors' power, besides the 2α of it that noise alone may give.
    /// </summary>
    private const double PresentShare = 0.05;

    /// <summary>The tables are made anew once they are off by this many radians over a block, which leaves −55 dB of the line.</summary>
    private const double MaxTableError = 0.003;

    private readonly float[] cosines;
    private readonly float[] sines;
    private readonly float[] rampedCosines;
    private readonly float[] rampedSines;
    private double tableFrequency;
    private Complex turn;
    private Complex phasor;
    private Complex slope;
    private Complex lastError;
    private double gain = FirstGain;
    private double gainLimit;
    private double errorPower;
    private Period period;

    public Notch(double frequency, int blockSamples)
    {
        cosines = new float[blockSamples];
        sines = new float[blockSamples];
        rampedCosines = new float[blockSamples];
        rampedSines = new float[blockSamples];
        Tune(frequency);
    }

    /// <summary>In radians a sample.</summary>
    public double Frequency { get; private set; }

    /// <summary>How far to each side it reaches, in radians a sample.</summary>
    public double Reach => gain / cosines.Length;

    /// <summary>For how many blocks its line has not been there.</summary>
    public long IdleBlocks { get; private set; }

    /// <summary>What it has removed.</summary>
    public LineTally Tally { get; } = new();

    /// <summary>Subtracts the predicted line from a block, which may be short.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Cancel(Span<float> block)
    {
        Subtract(block, phasor);
        VectorKernels.AddBoth((float)-slope.Real, rampedCosines, (float)slope.Imaginary, rampedSines, block);
    }

    /// <summary>Learns from a block from which all lines have been cancelled, and moves on to the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(Span<float> block)
    {
        if (block.Length < cosines.Length)
        {
            double share = (double)block.Length / cosines.Length;
            phasor += share * slope;
            Turn(Complex.FromPolarCoordinates(1, Frequency * block.Length));
            return;
        }

        var (inPhase, quadrature) = VectorKernels.Dots(block, cosines, sines);
        var error = new Complex(inPhase, -quadrature) * (2.0 / block.Length);
        period.Add(phasor, slope, error, lastError);
        lastError = error;
        if (Power(error) > JumpRatio * errorPower && period.Jumps < MaxJumps && Power(error) * block.Length / 2 > JumpShare * Energy(block))
        {
            Subtract(block, error);
            phasor += error;
            error = 0;
            gain = Math.Min(Math.Max(gain, FirstGain), gainLimit);
            period.Jumps++;
        }

        slope += gain * gain / (2 - gain) * error;
        phasor += (gain * error) + slope;
        Turn(turn);
        if (period.Blocks == PeriodBlocks)
        {
            Adapt();
        }
    }

    /// <summary>Keeps it well short of the nearest other notch, which is this far away. Two that overlap drive one another.</summary>
    public void KeepClear(double distance)
    {
        gainLimit = Math.Clamp(ClearShare * distance * cosines.Length, MinGain, MaxGain);
        gain = Math.Min(gain, gainLimit);
    }

    /// <summary>Takes over from a notch that has come to the same line.</summary>
    public void Absorb(Notch other)
    {
        phasor += other.phasor;
        slope += other.slope;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Power(Complex value) => (value.Real * value.Real) + (value.Imaginary * value.Imaginary);

    /// <summary>In double precision, as a capture may be in any unit.</summary>
    private static double Energy(ReadOnlySpan<float> block)
    {
        double energy = 0;
        foreach (double sample in block)
        {
            energy += sample * sample;
        }

        return energy;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Subtract(Span<float> block, Complex line) =>
        VectorKernels.AddBoth((float)-line.Real, cosines, (float)line.Imaginary, sines, block);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Turn(Complex by)
    {
        phasor *= by;
        slope *= by;
        lastError *= by;
    }

    private void Adapt()
    {
        errorPower = period.Errors / PeriodBlocks;
        bool isPresent = period.Phasors > (PresentShare + (2 * gain)) * period.Errors;
        IdleBlocks = isPresent ? 0 : IdleBlocks + PeriodBlocks;
        if (isPresent)
        {
            double radiansPerBlock = period.Turning / period.Phasors;
            slope -= Complex.ImaginaryOne * radiansPerBlock * phasor;
            Tune(Frequency + (radiansPerBlock / cosines.Length));
            Tally.Add(Frequency, period.Phasors / PeriodBlocks / 2);
        }

        double lag = (period.Errors > 0 ? period.Lagging / period.Errors : 0) - BorneCorrelation;
        gain = Math.Clamp(gain * Math.Exp(lag * (lag > 0 ? RiseRate : FallRate)), MinGain, gainLimit);
        period = default;
    }

    private void Tune(double frequency)
    {
        Frequency = frequency;
        turn = Complex.FromPolarCoordinates(1, frequency * cosines.Length);
        if (Math.Abs(frequency - tableFrequency) * cosines.Length > MaxTableError)
        {
            tableFrequency = frequency;
            Complex step = Complex.FromPolarCoordinates(1, frequency), value = 1;
            for (int i = 0; i < cosines.Length; i++, value *= step)
            {
                cosines[i] = (float)value.Real;
                sines[i] = (float)value.Imaginary;
                float ramp = ((i + 0.5f) / cosines.Length) - 0.5f;
                rampedCosines[i] = ramp * cosines[i];
                rampedSines[i] = ramp * sines[i];
            }
        }
    }

    /// <summary>Sums over the blocks of a period: of |a|², |e|², Im s·a* and the real product of each e with the last.</summary>
    private struct Period
    {
        public int Blocks;
        public int Jumps;
        public double Phasors;
        public double Errors;
        public double Turning;
        public double Lagging;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Complex phasor, Complex slope, Complex error, Complex lastError)
        {
            Blocks++;
            Phasors += Power(phasor);
            Errors += Power(error);
            Turning += (slope.Imaginary * phasor.Real) - (slope.Real * phasor.Imaginary);
            Lagging += (error.Real * lastError.Real) + (error.Imaginary * lastError.Imaginary);
        }
    }
}
