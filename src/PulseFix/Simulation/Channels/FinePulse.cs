using MathNet.Numerics.Interpolation;
using PulseFix.Waveform;

namespace PulseFix.Simulation.Channels;

/// <summary>The pulse that anchors send, on a grid so fine that straight lines between its points err by under 3e-4 of the peak.</summary>
internal sealed class FinePulse
{
    private const double PointsPerTau = 160;

    /// <summary>Bounds the size of a response where a capture is sampled far more finely than its pulse needs.</summary>
    private const int MaxPoints = 1 << 24;

    public FinePulse(WaveformSettings waveform, IReadOnlyList<Tap>? shape, double sampleRateHz)
    {
        double sampleNs = 1e9 / sampleRateHz;
        var pulse = new Pulse(waveform);
        Phases = Math.Max(1, (int)Math.Round(PointsPerTau * sampleNs / pulse.TauNs));
        StepNs = sampleNs / Phases;
        var (firstNs, lastNs, valueAt) = shape is null ? Nominal(pulse) : Given(shape);
        RequireLength(lastNs - firstNs);
        First = (int)Math.Ceiling(firstNs / StepNs);
        Values = new float[(int)Math.Floor(lastNs / StepNs) - First + 1];
        for (int i = 0; i < Values.Length; i++)
        {
            Values[i] = (float)valueAt((First + i) * StepNs);
        }
    }

    /// <summary>Points of the grid in each sample.</summary>
    public int Phases { get; }

    public double StepNs { get; }

    /// <summary>The grid point of the first value, counted from the pulse's centre.</summary>
    public int First { get; }

    public float[] Values { get; }

    /// <summary>Refuses a response that would not fit in memory on this grid.</summary>
    public void RequireLength(double nanoseconds) => InputException.Require(
        nanoseconds / StepNs < MaxPoints,
        "the pulse with its echoes is too long for so fine a sampling; lower sample_rate_hz or raise pulse_ns");

    private static (double FirstNs, double LastNs, Func<double, double> ValueAt) Nominal(Pulse pulse) =>
        (-pulse.HalfWidthNs, pulse.HalfWidthNs, pulse.ValueAt);

    private static (double FirstNs, double LastNs, Func<double, double> ValueAt) Given(IReadOnlyList<Tap> shape)
    {
        double peak = shape.Max(point => Math.Abs(point.Amplitude));
        double[] times = [.. shape.Select(point => point.TimeNs)];
        var spline = CubicSpline.InterpolateNaturalSorted(times, [.. shape.Select(point => point.Amplitude / peak)]);
        return (times[0], times[^1], spline.Interpolate);
    }
}
