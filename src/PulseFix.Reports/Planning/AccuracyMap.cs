using PulseFix.Positioning.Geometry;
using PulseFix.Reports.Charts;
using static System.FormattableString;

namespace PulseFix.Reports.Planning;

/// <summary>Draws a grid in bands of colour: its errors, with marks where a fix would be ambiguous, or the anchors in reach.</summary>
internal static class AccuracyMap
{
    /// <summary>Marks stand on a grid with this many along the map's longer side.</summary>
    private const int MarksAlongLongerSide = 27;

    /// <summary>The band of the cells that have no fix.</summary>
    private const int Gap = int.MaxValue;

    /// <summary>Larger groups get a colour each, and the rest share grey.</summary>
    private const int MostGroupsColoured = 6;

    /// <summary>The bands' upper edges, in standard deviations of a range.</summary>
    private static readonly double[] Edges = [1, 1.5, 2, 3, 5, 10];

    /// <summary>The bands' lower edges, in anchors beyond those that a fix needs.</summary>
    private static readonly int[] Spares = [8, 4, 2, 1, 0];

    public static Chart Horizontal(AccuracyGrid grid) => Errors(grid, "Horizontal", bound => bound.HorizontalRmsMetres);

    public static Chart Spatial(AccuracyGrid grid) => Errors(grid, "3-D", bound => bound.SpatialRmsMetres);

    public static Chart InReach(AccuracyGrid grid)
    {
        int[] fewest = [.. Spares.Select(spare => grid.Settings.AnchorsNeeded + spare)];
        string Name(int band) => band == 0 ? $"{fewest[0]} or more"
            : fewest[band - 1] - 1 == fewest[band] ? $"{fewest[band]}"
            : $"{fewest[band]} to {fewest[band - 1] - 1}";

        var map = Blank(grid, Invariant($"Anchors within {grid.Settings.RangeMetres} m, at z = {grid.Settings.HeightMetres} m"));
        Shade(map, grid, cell => fewest.Count(least => cell.Anchors < least), Name, Spares.Length - 1);
        if (grid.Groups.Count == 1)
        {
            return map.AddAnchors(grid.Site);
        }

        var style = grid.Site.Anchors.Count > PlaceLabels.MostAllNamed ? SeriesStyle.LargeDots : SeriesStyle.Markers;
        foreach (var groups in grid.Groups.Index().GroupBy(group => Math.Min(group.Index, MostGroupsColoured), group => group.Item))
        {
            var places = groups.SelectMany(members => members).Select(anchor => (Point?)grid.Site.Anchors[anchor].Position);
            bool isOwn = groups.Key < MostGroupsColoured;
            map.AddPath(isOwn ? $"group {groups.Key + 1}" : "smaller groups", places, isOwn ? groups.Key : Palette.Grey, style);
        }

        return map;
    }

    private static Chart Blank(AccuracyGrid grid, string title) => Chart.Map(title, grid.Rows / (double)grid.Columns);

    private static Chart Errors(AccuracyGrid grid, string kind, Func<GeometryAssessment, double> errorMetres)
    {
        var settings = grid.Settings;
        string Name(int band) => band < Edges.Length
            ? Invariant($"up to {Edges[band] * settings.SigmaMetres:0.###} m")
            : Invariant($"over {Edges[^1] * settings.SigmaMetres:0.###} m");

        string manner = $"height {(settings.HeightKnown ? "known" : "solved")}{(settings.TwoWay ? ", two-way ranges" : "")}";
        var map = Blank(grid, Invariant($"{kind} RMS error at z = {settings.HeightMetres} m, {manner}"));
        Shade(map, grid, cell => Edges.Count(edge => !(errorMetres(cell.Bound!.Value) <= edge * settings.SigmaMetres)), Name, Edges.Length);

        // One mark stands for a block of cells, so that a thin ambiguous strip is not stepped over.
        int side = (int)Math.Ceiling(Math.Max(grid.Columns, grid.Rows) / (double)MarksAlongLongerSide);
        Point?[] marks =
        [
            .. grid.Cells.Index()
                .Where(entry => entry.Item.Status == FixStatus.Ambiguous)
                .GroupBy(entry => (entry.Index / grid.Columns / side, entry.Index % grid.Columns / side))
                .Select(block => block.ElementAt(block.Count() / 2).Item.Centre),
        ];
        if (marks.Length > 0)
        {
            map.AddPath("ambiguous", marks, Palette.Red, SeriesStyle.LargeDots);
        }

        return map.AddAnchors(grid.Site);
    }

    /// <summary>Fills the cells that have a fix by their bands, from 0 to the last, and the others as gaps.</summary>
    private static void Shade(Chart map, AccuracyGrid grid, Func<PlanCell, int> bandOf, Func<int, string> name, int lastBand)
    {
        var runs = Runs(grid, cell => cell.Bound is null ? Gap : bandOf(cell));
        foreach (var band in runs.GroupBy(run => run.Band, run => run.Box).OrderBy(band => band.Key))
        {
            _ = band.Key == Gap
                ? map.AddCells("too few anchors", band, level: null)
                : map.AddCells(name(band.Key), band, band.Key / (double)lastBand);
        }
    }

    /// <summary>Joins neighbours of one band in a row into one rectangle.</summary>
    private static IEnumerable<(int Band, (double, double, double, double) Box)> Runs(AccuracyGrid grid, Func<PlanCell, int> bandOf)
    {
        double half = grid.StepMetres / 2;
        foreach (var row in grid.Cells.Chunk(grid.Columns))
        {
            int[] bands = [.. row.Select(bandOf)];
            for (int first = 0, next = 1; next <= row.Length; next++)
            {
                if (next == row.Length || bands[next] != bands[first])
                {
                    var (from, to) = (row[first].Centre, row[next - 1].Centre);
                    yield return (bands[first], (from.X - half, from.Y - half, to.X + half, to.Y + half));
                    first = next;
                }
            }
        }
    }
}
