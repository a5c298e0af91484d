using PulseFix.Evaluation;
using PulseFix.Reports.Charts;

namespace PulseFix.Reports.Evaluation;

/// <summary>Charts of one agent's error and stated bound against time, with the fixes that mislead marked.</summary>
internal sealed class ErrorHistory(ScoredAgent agent)
{
    public const string TimeTitle = "time from the first row (s)";
    public const int PixelsHigh = 380;

    private const int MostPointsDrawn = 3000;
    private const int MostMarksDrawn = 300;

    private readonly IReadOnlyList<ScoredMoment> moments = [.. ThinnedList<ScoredMoment>.Of(agent.Score.Moments, MostPointsDrawn)];
    private readonly double startSeconds = agent.Fixes.Min(fix => fix.TimeSeconds);

    /// <summary>The one across, and the one in height where the truth has heights and the fixes a vertical bound.</summary>
    public IEnumerable<Chart> Charts()
    {
        var across = Empty($"Error and stated radius of {agent.Id}")
            .Add("horizontal error", Over(moment => moment.Error?.HorizontalLength), 0, SeriesStyle.Dots)
            .Add("95 % radius", Over(moment => moment.Radius95Metres), 1);
        yield return MarkMisleading(across, fix => fix with { Vertical95Metres = null }, error => error.HorizontalLength);

        if (agent.Truth.HasHeights && moments.Any(moment => moment.Vertical95Metres is not null))
        {
            var inHeight = Empty($"Error in height and vertical bound of {agent.Id}")
                .Add("error in height", Over(moment => moment.Error is { } error ? Math.Abs(error.Z) : null), 0, SeriesStyle.Dots)
                .Add("95 % vertical bound", Over(moment => moment.Vertical95Metres), 1);
            yield return MarkMisleading(inHeight, fix => fix with { Radius95Metres = null }, error => Math.Abs(error.Z));
        }
    }

    private static Chart Empty(string title) =>
        new(title, new(TimeTitle), new("distance (m)") { Min = 0 }) { Width = Chart.MapWidth, Height = PixelsHigh };

    private IEnumerable<(double, double)> Over(Func<ScoredMoment, double?> metres) =>
        moments.Select(moment => (moment.TimeSeconds - startSeconds, metres(moment) ?? double.NaN));

    /// <summary>Marks the fixes that mislead in the chart's direction, which are those that still do without their other bound.</summary>
    private Chart MarkMisleading(Chart chart, Func<Fix, Fix> withOneBound, Func<Point, double> metres)
    {
        (double, double)[] marks =
        [
            .. from fix in agent.Judged
               let truth = agent.Truth.At(fix.TimeSeconds)
               where Honesty.Of(withOneBound(fix), truth).Misleading > 0
               select (fix.TimeSeconds - startSeconds, metres(fix.Position!.Value - truth)),
        ];
        return marks.Length == 0
            ? chart
            : chart.Add("misleading", ThinnedList<(double, double)>.Of(marks, MostMarksDrawn), 3, SeriesStyle.HollowMarkers);
    }
}
