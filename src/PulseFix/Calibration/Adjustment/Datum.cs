using PulseFix.Estimation;

namespace PulseFix.Calibration.Adjustment;

/// <summary>
/// The frame of a survey. Lengths do not change when a shape is moved, turned or mirrored, so whatever the known coordinates leave free is
/// settled by convention, and is left out when two shapes are compared.
/// </summary>
internal sealed class Datum(Network network)
{
    /// <summary>Anchors this near to a point or a line, as on one pole, give no direction: five times a link's σ.</summary>
    private const double ApartMetres = 0.5;

    /// <summary>Whether known anchors fix the directions of x and y.</summary>
    public bool IsOriented { get; } = network.Placed.Any(
        anchor => (network.Known(anchor) - network.Known(network.Placed[0])).HorizontalLength > ApartMetres);

    /// <summary>Whether known heights say which way is up: at least three, of anchors that do not stand in a row.</summary>
    public bool IsLevelled(Shape shape) => Bearings(shape, network.Levelled).Side is not null;

    /// <summary>Whether known anchors tell the floor plan from its mirror image.</summary>
    public bool IsHanded(Shape shape) => Bearings(shape, network.Placed).Side is not null;

    /// <summary>Brings a shape as near to another as the known coordinates allow.</summary>
    public Shape Align(Shape shape, Shape target)
    {
        if (network is { Placed: [], Levelled: [] })
        {
            return shape.Moved(Rigid.Fit(shape.Points, target.Points, keepsHeights: false));
        }

        if (network.Levelled is [])
        {
            double from = Rigid.Centre(shape.Points).Z, to = Rigid.Centre(target.Points).Z;
            double sign = shape.Points.Zip(target.Points, (a, b) => (a.Z - from) * (b.Z - to)).Sum() < 0 ? -1 : 1;
            shape = shape.Moved(point => point with { Z = to + (sign * (point.Z - from)) });
        }

        Point? pivot = network.Placed is [var first, ..] ? shape[first] : null;
        return IsOriented ? shape : shape.Moved(Rigid.Fit(shape.Points, target.Points, keepsHeights: true, pivot));
    }

    /// <summary>
    /// The anchor at the origin or the first that is known, the next that stands apart from it, and the next that stands off their line.
    /// </summary>
    public (int Origin, int? Ahead, int? Side) Marks(Shape shape) =>
        Bearings(shape, [.. network.Placed.Union(Enumerable.Range(0, shape.Count))]);

    /// <summary>Puts a shape into the frame of the convention, as far as the known coordinates leave that open.</summary>
    public Shape Settle(Shape shape)
    {
        if (network is { Placed: [], Levelled: [] })
        {
            shape = shape.Moved(Rigid.Raise(Rigid.Axes(shape.Points)[2]));
        }

        if (network.Levelled is [])
        {
            // Most anchors of a site hang high, so the side on which a few stand out is taken to be below.
            double mean = Rigid.Centre(shape.Points).Z, sign = shape.Points.Sum(point => Math.Pow(point.Z - mean, 3)) > 0 ? -1 : 1;
            double lowest = shape.Points.Min(point => sign * point.Z);
            shape = shape.Moved(point => point with { Z = (sign * point.Z) - lowest });
        }

        return network.Hold(IsOriented ? shape.Copy() : Orient(shape));
    }

    private static (int Origin, int? Ahead, int? Side) Bearings(Shape shape, int[] anchors)
    {
        int origin = anchors.FirstOrDefault();
        int? First(Func<Point, double> metres) => anchors
            .Where(anchor => Math.Abs(metres(Rigid.Across(shape[anchor] - shape[origin]))) > ApartMetres)
            .Select(anchor => (int?)anchor)
            .FirstOrDefault();
        if (First(line => line.Length) is not { } ahead)
        {
            return (origin, null, null);
        }

        var left = Rigid.Up.Cross(shape[ahead] - shape[origin]);
        return (origin, ahead, First(line => line.Dot(left) / left.Length));
    }

    private Shape Orient(Shape shape)
    {
        var (origin, ahead, side) = Marks(shape);
        var start = shape[origin];
        var x = ahead is { } second ? Rigid.Across(shape[second] - start) : new(1, 0, 0);
        x /= x.Length;
        var y = Rigid.Up.Cross(x);
        y = side is { } third && (shape[third] - start).Dot(y) < 0 ? y * -1 : y;
        var place = Rigid.Across(network.Known(origin));
        return shape.Moved(point => place + new Point((point - start).Dot(x), (point - start).Dot(y), point.Z));
    }
}
