using PulseFix.Estimation;

namespace PulseFix.Positioning.Geometry;

/// <summary>What a layout of anchors allows at one place.</summary>
/// <param name="HorizontalRmsMetres">The least horizontal RMS error.</param>
/// <param name="SpatialRmsMetres">The least RMS error in 3-D; the horizontal one when the height is known.</param>
/// <param name="Ambiguous">Whether a second position explains the same ranges as well.</param>
/// <param name="Poor">Whether fixes there have the status <see cref="FixStatus.PoorGeometry"/>.</param>
internal readonly record struct GeometryAssessment(double HorizontalRmsMetres, double SpatialRmsMetres, bool Ambiguous, bool Poor);

/// <summary>Dilution of precision: how the anchors' layout turns range errors into position errors.</summary>
internal static class Dilution
{
    /// <summary>Dilution of precision is about 1 among the anchors, and passes this a little way outside their hull.</summary>
    private const double PoorHorizontalDilution = 5;

    /// <summary>Rooms are flat, so heights are always looser. Past this, 0.1 m of range error moves a fix by half a storey.</summary>
    private const double PoorSpatialDilution = 15;

    /// <summary>An offset that is known as well as this many ranges would tell it adds nothing to a bound.</summary>
    private const double KnownOffsetWeight = 1e6;

    /// <summary>The fewest anchors that fix a position from differences of range.</summary>
    public static int AnchorsNeeded(double? heightMetres) => heightMetres is null ? 4 : 3;

    /// <summary>The fewest anchors for a snapshot like this one. Two-way ranges need one fewer.</summary>
    public static int AnchorsNeeded(double? heightMetres, ReadOnlySpan<Pseudorange> ranges) =>
        AnchorsNeeded(heightMetres) - (ranges is [{ IsRange: true }, ..] ? 1 : 0);

    /// <summary>The Cramér-Rao bound at a point that hears some anchors, or else all, with the same range error.</summary>
    /// <remarks>Two-way ranges have no unknown offset. Pseudoranges have one, whether the agent listens or sends.</remarks>
    public static GeometryAssessment Assess(
        Site site, Point point, double sigmaMetres, double? heightMetres, bool twoWay = false, IEnumerable<int>? heard = null)
    {
        point = point with { Z = heightMetres ?? point.Z };
        var like = new Pseudorange(0, 0, sigmaMetres) { OffsetWeight = twoWay ? KnownOffsetWeight / (sigmaMetres * sigmaMetres) : 0 };
        heard ??= Enumerable.Range(0, site.Anchors.Count);
        Pseudorange[] ranges = [.. heard.Select(i => like with { Anchor = i, Metres = site.Anchors[i].Position.DistanceTo(point) })];
        var covariance = Symmetric3.BoundedInverse(SnapshotFit.At(site, ranges, point).Information, heightMetres is not null);
        bool ambiguous = SnapshotSolver.Search(site, ranges, heightMetres) is not { Rival: null };
        return new(
            Math.Sqrt(covariance.XX + covariance.YY), Math.Sqrt(covariance.Trace), ambiguous, IsPoor(covariance * ranges[0].Weight));
    }

    /// <summary>Judges the covariance that ranges of unit variance would give.</summary>
    public static bool IsPoor(Symmetric3 dilution) =>
        !(dilution.XX + dilution.YY <= PoorHorizontalDilution * PoorHorizontalDilution
            && dilution.Trace <= PoorSpatialDilution * PoorSpatialDilution);
}
