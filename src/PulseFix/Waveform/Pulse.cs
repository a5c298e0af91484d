using static System.FormattableString;

namespace PulseFix.Waveform;

/// <summary>
/// A site's pulse, whose time is its centre. Unless it was measured, it is the second-order Gaussian pulse w(t) ∝ (1 − 4πu²)·exp(−2πu²),
/// u = t/τ, whose energy spectrum is ∝ f⁴·exp(−πf²τ²).
/// </summary>
internal sealed class Pulse
{
    /// <summary>Beyond 1.5 τ the pulse is under 2e-5 of its peak.</summary>
    private const double HalfWidthInTau = 1.5;

    /// <summary>At 4 samples for each τ, 1e-4 of the energy aliases; at 3 it is over 1 %.</summary>
    private const double MinSamplesPerTau = 4;

    /// <summary>The RMS bandwidth times τ.</summary>
    private static readonly double BandwidthTau = Math.Sqrt(5 / (2 * Math.PI));

    private readonly TabulatedPulse? measured;

    public Pulse(double tauNs) => TauNs = tauNs;

    public Pulse(WaveformSettings waveform)
    {
        measured = waveform.PulseShape is { } shape ? new(shape) : null;
        TauNs = BandwidthTau * 1e9 / measured?.RmsBandwidthHz ?? waveform.PulseNs;
    }

    /// <summary>The shape factor τ. A measured pulse has that of the Gaussian one with its bandwidth.</summary>
    public double TauNs { get; }

    /// <summary>How far from its centre the pulse has died away.</summary>
    public double HalfWidthNs => measured?.HalfWidthNs ?? (HalfWidthInTau * TauNs);

    /// <summary>The root of the spectrum's second moment, √(5/2π)/τ, which sets the bound on arrival time.</summary>
    public double RmsBandwidthHz => BandwidthTau / TauNs * 1e9;

    public double MinSampleRateHz => MinSamplesPerTau / TauNs * 1e9;

    /// <summary>The value at a time from the centre, scaled so that ∫w² dt = 1 with t in nanoseconds.</summary>
    public double ValueAt(double timeNs)
    {
        // The shape with a peak of 1 has the energy 3τ/8.
        double x = 2 * Math.PI * timeNs * timeNs / (TauNs * TauNs);
        return measured?.ValueAt(timeNs) ?? (Math.Sqrt(8 / (3 * TauNs)) * (1 - (2 * x)) * Math.Exp(-x));
    }

    /// <summary>The matched filter's response, 1 at its peak, to a pulse that is this far away.</summary>
    public double Autocorrelation(double lagNs)
    {
        double x = Math.PI * lagNs * lagNs / (TauNs * TauNs);
        return measured?.Autocorrelation(lagNs) ?? ((1 - (4 * x) + (4 * x * x / 3)) * Math.Exp(-x));
    }

    /// <summary>The taps on each side of the middle one.</summary>
    public int HalfWidthSamples(double sampleRateHz) => (int)Math.Ceiling((HalfWidthNs * sampleRateHz * 1e-9) - 1e-6);

    /// <summary>An odd number of taps whose squares sum to 1, for a pulse centred at an offset after the middle one.</summary>
    public float[] Taps(double sampleRateHz, double offsetSamples = 0)
    {
        int half = HalfWidthSamples(sampleRateHz);
        double[] values = [.. Enumerable.Range(-half, (2 * half) + 1).Select(i => ValueAt((i - offsetSamples) * 1e9 / sampleRateHz))];
        double norm = Math.Sqrt(values.Sum(value => value * value));
        return [.. values.Select(value => (float)(value / norm))];
    }

    /// <summary>Refuses a rate at which the pulse would alias.</summary>
    public void RequireSampleRate(double sampleRateHz) => InputException.Require(
        double.IsFinite(sampleRateHz) && sampleRateHz >= MinSampleRateHz * (1 - 1e-6),
        Invariant($"the sample rate, {sampleRateHz / 1e9:G4} GS/s, is too low for a pulse of {TauNs:G4} ns:")
        + Invariant($" it needs at least {MinSampleRateHz / 1e9:G4} GS/s"));
}
