using System.Numerics;
using System.Runtime.CompilerServices;
using PulseFix.Waveform;
using static System.FormattableString;

namespace PulseFix.Receiver.Rake;

/// <summary>
/// A site's waveform as it lies in the samples. In this folder every time is in samples from the start of the burst, and a tick is the
/// power-of-two fraction of a sample to which pulses are placed.
/// </summary>
internal sealed class SampledWaveform
{
    /// <summary>A pulse that is placed to 1/256 of τ cancels to −44 dB.</summary>
    private const double MinTicksPerTau = 256;

    /// <summary>Beyond these many τ, the pulse is under 0.05 % of its peak, and so is its autocorrelation.</summary>
    private const double PulseReachTau = 1.3, PeakReachTau = 2.2;

    /// <summary>
    /// Echoes are sought this far before and after the strongest, as a share of the interval, and no further than indoors.
    /// </summary>
    private const double EarlyShare = 0.5, LateShare = 0.75, IndoorEarlyNs = 200, IndoorLateNs = 400;

    /// <summary>Even where the interval is short, the window has this many τ on each side, to show the level of the noise.</summary>
    private const double MinWindowTau = 32;

    /// <summary>Acquisition uses the delimiter's symbols up to about this many pulses. Further ones are still decoded as known.</summary>
    private const int TrainingPulses = 127;

    /// <summary>A few dozen symbols are held in memory at once.</summary>
    private const int MaxSymbolSamples = 1 << 22;

    public SampledWaveform(Site site, double sampleRateHz)
    {
        var settings = site.Waveform;
        double perNs = sampleRateHz * 1e-9;
        SampleRateHz = sampleRateHz;
        Sfd = settings.Sfd;
        Repetitions = settings.Repetitions;
        Interval = settings.PriNs * perNs;
        Chip = settings.ChipNs * perNs;
        Shift = settings.PpmShiftNs * perNs;
        var pulse = new Pulse(settings);
        Tau = pulse.TauNs * perNs;
        Symbol = Repetitions * Interval;
        InputException.Require(
            Symbol <= MaxSymbolSamples,
            Invariant($"a symbol is {Symbol:0} samples long, and the limit is {MaxSymbolSamples};")
            + " lower the sample rate, pri_ns or repetitions");
        SymbolCount = new FrameLayout(site).SymbolCount;
        TrainingSymbols = Math.Clamp(TrainingPulses / Repetitions, 2, Sfd.Length);
        TickBits = BitOperations.Log2(BitOperations.RoundUpToPowerOf2((uint)Math.Ceiling(MinTicksPerTau / Tau)));

        IsMeasured = settings.PulseShape is not null;
        double reach = pulse.HalfWidthNs * perNs;
        Shape = time => pulse.ValueAt(time / perNs) / Math.Sqrt(perNs);
        Autocorrelation = lag => pulse.Autocorrelation(lag / perNs);
        Pulse = new(Shape, IsMeasured ? reach : PulseReachTau * Tau, TickBits);
        Peak = new(Autocorrelation, IsMeasured ? 2 * reach : PeakReachTau * Tau, TickBits);

        double minWindow = Math.Max(MinWindowTau * Tau, 4 * Pulse.Width);
        EarliestEcho = (int)Math.Min(EarlyShare * Interval, Math.Max(minWindow, IndoorEarlyNs * perNs));
        LatestEcho = (int)Math.Min(LateShare * Interval, Math.Max(minWindow, IndoorLateNs * perNs));
        WindowBefore = Math.Max(EarliestEcho, (int)minWindow);
        WindowAfter = Math.Max(LatestEcho, (int)minWindow);
        Reach = WindowAfter + (int)(minWindow / 2);
    }

    public double SampleRateHz { get; }

    public string Sfd { get; }

    public int Repetitions { get; }

    public int SymbolCount { get; }

    /// <summary>The first symbols of a frame, by which it is found and from which its channel is first estimated.</summary>
    public int TrainingSymbols { get; }

    public double Interval { get; }

    public double Chip { get; }

    public double Shift { get; }

    public double Symbol { get; }

    /// <summary>The pulse's shape factor τ.</summary>
    public double Tau { get; }

    public int TickBits { get; }

    public int TicksPerSample => 1 << TickBits;

    /// <summary>Whether the site gives the pulse's shape.</summary>
    public bool IsMeasured { get; }

    /// <summary>The pulse, of unit energy, at a time from its centre.</summary>
    public Func<double, double> Shape { get; }

    /// <summary>The same as a table.</summary>
    public PhaseTable Pulse { get; }

    /// <summary>What the matched filter makes of the pulse: <see cref="Autocorrelation"/> as a table.</summary>
    public PhaseTable Peak { get; }

    public Func<double, double> Autocorrelation { get; }

    /// <summary>How far before the strongest path another may lie.</summary>
    public int EarliestEcho { get; }

    /// <summary>How far after it.</summary>
    public int LatestEcho { get; }

    /// <summary>How far before the strongest path the channel's profile begins.</summary>
    public int WindowBefore { get; }

    /// <summary>How far after it the profile ends.</summary>
    public int WindowAfter { get; }

    /// <summary>Nothing that is done for a symbol touches samples further outside it than this.</summary>
    public int Reach { get; }

    /// <summary>The nominal time of a pulse from the frame's start.</summary>
    public double PulseTime(int pulse, int chip, bool bit) => (pulse * Interval) + (chip * Chip) + (bit ? Shift : 0);

    /// <summary>The nominal time at which a symbol's measured delay holds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Middle(int symbol) => (symbol + 0.5) * Symbol;
}
