namespace PulseFix.Positioning.Tracking;

/// <summary>
/// Anchors at one height say so little about an agent's that a track can slide far below the building, taking its horizontal position
/// along. A site like that which states no space is given a floor, and a ceiling as far above the anchors, so the mirror stays in view.
/// </summary>
internal static class AssumedSpace
{
    private const double FlatMetres = 1;

    /// <summary>Anchors between these heights hang over a floor at zero. Other frames do not say where the floor is.</summary>
    private const double LowestCeilingMetres = 1.5;
    private const double TallestRoomMetres = 12;

    private const double BelowFloorMetres = 0.3;

    public static Site For(Site site, double? heightMetres)
    {
        var (low, high) = site.AnchorBox;
        if (site.Space is not null || heightMetres is not null || high.Z - low.Z > FlatMetres)
        {
            return site;
        }

        double depth = low.Z is >= LowestCeilingMetres and <= TallestRoomMetres ? low.Z + BelowFloorMetres : TallestRoomMetres;
        var margin = new Point(Physics.RadioReachMetres, Physics.RadioReachMetres, depth);
        return site.With(space: new(low - margin, high + margin));
    }
}
