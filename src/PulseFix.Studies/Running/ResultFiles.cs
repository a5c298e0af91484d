using PulseFix.Formats;
using PulseFix.Reports.Charts;
using PulseFix.Reports.Pages;
using PulseFix.Studies.Definition;
using PulseFix.Studies.Figures;
using PulseFix.Studies.Paper;
using PulseFix.Studies.Results;

namespace PulseFix.Studies.Running;

/// <summary>Turns a run's points into its files: a table for each study, CSV and SVG for each figure, and the report.</summary>
internal static class ResultFiles
{
    private const string ReportName = "report.html";

    /// <summary>Writes all the files or none, and gives the report's path.</summary>
    public static string Write(RunHeader run, IReadOnlyList<PointResult> points, string path, IEnumerable<string> inputs)
    {
        StudyResult[] studies = [.. run.Studies.Select(study =>
            new StudyResult(study, [.. points.Where(point => point.Place.Study == study.Name).OrderBy(point => point.Place.Index)]))];
        using var folder = PendingFolder.Create(path, inputs);
        var page = new HtmlPage(run.IsPaper ? PaperReport.Title : studies[0].Outline.Title).Banner(run.IsQuick
            ? "Simulated, and a quick run: each point rests on few trials, so all is rough. Run without --quick for results to cite."
            : "All results are simulated.");
        if (run.IsPaper)
        {
            PaperReport.AddClaims(studies, run.IsQuick, page, folder);
            PaperReport.AddStudyFiles(run.Studies, folder);
        }

        foreach (var study in studies)
        {
            AddStudy(study, run.IsPaper ? page.Heading(study.Outline.Title) : page, folder);
        }

        long trials = points.Sum(point => (long)point.Trials);
        page.Heading("About this run").Paragraph(FormattableString.Invariant(
            $"PulseFix {run.Release}; {points.Count:N0} points in {trials:N0} trials; fingerprint {run.Fingerprint[..16]}.")
            + " Bars are 95 % intervals. Each figure stands beside this page as SVG and as CSV, with the raw counts.");
        folder.CreateText(ReportName).Write(page.ToString());
        folder.Commit();
        return Path.Combine(path, ReportName);
    }

    private static void AddStudy(StudyResult study, HtmlPage page, PendingFolder folder)
    {
        var outline = study.Outline;
        ResultTables.WritePoints(folder.CreateText($"{outline.Name}.csv"), outline.Keys, outline.Columns(), study.Points);
        if (outline.Description is { } description)
        {
            page.Paragraph(description);
        }

        foreach (var figure in outline.Figures)
        {
            using var table = folder.CreateText($"{figure.Name}.csv");
            using var picture = folder.CreateText($"{figure.Name}.svg");
            var chart = Draw(figure, outline, [.. study.Points.Where(point => figure.Shows(point.Place))], table);
            picture.Write(chart.ToSvg());
            page.Figure(chart, figure.Caption);
        }
    }

    private static Chart Draw(FigureSpec figure, StudyOutline study, IReadOnlyList<PointResult> points, TextWriter table)
    {
        if (figure.Kind == FigureKind.Sweep)
        {
            var shown = study.Columns().Where(metric => metric.Name == figure.X || figure.Y.Contains(metric.Name));
            ResultTables.WritePoints(table, study.Keys, shown, points);
            return new SweepChart(figure, study, points).Draw();
        }

        var traces = TraceCharts.Select(figure.Kind, study, points);
        ResultTables.WriteTraces(table, figure.Kind, traces);
        return TraceCharts.Draw(figure, traces);
    }
}
