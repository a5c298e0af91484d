using PulseFix.Positioning.Geometry;
using PulseFix.Reports.Charts;
using static System.FormattableString;

namespace PulseFix.Reports.Planning;

/// <summary>Draws a grid in bands of colour: its errors, hatched where a fix would be ambiguous, or the anchors in reach.</summary>
internal static class AccuracyMap
{
    /// <summary>The band of the cells that have no fix.</summary>
    private const int Gap = int.MaxValue;

    /// <summary>The bands' upper edges, in standard deviations of a range.</summary>
    private static readonly double[] Edges = [1, 1.5, 2.5, 5];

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
        Shade(map, grid, cell => fewest.Count(least => cell.Anchors < least), [.. Spares.Select((_, band) => Name(band))]);
        return grid.Groups.Count == 1 ? map.AddAnchorsByHeight(grid.Site) : map.AddAnchorsByGroup(grid.Site, grid.Groups);
    }

    private static Chart Blank(AccuracyGrid grid, string title) =>
        Chart.Map(title, grid.Rows / (double)grid.Columns, isLarge: grid.Site.Anchors.Count > PlaceLabels.MostAllNamed);

    private static Chart Errors(AccuracyGrid grid, string kind, Func<GeometryAssessment, double> errorMetres)
    {
        var settings = grid.Settings;
        double[] metres = [.. Edges.Select(edge => edge * settings.SigmaMetres)];
        string[] names = [.. metres.Select(edge => Invariant($"≤ {edge:0.###} m")), Invariant($"> {metres[^1]:0.###} m")];
        string manner = $"height {(settings.HeightKnown ? "known" : "solved")}{(settings.TwoWay ? ", two-way ranges" : "")}";
        var map = Blank(grid, Invariant($"{kind} RMS error at z = {settings.HeightMetres} m, {manner}"));
        Shade(map, grid, cell => metres.Count(edge => !(errorMetres(cell.Bound!.Value) <= edge)), names);
        var mirrored = Runs(grid, cell => cell.Status == FixStatus.Ambiguous ? 1 : 0).Where(run => run.Band == 1).ToList();
        if (mirrored is not [])
        {
            map.AddCells("ambiguous (mirror)", mirrored.Select(run => run.Box), Palette.Hatch);
        }

        return map.AddAnchorsByHeight(grid.Site);
    }

    /// <summary>Fills the cells that have a fix by their bands, and the others as gaps. The legend has the whole scale.</summary>
    private static void Shade(Chart map, AccuracyGrid grid, Func<PlanCell, int> bandOf, string[] names)
    {
        var boxes = Runs(grid, cell => cell.Bound is null ? Gap : bandOf(cell)).ToLookup(run => run.Band, run => run.Box);
        foreach (var (band, name) in names.Index())
        {
            map.AddCells(name, boxes[band], Palette.Band(band));
        }

        if (boxes.Contains(Gap))
        {
            map.AddCells("too few anchors", boxes[Gap], Palette.Gap);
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
