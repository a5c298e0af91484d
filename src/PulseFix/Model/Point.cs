using System.Runtime.CompilerServices;

namespace PulseFix;

/// <summary>A position or a displacement in the site's right-handed frame, in metres, with Z up.</summary>
/// <param name="X">Metres along the site's X axis.</param>
/// <param name="Y">Metres along the site's Y axis.</param>
/// <param name="Z">Height in metres.</param>
public readonly record struct Point(double X, double Y, double Z)
{
    /// <summary>The distance from the origin.</summary>
    public double Length => Math.Sqrt(Dot(this));

    /// <summary>The distance from the origin, ignoring height.</summary>
    public double HorizontalLength => Math.Sqrt((X * X) + (Y * Y));

    internal bool IsFinite => double.IsFinite(X) && double.IsFinite(Y) && double.IsFinite(Z);

    /// <summary>The coordinate on an axis, counted from 0 for x.</summary>
    internal double Along(int axis) => axis switch { 0 => X, 1 => Y, _ => Z };

    /// <summary>Adds two displacements.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Point operator +(Point a, Point b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    /// <summary>The displacement from <paramref name="b"/> to <paramref name="a"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Point operator -(Point a, Point b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    /// <summary>Scales a displacement.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Point operator *(Point a, double factor) => new(a.X * factor, a.Y * factor, a.Z * factor);

    /// <summary>Divides a displacement.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Point operator /(Point a, double divisor) => new(a.X / divisor, a.Y / divisor, a.Z / divisor);

    /// <summary>The straight-line distance to another point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double DistanceTo(Point other) => (this - other).Length;

    /// <summary>The coordinates to the millimetre, as <c>(x, y, z)</c>.</summary>
    public override string ToString() => FormattableString.Invariant($"({X:0.###}, {Y:0.###}, {Z:0.###})");

    /// <summary>The middle of the cube that holds it, in a grid of cubes with this side.</summary>
    internal Point CellCentre(double side) =>
        new Point(Math.Floor(X / side) + 0.5, Math.Floor(Y / side) + 0.5, Math.Floor(Z / side) + 0.5) * side;

    internal double Dot(Point other) => (X * other.X) + (Y * other.Y) + (Z * other.Z);

    internal Point Cross(Point other) => new((Y * other.Z) - (Z * other.Y), (Z * other.X) - (X * other.Z), (X * other.Y) - (Y * other.X));
}
