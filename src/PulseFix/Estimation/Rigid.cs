using MathNet.Numerics.LinearAlgebra;

namespace PulseFix.Estimation;

/// <summary>Motions that keep all distances, and the axes of a set of points.</summary>
internal static class Rigid
{
    public static Point Up => new(0, 0, 1);

    public static Point Across(Point point) => point with { Z = 0 };

    public static Point Centre(IReadOnlyCollection<Point> points) => points.Aggregate((a, b) => a + b) / points.Count;

    /// <summary>The mirror image in the plane through <paramref name="on"/>. The normal need not have unit length.</summary>
    public static Point Mirror(Point point, Point on, Point normal) =>
        normal.Length > 0 ? point - (normal * (2 * (point - on).Dot(normal) / normal.Dot(normal))) : point;

    /// <summary>The unit vectors along which points spread, from the most to the least.</summary>
    public static Point[] Axes(IReadOnlyCollection<Point> points)
    {
        var centred = Centred(points, 3);
        var axes = centred.TransposeThisAndMultiply(centred).Evd(Symmetricity.Symmetric).EigenVectors;
        return [.. Enumerable.Range(0, 3).Reverse().Select(axis => new Point(axes[0, axis], axes[1, axis], axes[2, axis]))];
    }

    /// <summary>Turns points so that the unit vector <paramref name="up"/> becomes the z axis.</summary>
    public static Func<Point, Point> Raise(Point up) => point => Mirror(point, default, up - Up);

    /// <summary>
    /// The motion, mirrored if that fits better, that takes one set of points nearest to another (orthogonal Procrustes; Schönemann 1966).
    /// </summary>
    /// <param name="from">The points to move.</param>
    /// <param name="to">Their targets.</param>
    /// <param name="keepsHeights">Whether it is a motion of the floor plan alone.</param>
    /// <param name="pivot">A point that stays where it is. Without one, the centres are brought together.</param>
    public static Func<Point, Point> Fit(Point[] from, Point[] to, bool keepsHeights, Point? pivot = null)
    {
        Point source = pivot ?? Centre(from), target = pivot ?? Centre(to);
        int dimensions = keepsHeights ? 2 : 3;
        var svd = Centred(to, dimensions, target).TransposeThisAndMultiply(Centred(from, dimensions, source)).Svd();
        var turn = Matrix<double>.Build.DenseIdentity(3);
        turn.SetSubMatrix(0, 0, svd.U * svd.VT);
        Point[] rows = [.. turn.EnumerateRows().Select(row => new Point(row[0], row[1], row[2]))];
        target = keepsHeights ? target with { Z = source.Z } : target;
        return point => target + new Point(rows[0].Dot(point - source), rows[1].Dot(point - source), rows[2].Dot(point - source));
    }

    private static Matrix<double> Centred(IReadOnlyCollection<Point> points, int dimensions, Point? about = null)
    {
        var centre = about ?? Centre(points);
        return Matrix<double>.Build.DenseOfRowArrays(
            points.Select(point => point - centre).Select(point => new[] { point.X, point.Y, point.Z }[..dimensions]));
    }
}
