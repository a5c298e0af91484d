namespace PulseFix.Formats;

/// <summary>A place in WGS 84, with its height above the ellipsoid.</summary>
internal readonly record struct EarthPosition(double LatitudeDegrees, double LongitudeDegrees, double HeightMetres);

/// <summary>The site's frame as a plane that touches the WGS 84 ellipsoid at the site's origin.</summary>
internal sealed class EarthFrame
{
    private const double EquatorMetres = 6_378_137;
    private const double Flattening = 1 / 298.257223563;
    private const double EccentricitySquared = Flattening * (2 - Flattening);

    /// <summary>Each round shrinks the latitude's error by e², which is 1/150, from a start that is exact at height 0.</summary>
    private const int LatitudeRounds = 4;

    private readonly Point centre, xAxis, yAxis, up;

    public EarthFrame(GeoOrigin origin)
    {
        var (sinLat, cosLat) = Math.SinCos(double.DegreesToRadians(origin.LatitudeDegrees));
        var (sinLon, cosLon) = Math.SinCos(double.DegreesToRadians(origin.LongitudeDegrees));
        var (sinHeading, cosHeading) = Math.SinCos(double.DegreesToRadians(origin.HeadingDegrees));
        var east = new Point(-sinLon, cosLon, 0);
        up = new(cosLat * cosLon, cosLat * sinLon, sinLat);
        var north = up.Cross(east);
        xAxis = (east * cosHeading) - (north * sinHeading);
        yAxis = (east * sinHeading) + (north * cosHeading);

        double normal = NormalMetres(sinLat);
        centre = (up * (normal + origin.HeightMetres)) - new Point(0, 0, EccentricitySquared * normal * sinLat);
        Origin = origin;
    }

    public GeoOrigin Origin { get; }

    /// <summary>The frame of a site, for a format that cannot do without one.</summary>
    public static EarthFrame Of(Site site, string format) => new(site.Origin ?? throw new InputException(
        $"{format} needs the site's place on Earth; give the site file an [origin] with latitude_deg, longitude_deg and heading_deg"));

    // With N the length of the normal from the ellipsoid to the polar axis, a point at latitude φ and height h lies
    // p = (N + h)·cos φ from that axis and z = (N + h − e²N)·sin φ above the equator. So tan φ = (z + e²N·sin φ) / p, which is
    // iterated, and h = p·cos φ + z·sin φ − a²/N, which also holds at the poles.
    public EarthPosition ToEarth(Point local)
    {
        var point = centre + (xAxis * local.X) + (yAxis * local.Y) + (up * local.Z);
        double p = point.HorizontalLength, latitude = Math.Atan2(point.Z, p * (1 - EccentricitySquared));
        for (int round = 0; round < LatitudeRounds; round++)
        {
            double sine = Math.Sin(latitude);
            latitude = Math.Atan2(point.Z + (EccentricitySquared * NormalMetres(sine) * sine), p);
        }

        var (sin, cos) = Math.SinCos(latitude);
        double height = (p * cos) + (point.Z * sin) - (EquatorMetres * EquatorMetres / NormalMetres(sin));
        return new(double.RadiansToDegrees(latitude), double.RadiansToDegrees(Math.Atan2(point.Y, point.X)), height);
    }

    /// <summary>A position as metres north, east and down from the site's origin.</summary>
    public Point ToNorthEastDown(Point local)
    {
        var (sin, cos) = Math.SinCos(double.DegreesToRadians(Origin.HeadingDegrees));
        return new((local.Y * cos) - (local.X * sin), (local.X * cos) + (local.Y * sin), -local.Z);
    }

    /// <summary>The direction of a step in the site, clockwise from true north, from 0 to 360.</summary>
    public double BearingDegrees(Point step)
    {
        double degrees = Origin.HeadingDegrees + double.RadiansToDegrees(Math.Atan2(step.X, step.Y));
        return degrees - (360 * Math.Floor(degrees / 360));
    }

    private static double NormalMetres(double sinLatitude) =>
        EquatorMetres / Math.Sqrt(1 - (EccentricitySquared * sinLatitude * sinLatitude));
}
