using System.Runtime.CompilerServices;

namespace PulseFix.Estimation;

/// <summary>A symmetric 3 × 3 matrix: the covariance of a position, or the information about one.</summary>
internal readonly record struct Symmetric3(double XX, double XY, double XZ, double YY, double YZ, double ZZ)
{
    /// <summary>The radius that holds 95 % of a round Gaussian in the plane, in σ.</summary>
    public const double CircleSigmas = 2.448;

    public double Trace => XX + YY + ZZ;

    public double Determinant => (XX * ((YY * ZZ) - (YZ * YZ))) - (XY * ((XY * ZZ) - (YZ * XZ))) + (XZ * ((XY * YZ) - (YY * XZ)));

    /// <summary>
    /// The radius of the horizontal circle that holds 95 % of a Gaussian with this covariance. It runs from 1.960 σ for a line to
    /// 2.448 σ for a circle, σ being the major axis; a cubic in the ratio of the axes joins the two to within 1 %.
    /// </summary>
    public double Radius95
    {
        get
        {
            double mean = (XX + YY) / 2, split = double.Hypot((XX - YY) / 2, XY);
            double major = Math.Sqrt(Math.Max(mean + split, 0)), minor = Math.Sqrt(Math.Max(mean - split, 0));
            double ratio = major > 0 ? minor / major : 1;
            return major * (1.960 + (0.488 * ratio * ratio * ratio));
        }
    }

    /// <summary>The distance in height that holds 95 % of a Gaussian with this covariance.</summary>
    public double Vertical95 => 1.960 * Math.Sqrt(Math.Max(ZZ, 0));

    public static Symmetric3 Diagonal(double x, double y, double z) => new(x, 0, 0, y, 0, z);

    /// <summary>v·vᵀ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Symmetric3 Outer(Point v) => new(v.X * v.X, v.X * v.Y, v.X * v.Z, v.Y * v.Y, v.Y * v.Z, v.Z * v.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Symmetric3 operator +(Symmetric3 a, Symmetric3 b) =>
        new(a.XX + b.XX, a.XY + b.XY, a.XZ + b.XZ, a.YY + b.YY, a.YZ + b.YZ, a.ZZ + b.ZZ);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Symmetric3 operator *(Symmetric3 a, double k) => new(a.XX * k, a.XY * k, a.XZ * k, a.YY * k, a.YZ * k, a.ZZ * k);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Point operator *(Symmetric3 a, Point v) =>
        new(v.Dot(new(a.XX, a.XY, a.XZ)), v.Dot(new(a.XY, a.YY, a.YZ)), v.Dot(new(a.XZ, a.YZ, a.ZZ)));

    /// <summary>
    /// The inverse of a matrix that may be singular. It turns information into a covariance in which a direction that nothing measures
    /// has the σ of <see cref="Physics.RadioReachMetres"/>.
    /// </summary>
    public static Symmetric3 BoundedInverse(Symmetric3 matrix, bool heightKnown)
    {
        double floor = Math.Max(1 / (Physics.RadioReachMetres * Physics.RadioReachMetres), 1e-14 * matrix.Trace);
        var bounded = matrix + Diagonal(floor, floor, floor);
        return heightKnown ? bounded.HorizontalInverse() : bounded.Inverse();
    }

    /// <summary>The inverse of a positive definite matrix, through L·D·Lᵀ, which stays accurate when it is nearly singular.</summary>
    public Symmetric3 Inverse()
    {
        double l21 = XY / XX, l31 = XZ / XX;
        double d2 = YY - (l21 * XY);
        double l32 = (YZ - (l31 * XY)) / d2;
        double d3 = ZZ - (l31 * XZ) - (l32 * l32 * d2);
        double m31 = (l21 * l32) - l31, w2 = 1 / d2, w3 = 1 / d3;
        return new(
            (1 / XX) + (l21 * l21 * w2) + (m31 * m31 * w3), (-l21 * w2) - (m31 * l32 * w3), m31 * w3, w2 + (l32 * l32 * w3), -l32 * w3, w3);
    }

    /// <summary>The inverse of the horizontal block alone, for a position whose height is known.</summary>
    public Symmetric3 HorizontalInverse() => (this with { XZ = 0, YZ = 0, ZZ = 1 }).Inverse() with { ZZ = 0 };
}
