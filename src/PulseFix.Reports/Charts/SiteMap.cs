namespace PulseFix.Reports.Charts;

/// <summary>The things that maps of a site show.</summary>
internal static class SiteMap
{
    private const int CircleSteps = 64;

    /// <summary>Adds the anchors, and picks out the troubled ones, whose ids come with the worst first.</summary>
    public static Chart AddAnchors(this Chart map, Site site, IEnumerable<string>? troubled = null) =>
        map.AddPlaces("anchors", site.Anchors.Select(anchor => (anchor.Position.X, anchor.Position.Y, anchor.Id)), Palette.Black, troubled);

    /// <summary>Adds a line through positions, broken where one is missing.</summary>
    public static Chart AddPath(this Chart map, string? name, IEnumerable<Point?> path, int colour, SeriesStyle style = SeriesStyle.Line) =>
        map.Add(name, path.Select(point => (point?.X ?? double.NaN, point?.Y ?? double.NaN)), colour, style);

    public static Chart AddCircle(this Chart map, string name, Point centre, double radius, int colour) => map.Add(
        name,
        Enumerable.Range(0, CircleSteps + 1)
            .Select(step => Math.SinCos(Math.Tau * step / CircleSteps))
            .Select(turn => (centre.X + (radius * turn.Cos), centre.Y + (radius * turn.Sin))),
        colour,
        SeriesStyle.Dashed);
}
