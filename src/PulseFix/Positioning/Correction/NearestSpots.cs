namespace PulseFix.Positioning.Correction;

/// <summary>
/// Finds the nearest of many points. They are filed by the squares of a coarse grid, so a search meets only those nearby.
/// </summary>
/// <param name="points">The points.</param>
/// <param name="reachMetres">How far a search goes.</param>
internal sealed class NearestSpots(IReadOnlyList<Point> points, double reachMetres)
{
    private readonly ILookup<(double, double), int> squares =
        Enumerable.Range(0, points.Count).ToLookup(i => (Math.Floor(points[i].X / reachMetres), Math.Floor(points[i].Y / reachMetres)));

    /// <summary>The indices of the nearest points within reach, nearest first.</summary>
    public IEnumerable<int> Find(Point place, int most) => Enumerable.Range(0, 9)
        .SelectMany(i => squares[(Math.Floor(place.X / reachMetres) + (i % 3) - 1, Math.Floor(place.Y / reachMetres) + (i / 3) - 1)])
        .Where(i => points[i].DistanceTo(place) < reachMetres)
        .OrderBy(i => points[i].DistanceTo(place))
        .Take(most);
}
