using PulseFix.Evaluation;
using PulseFix.Reports.Charts;
using PulseFix.Reports.Pages;

namespace PulseFix.Reports.Evaluation;

/// <summary>The charts on the page of <c>evaluate</c>.</summary>
/// <param name="drawn">The agents whose tracks and errors are shown.</param>
/// <param name="pooled">The score of all agents, drawn or not.</param>
internal sealed class EvaluationCharts(IReadOnlyList<ScoredAgent> drawn, TrackScore pooled)
{
    private const int MostPointsDrawn = 3000;

    public HtmlPage AddTo(HtmlPage page, Site? site)
    {
        page.Figure(CdfChart()).Figure(Map(site));
        foreach (var chart in drawn.SelectMany(agent => new ErrorHistory(agent).Charts()))
        {
            page.Figure(chart);
        }

        return page;
    }

    private Chart CdfChart()
    {
        // The last few errors would squeeze all the others against the axis.
        bool hasHeights = pooled.Spatial.Cdf().Any();
        double reach = 1.1 * (hasHeights ? pooled.Spatial : pooled.Horizontal).Cdf().LastOrDefault(point => point.Share <= 0.98).Metres;
        var errors = new ChartAxis("error (m)") { Min = 0, Max = reach > 0 ? reach : null };
        return new Chart("Error CDF", errors, new("share of scored moments") { Min = 0, Max = 1, Step = 0.1 }) { Height = 600 }
            .Add("horizontal", pooled.Horizontal.Cdf(), 0)
            .Add(hasHeights ? "3-D" : null, pooled.Spatial.Cdf(), 1, SeriesStyle.Dashed);
    }

    private Chart Map(Site? site)
    {
        var map = Chart.Map("Fixes and truth");
        foreach (var (index, agent) in drawn.Index())
        {
            var fixes = ThinnedList<Fix>.Of(agent.Fixes, MostPointsDrawn);
            Point?[] truth = [.. fixes.Select(fix => agent.Truth.At(fix.TimeSeconds))];
            var (path, style) = truth.Distinct().Count() == 1 ? (truth[..1], SeriesStyle.Markers) : (truth, SeriesStyle.Line);
            map.AddPath(agent.Id, fixes.Select(fix => fix.Position), index, SeriesStyle.Dots);
            map.AddPath(index == 0 ? "truth" : null, path, Palette.Grey, style);
        }

        return site is null ? map : map.AddAnchors(site);
    }
}
