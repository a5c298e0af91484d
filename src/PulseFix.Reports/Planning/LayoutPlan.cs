using PulseFix.Evaluation;
using PulseFix.Formats;
using PulseFix.Reports.Pages;
using static System.FormattableString;
using static PulseFix.Reports.Pages.Quantity;

namespace PulseFix.Reports.Planning;

/// <summary>What a layout of anchors will allow, in numbers, maps and advice.</summary>
internal sealed class LayoutPlan(AccuracyGrid grid)
{
    /// <summary>Trouble on less of the floor than this is in the corners, and gets no advice.</summary>
    private const double NotableShare = 0.02;

    /// <summary>The terminal shows this many of the gaps, and of the groups.</summary>
    private const int ShownRows = 8;

    private readonly PlanSettings settings = grid.Settings;
    private readonly Coverage coverage = new(grid);

    /// <summary>The radios that the plan holds for.</summary>
    private string Scope => settings.TwoWay
        ? "This is for two-way ranges from a kit whose antenna delays are calibrated."
        : "This is for times of arrival, whether agents listen or tags send (--uplink). For two-way ranges, pass --two-way.";

    private string Assumption => field ??= coverage.Assumption();

    /// <summary>The plan for the terminal.</summary>
    public IEnumerable<string> Lines() =>
    [
        .. Summary().Lines(), "", Scope, Assumption, .. Findings(),
        .. CoverageTables().SelectMany(table => table.Lines(ShownRows, "the report").Prepend("")),
    ];

    /// <summary>Writes <c>plan.csv</c>, <c>plan.svg</c> and <c>report.html</c>.</summary>
    public void Write(PendingFolder folder)
    {
        var map = AccuracyMap.Horizontal(grid);
        string heard = settings.RangeMetres is null ? $"all {grid.Site.Anchors.Count} anchors" : "the anchors in reach";
        var page = new HtmlPage("Accuracy of the anchor layout")
            .Paragraph($"The Cramér-Rao bound for one fix from {heard}, with clear paths and "
                + Invariant($"{settings.SigmaMetres} m of error in each range. It is computed, not measured: tracking over many packets ")
                + "does better, and blocked paths do worse.")
            .Paragraph($"{Scope} {Assumption}")
            .Table(Summary())
            .List(Findings())
            .Figure(map);
        if (!settings.HeightKnown)
        {
            page.Figure(AccuracyMap.Spatial(grid));
        }

        if (settings.RangeMetres is not null)
        {
            page.Figure(AccuracyMap.InReach(grid));
        }

        foreach (var table in CoverageTables())
        {
            page.Table(table);
        }

        folder.CreateText("report.html").Write(page);
        folder.CreateText("plan.svg").Write(map.ToSvg());
        WriteCells(folder.CreateText("plan.csv"));
    }

    private IEnumerable<ReportTable> CoverageTables() => new[] { coverage.Gaps(), coverage.Groups() }.Where(table => table.Rows.Count > 0);

    private ReportTable Summary()
    {
        string[] Row(string name, Func<PlanCell, double?> metres)
        {
            var errors = new ErrorDistribution(grid.Cells.Select(cell => metres(cell) ?? double.PositiveInfinity));
            return [name, Metres(errors.Percentile(0)), Metres(errors.Median), Metres(errors.P90)];
        }

        List<string[]> rows = [Row("horizontal", cell => cell.Bound?.HorizontalRmsMetres)];
        if (!settings.HeightKnown)
        {
            rows.Add(Row("3-D", cell => cell.Bound?.SpatialRmsMetres));
        }

        return new(["RMS error", "at best", "on half the floor", "on 90 % of it"], rows);
    }

    private IEnumerable<string> Findings()
    {
        double ambiguous = grid.ShareWith(FixStatus.Ambiguous), poor = grid.ShareWith(FixStatus.PoorGeometry);
        yield return $"Fixes are ok on {Percent(grid.ShareWith(FixStatus.Ok))} of the floor, ambiguous on {Percent(ambiguous)}, "
            + $"and have poor geometry on {Percent(poor)}.";
        foreach (string finding in coverage.Findings(NotableShare))
        {
            yield return finding;
        }

        if (ambiguous > NotableShare)
        {
            yield return "Where a fix is ambiguous, a second position explains the same measurements. " + (settings.HeightKnown
                ? "Add an anchor away from the line of the others, or narrow the site's [space]."
                : "Mount some anchors high and some low, narrow the site's [space], or give the agents' height with --height.");
        }

        if (poor > NotableShare)
        {
            yield return (settings.TwoWay
                    ? "Geometry is poor where the anchors are seen in nearly one line, so spread them out."
                    : "Geometry is poor outside the anchors' hull, so move anchors toward the walls.")
                + (settings.HeightKnown ? "" : " Anchors at nearly one height also leave the agent's height loose, which --height avoids.");
        }
    }

    private void WriteCells(TextWriter output)
    {
        bool hasRange = settings.RangeMetres is not null;
        output.Write($"x_m,y_m,z_m,horizontal_rms_m,spatial_rms_m,status{(hasRange ? ",anchors" : "")}\n");
        var csv = new CsvWriter(output);
        foreach (var cell in grid.Cells)
        {
            var ((x, y, z), anchors, bound) = cell;
            foreach (double? metres in (ReadOnlySpan<double?>)[x, y, z, bound?.HorizontalRmsMetres, bound?.SpatialRmsMetres])
            {
                csv.Rounded(metres, FixText.MetreDecimals);
            }

            csv.Text(FixText.WordFor(cell.Status));
            (hasRange ? csv.Whole(anchors) : csv).EndRow();
        }
    }
}
