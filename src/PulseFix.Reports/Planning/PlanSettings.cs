using PulseFix.Positioning.Geometry;

namespace PulseFix.Reports.Planning;

/// <summary>The agents and the radios that a plan is for.</summary>
/// <param name="HeightMetres">How high the agents are.</param>
/// <param name="HeightKnown">Whether the solver is told that height.</param>
/// <param name="SigmaMetres">The standard deviation of each anchor's range.</param>
internal sealed record PlanSettings(double HeightMetres, bool HeightKnown, double SigmaMetres)
{
    /// <summary>Whether the radios measure two-way ranges, and not times of arrival.</summary>
    public bool TwoWay { get; init; }

    /// <summary>Whether the anchors share one clock.</summary>
    public bool Synchronized { get; init; }

    /// <summary>How far a radio reaches. Null if every anchor is heard everywhere.</summary>
    public double? RangeMetres { get; init; }

    public double? KnownHeightMetres => HeightKnown ? HeightMetres : null;

    public int AnchorsNeeded => Dilution.AnchorsNeeded(KnownHeightMetres) - (TwoWay ? 1 : 0);

    /// <summary>Whether anchors' clocks are tied only by hearing one another.</summary>
    public bool MustOverhear => !TwoWay && !Synchronized;

    public bool Reaches(Point from, Point to) => RangeMetres is not { } range || from.DistanceTo(to) <= range;
}
