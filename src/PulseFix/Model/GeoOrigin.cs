namespace PulseFix;

/// <summary>Where the site's origin is on Earth (WGS 84), for outputs in latitude and longitude.</summary>
/// <param name="LatitudeDegrees">North is positive.</param>
/// <param name="LongitudeDegrees">East is positive.</param>
/// <param name="HeightMetres">Height above the ellipsoid.</param>
/// <param name="HeadingDegrees">The bearing of the site's Y axis, clockwise from true north. At 0, X points east.</param>
public sealed record GeoOrigin(double LatitudeDegrees, double LongitudeDegrees, double HeightMetres = 0, double HeadingDegrees = 0)
{
    /// <summary>How far sea level is above the ellipsoid here, for outputs that give heights above the sea.</summary>
    public double GeoidSeparationMetres { get; init; }
}
