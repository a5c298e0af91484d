using PulseFix.Simulation;
using static System.FormattableString;

namespace PulseFix;

/// <summary>A pulse as it reaches the samples over a clear path. Its scale, its sign and the origin of its times do not matter.</summary>
public sealed class MeasuredPulse : IEquatable<MeasuredPulse>
{
    private const int MinPoints = 5, MaxPoints = 10_000;

    /// <summary>Before and after the points that reach this share of the peak, there is only the measurement's noise.</summary>
    private const double EdgeShare = 0.02;

    /// <summary>The default pulse lasts twice pulse_ns. One that is ten times shorter or longer has another unit, or echoes.</summary>
    private const double MinWidths = 0.2, MaxWidths = 20;

    private readonly Tap[] points;

    /// <summary>Takes the points in rising time.</summary>
    /// <exception cref="InputException">They are too few, too many, out of order, or not finite.</exception>
    public MeasuredPulse(IEnumerable<Tap> points)
    {
        this.points = [.. points];
        int count = this.points.Length;
        InputException.Require(
            count is >= MinPoints and <= MaxPoints, Invariant($"pulse_shape needs {MinPoints} to {MaxPoints} points, not {count}"));
        InputException.Require(
            Points.All(point => double.IsFinite(point.TimeNs + point.Amplitude)) && Points.Any(point => point.Amplitude != 0),
            "the points of pulse_shape must be finite, and their amplitudes not all zero");
        InputException.Require(
            Points.Zip(Points.Skip(1)).All(pair => pair.First.TimeNs < pair.Second.TimeNs), "the times of pulse_shape must rise");
    }

    /// <summary>The points, in rising time.</summary>
    public IReadOnlyList<Tap> Points => points.AsReadOnly();

    /// <summary>The times between which the pulse stands out.</summary>
    internal (double FirstNs, double LastNs) Extent
    {
        get
        {
            double edge = EdgeShare * points.Max(point => Math.Abs(point.Amplitude));
            bool StandsOut(Tap point) => Math.Abs(point.Amplitude) >= edge;
            return (points.First(StandsOut).TimeNs, points.Last(StandsOut).TimeNs);
        }
    }

    /// <inheritdoc/>
    public bool Equals(MeasuredPulse? other) => other is not null && points.AsSpan().SequenceEqual(other.points);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as MeasuredPulse);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(points.Length, points[points.Length / 2]);

    internal void RequireWidthNear(double pulseNs)
    {
        double widthNs = Extent.LastNs - Extent.FirstNs;
        InputException.Require(
            widthNs >= MinWidths * pulseNs && widthNs <= MaxWidths * pulseNs,
            Invariant($"pulse_shape lasts {widthNs:G3} ns, but must last {MinWidths} to {MaxWidths} times pulse_ns ({pulseNs});")
            + " give its times in nanoseconds, and cut off the noise and echoes around it");
    }
}
