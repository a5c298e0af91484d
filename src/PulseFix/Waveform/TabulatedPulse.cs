using System.Numerics.Tensors;
using MathNet.Numerics.Interpolation;

namespace PulseFix.Waveform;

/// <summary>
/// A measured pulse as a smooth function of unit energy, whose time is its centre of energy. Its ends are tapered, and its mean is
/// taken out: no antenna sends one, so a mean is the instrument's offset, and would let a capture's offset through the matched filter.
/// </summary>
internal sealed class TabulatedPulse
{
    /// <summary>Enough for a pulse of twenty cycles to be interpolated within 1e-4 of its peak.</summary>
    private const int Points = 512;

    /// <summary>The taper takes this share of the pulse's extent, before it and after it.</summary>
    private const double TaperShare = 0.2;

    private readonly CubicSpline shape;
    private readonly CubicSpline correlation;
    private readonly double firstNs;
    private readonly double lengthNs;

    public TabulatedPulse(MeasuredPulse measured)
    {
        var (fromNs, toNs) = measured.Extent;
        lengthNs = (1 + (2 * TaperShare)) * (toNs - fromNs);
        double stepNs = lengthNs / (Points - 1);
        double[] times = [.. Enumerable.Range(0, Points).Select(i => i * stepNs)];
        double[] values = Resample(measured, fromNs - (TaperShare * (toNs - fromNs)), times);
        TensorPrimitives.Divide(values, Math.Sqrt(TensorPrimitives.SumOfSquares<double>(values) * stepNs), values);

        firstNs = -times.Zip(values, (time, value) => time * value * value * stepNs).Sum();
        shape = CubicSpline.InterpolateNaturalSorted(times, values);
        double[] products = [.. times.Select((_, lag) => TensorPrimitives.Dot<double>(values.AsSpan(lag), values.AsSpan(..^lag)) * stepNs)];
        correlation = CubicSpline.InterpolateBoundariesSorted(
            times, products, SplineBoundaryCondition.FirstDerivative, 0, SplineBoundaryCondition.Natural, 0);
        RmsBandwidthHz = Math.Sqrt(2 * (1 - products[1])) / stepNs / (2 * Math.PI) * 1e9;
    }

    public double HalfWidthNs => Math.Max(-firstNs, firstNs + lengthNs);

    /// <summary>From the curvature of the autocorrelation at its top, which is −(2πB)².</summary>
    public double RmsBandwidthHz { get; }

    public double ValueAt(double timeNs) => timeNs > firstNs && timeNs < firstNs + lengthNs ? shape.Interpolate(timeNs - firstNs) : 0;

    public double Autocorrelation(double lagNs) => Math.Abs(lagNs) < lengthNs ? correlation.Interpolate(Math.Abs(lagNs)) : 0;

    private static double[] Resample(MeasuredPulse measured, double startNs, double[] times)
    {
        double peak = measured.Points.Max(point => Math.Abs(point.Amplitude));
        double[] given = [.. measured.Points.Select(point => point.TimeNs - startNs)];
        var spline = CubicSpline.InterpolateNaturalSorted(given, [.. measured.Points.Select(point => point.Amplitude / peak)]);
        double[] taper = MathNet.Numerics.Window.Tukey(Points, 2 * TaperShare / (1 + (2 * TaperShare)));
        double[] values = [.. times.Select((time, i) => taper[i] * spline.Interpolate(Math.Clamp(time, given[0], given[^1])))];
        TensorPrimitives.MultiplyAdd(taper, -values.Sum() / taper.Sum(), values, values);
        InputException.Require(TensorPrimitives.Norm<double>(values) > 1, "pulse_shape is flat, so it is no pulse");
        return values;
    }
}
