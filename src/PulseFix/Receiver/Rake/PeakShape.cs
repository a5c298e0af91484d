using MathNet.Numerics.Interpolation;
using PulseFix.Receiver.Kernels;

namespace PulseFix.Receiver.Rake;

/// <summary>How a shape lies in some values.</summary>
/// <param name="Amplitude">Its factor, with its sign.</param>
/// <param name="LateTau">How much later than its place it lies.</param>
/// <param name="Misfit">The share of their energy that it leaves.</param>
internal readonly record struct ShapeFit(double Amplitude, double LateTau, double Misfit);

/// <summary>
/// What the matched filter makes of one path: the pulse that really comes, correlated with the site's. Times are in τ from its centre.
/// </summary>
internal sealed class PeakShape
{
    /// <summary>A shape is held at this many points for each τ, and this many on each side of its centre.</summary>
    public const int PointsPerTau = 8, Side = 3 * PointsPerTau, Points = (2 * Side) + 1;

    /// <summary>
    /// Shapes are compared over their core, which has nearly all their energy and is less often shared with another path.
    /// </summary>
    public const int CoreSide = Side / 2, CorePoints = (2 * CoreSide) + 1;

    /// <summary>
    /// A delay of φ radians at the RMS frequency is its derivative's term, but for this share of φ⁴: a quarter of the relative variance
    /// of ω² over the peak's spectrum. Counting that keeps the derivative itself from passing for a delay.
    /// </summary>
    private const double SecondOrderShare = 0.1;

    private readonly float[] values;

    /// <summary>The core's derivative, less the part of it that is along the core.</summary>
    private readonly float[] slope = new float[CorePoints];
    private readonly double energy;
    private readonly double slopeEnergy;

    public PeakShape(float[] values)
    {
        this.values = values;
        for (int i = 0, at = Side - CoreSide; i < slope.Length; i++, at++)
        {
            slope[i] = ((8 * (values[at + 1] - values[at - 1])) - values[at + 2] + values[at - 2]) * PointsPerTau / 12;
        }

        energy = VectorKernels.Dot(Core(values), Core(values));
        VectorKernels.Mix((float)(-VectorKernels.Dot(slope, Core(values)) / energy), Core(values), 1, slope);
        slopeEnergy = VectorKernels.Dot(slope, slope);
    }

    public ReadOnlySpan<float> Values => values;

    public static PeakShape Of(Func<double, double> shape)
    {
        float[] values = new float[Points];
        for (int point = 0; point < Points; point++)
        {
            values[point] = (float)shape(TimeOf(point));
        }

        return new(values);
    }

    public static double TimeOf(int point) => (double)(point - Side) / PointsPerTau;

    public static ReadOnlySpan<float> Core(ReadOnlySpan<float> values) => values.Slice(Side - CoreSide, CorePoints);

    /// <summary>Fits the core by least squares, as a·c(t − d) ≈ a·c(t) − a·d·c′(t).</summary>
    public ShapeFit Fit(ReadOnlySpan<float> other)
    {
        var core = Core(other);
        double along = VectorKernels.Dot(core, Core(values)), across = VectorKernels.Dot(core, slope);
        double straight = along * along / energy, shifted = across * across / slopeEnergy, amplitude = along / energy;
        double misfit = Math.Max(0, 1 - ((straight + shifted) / VectorKernels.Dot(core, core)));
        return new(amplitude, -across / slopeEnergy / amplitude, misfit + (SecondOrderShare * Math.Pow(shifted / straight, 2)));
    }

    /// <summary>The shape at any time, with a height of 1.</summary>
    public Func<double, double> Interpolate()
    {
        double height = SampleKernels.Height(values);
        double[] times = [.. Enumerable.Range(0, Points).Select(TimeOf)];
        var spline = CubicSpline.InterpolateNaturalSorted(times, [.. values.Select(value => value / height)]);
        return time => Math.Abs(time) < times[^1] ? spline.Interpolate(time) : 0;
    }
}
