using PulseFix.Evaluation;
using PulseFix.Reports.Charts;
using PulseFix.Reports.Pages;
using static PulseFix.Reports.Pages.Quantity;

namespace PulseFix.Reports.Evaluation;

/// <summary>The charts on the page of <c>evaluate</c>.</summary>
/// <param name="drawn">The agents whose tracks and errors are shown.</param>
/// <param name="pooled">The score of all agents, drawn or not.</param>
internal sealed class EvaluationCharts(IReadOnlyList<ScoredAgent> drawn, TrackScore pooled)
{
    private const int MostPointsDrawn = 3000;

    private readonly DrawnTrack[] tracks =
    [
        .. drawn.Select((agent, index) => new DrawnTrack(agent.Id, agent.Fixes, Palette.OfTrack(index))
        {
            TrueHeight = agent.Truth.HasHeights ? seconds => agent.Truth.Covers(seconds) ? agent.Truth.At(seconds).Z : double.NaN : null,
        }),
    ];

    public HtmlPage AddTo(HtmlPage page, Site? site)
    {
        var map = Map(site);
        page.Figure(CdfChart(map.Height)).Figure(map);
        foreach (var chart in drawn.SelectMany(agent => new ErrorHistory(agent).Charts()))
        {
            page.Figure(chart);
        }

        double startSeconds = drawn.Min(agent => agent.Fixes.Min(fix => fix.TimeSeconds));
        if (HeightChart.Draw(tracks, ErrorHistory.TimeTitle, startSeconds, ErrorHistory.PixelsHigh) is { } heights)
        {
            page.Figure(heights);
        }

        foreach (var track in tracks.Where(track => track.GivenHeightMetres is not null))
        {
            page.Paragraph(GivenHeight(track));
        }

        return page;
    }

    private static string GivenHeight(DrawnTrack track)
    {
        double[] truths = [.. track.TrueHeights];
        var (low, high) = (Number(truths.DefaultIfEmpty().Min(), 2), Number(truths.DefaultIfEmpty().Max(), 2));
        string truth = truths is [] ? "" : $" The true height is {(low == high ? low : $"{low} to {high}")} m.";
        return $"Every fix of {track.Id} has the height {Number(track.GivenHeightMetres, 2, " m")}, as when it is given with --height, "
            + $"so it is not plotted.{truth}";
    }

    private Chart CdfChart(int pixelsHigh)
    {
        // The last few errors would squeeze all the others against the axis.
        bool hasHeights = pooled.Spatial.Cdf().Any();
        double reach = 1.1 * (hasHeights ? pooled.Spatial : pooled.Horizontal).Cdf().LastOrDefault(point => point.Share <= 0.98).Metres;
        var errors = new ChartAxis("error (m)") { Min = 0, Max = reach > 0 ? reach : null };
        var shares = new ChartAxis("share of scored moments") { Min = 0, Max = 1, Step = 0.1 };
        return new Chart("Error CDF", errors, shares) { Width = Chart.MapWidth, Height = pixelsHigh }
            .Add("horizontal", pooled.Horizontal.Cdf(), 0)
            .Add(hasHeights ? "3-D" : null, pooled.Spatial.Cdf(), 1, SeriesStyle.Dashed);
    }

    private Chart Map(Site? site)
    {
        var map = SiteMap.Around("Fixes and truth", site?.Anchors.Select(anchor => anchor.Position) ?? [], tracks);
        foreach (var (index, agent) in drawn.Index())
        {
            var fixes = ThinnedList<Fix>.Of(agent.Fixes, MostPointsDrawn);
            Point?[] truth = [.. fixes.Select(fix => agent.Truth.At(fix.TimeSeconds))];
            var (path, style) = truth.Distinct().Count() == 1 ? (truth[..1], SeriesStyle.Markers) : (truth, SeriesStyle.Line);
            map.AddPath(agent.Id, fixes.Select(fix => fix.Position), tracks[index].Colour, SeriesStyle.Dots);
            map.AddPath(index == 0 ? "truth" : null, path, Palette.Grey, style);
        }

        map.AddStarts(tracks);
        return site is null ? map : map.AddAnchors(site);
    }
}
