using OxyPlot;
using OxyPlot.Series;

namespace PulseFix.Reports.Charts;

/// <summary>The things that maps of a site show.</summary>
internal static class SiteMap
{
    private const int CircleSteps = 64;

    /// <summary>A map is no flatter than this, since the chart beside it has the same height.</summary>
    private const double LeastAspect = 0.5;

    /// <summary>In a crowd, this many suspects are named. More tend to stand together, so only the worst are.</summary>
    private const int MostNamesInACrowd = 16, WorstNamed = 3;

    /// <summary>An empty map whose shape suits some places and tracks.</summary>
    public static Chart Around(string title, IEnumerable<Point> places, IEnumerable<DrawnTrack> tracks)
    {
        var positions = tracks.SelectMany(track => track.Placed, (_, fix) => fix.Position!.Value);
        var (low, high) = Space.Around(places.Concat(positions).DefaultIfEmpty());
        return Chart.Map(title, high.X > low.X ? Math.Max(LeastAspect, (high.Y - low.Y) / (high.X - low.X)) : 1);
    }

    /// <summary>Adds the anchors, and picks out the suspects: their ids, the worst first, each with a word for its fault.</summary>
    public static Chart AddAnchors(this Chart map, Site site, OrderedDictionary<string, string>? suspects = null)
    {
        suspects ??= [];
        var marked =
            from suspect in suspects
            let index = site.IndexOf(suspect.Key)
            where index >= 0
            select At(site.Anchors[index]) with { Text = $"{suspect.Key} {suspect.Value}", IsSuspect = true };
        return map.AddPlaces("anchors", marked.Concat(site.Anchors.Where(anchor => !suspects.ContainsKey(anchor.Id)).Select(At)));
    }

    /// <summary>Puts a pale mark under some anchors. It is for those that only a minor finding names.</summary>
    public static Chart AddMentions(this Chart map, Site site, IReadOnlySet<string> ids)
    {
        var places = site.Anchors.Where(anchor => ids.Contains(anchor.Id)).Select(At);
        return map.AddMarkers("minor finding", places, MarkerType.Diamond, Palette.Band(3), 1.7 * MarkerSize(site.Anchors.Count));
    }

    /// <summary>Adds markers, with a name beside each that has room for one, the first before the others. A crowd becomes dots.</summary>
    public static Chart AddPlaces(this Chart map, string name, IEnumerable<Place> places)
    {
        Place[] all = [.. places], suspects = [.. all.Where(place => place.IsSuspect)];
        bool isCrowd = all.Length > PlaceLabels.MostWithRoom, areManySuspect = suspects.Length > MostNamesInACrowd;
        var ink = isCrowd ? Palette.Faint : OxyColors.Black;
        map.AddMarkers(name, all.Where(place => !place.IsSuspect), MarkerType.Triangle, ink, MarkerSize(all.Length));
        map.AddMarkers("suspect", suspects, MarkerType.Diamond, Palette.Series(Palette.Red), areManySuspect ? 3.5 : 6);
        return map.Add(new PlaceLabels(isCrowd ? suspects[..(areManySuspect ? WorstNamed : suspects.Length)] : all, all));
    }

    /// <summary>The size in pixels for the markers of so many places.</summary>
    public static double MarkerSize(int places) => places > PlaceLabels.MostWithRoom ? 2.4 : places > PlaceLabels.MostAllNamed ? 3.5 : 5;

    /// <summary>Rings the first position of each track in its colour, with a white rim against the track itself.</summary>
    public static Chart AddStarts(this Chart map, IEnumerable<DrawnTrack> tracks)
    {
        static LineSeries Ring(OxyColor ink, double thickness, params DataPoint[] at) => new()
        {
            ItemsSource = at,
            StrokeThickness = 0,
            MarkerType = MarkerType.Circle,
            MarkerSize = 6.5,
            MarkerFill = OxyColors.Transparent,
            MarkerStroke = ink,
            MarkerStrokeThickness = thickness,
        };

        var key = Ring(OxyColors.Black, 2);
        foreach (var track in tracks)
        {
            // The line begins with the first ok fix, and those before it may be far off.
            if (track.Placed.OrderBy(fix => fix.Status != FixStatus.Ok).FirstOrDefault().Position is var (x, y, _))
            {
                map.Add(Ring(OxyColors.White, 5, new DataPoint(x, y))).Add(Ring(Palette.Series(track.Colour), 2, new DataPoint(x, y)));
                key.Title = "start";
            }
        }

        return map.Add(key);
    }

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

    /// <summary>Adds markers whose white rim sets them off from any ground. The custom shape is a triangle that points down.</summary>
    public static Chart AddMarkers(this Chart map, string name, IEnumerable<Place> places, MarkerType shape, OxyColor fill, double size)
    {
        var series = new LineSeries
        {
            Title = SvgText.Literal(name),
            StrokeThickness = 0,
            MarkerType = shape,
            MarkerOutline = Chart.DownTriangle,
            MarkerSize = size,
            MarkerFill = fill,
            MarkerStroke = OxyColors.White,
            MarkerStrokeThickness = size / 5,
        };
        series.Points.AddRange(places.Select(place => new DataPoint(place.X, place.Y)));
        return series.Points.Count == 0 ? map : map.Add(series);
    }

    private static Place At(Anchor anchor) => new(anchor.Position.X, anchor.Position.Y, anchor.Id);
}
