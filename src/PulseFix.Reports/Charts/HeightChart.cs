using System.Globalization;
using MathNet.Numerics.Statistics;

namespace PulseFix.Reports.Charts;

/// <summary>Each agent's height against time in a panel of its own, within its 95 % bound. Fixes that are not ok are dots.</summary>
internal static class HeightChart
{
    /// <summary>A long track is drawn as the lowest and the highest of each of so many stretches, so that no spike is lost.</summary>
    private const int Stretches = 250;

    private const int MostDots = 600, MostTicks = 8;

    /// <summary>A steady height is not blown up until its noise looks like motion.</summary>
    private const double LeastRangeMetres = 0.5;

    /// <summary>Null if no track has a height that was solved for.</summary>
    public static Chart? Draw(IEnumerable<DrawnTrack> all, string timeTitle, double originSeconds, int pixelsHigh)
    {
        DrawnTrack[] tracks = [.. all.Where(track => track.Placed.Any() && track.GivenHeightMetres is null)];
        if (tracks is [])
        {
            return null;
        }

        bool hasBounds = tracks.Any(track => track.Placed.Any(fix => fix.Vertical95Metres > 0));
        string title = hasBounds ? "Height, within its 95 % bound" : "Height";
        double[] times = [.. tracks.SelectMany(track => track.Fixes, (_, fix) => fix.TimeSeconds - originSeconds)];
        var time = times.Min() < times.Max() ? new ChartAxis(timeTitle) { Min = times.Min(), Max = times.Max() } : new(timeTitle);
        var chart = new Chart(title, time, new("")) { Width = Chart.MapWidth, Height = pixelsHigh };
        (double, double) PointOf(Fix fix) => (fix.TimeSeconds - originSeconds, fix.Position?.Z ?? double.NaN);
        foreach (var (index, track) in tracks.Index())
        {
            var doubtful = ThinnedList<Fix>.Of(track.Doubtful, MostDots / tracks.Length);
            var truth = Cut(track).Select(fixes => fixes[0].TimeSeconds)
                .Select(seconds => (seconds - originSeconds, track.TrueHeight?.Invoke(seconds) ?? double.NaN));
            chart.Panel(index, tracks.Length, HeightAxis(track, tracks.Length > 1 ? MostTicks / 2 : MostTicks))
                .AddArea([.. Cut(track).Select(fixes => Bounds(fixes, originSeconds))], track.Colour)
                .Add(track.Id, Cut(track).SelectMany(Extremes).Select(PointOf), track.Colour)
                .Add(null, doubtful.Select(PointOf), Palette.Grey, SeriesStyle.LargeDots)
                .Add(null, truth, Palette.Black, SeriesStyle.Dotted);
        }

        return chart.Add(tracks.Any(track => track.Doubtful.Any()) ? "not ok" : null, [], Palette.Grey, SeriesStyle.LargeDots)
            .Add(tracks.Any(track => track.TrueHeights.Any()) ? "truth" : null, [], Palette.Black, SeriesStyle.Dotted);
    }

    private static IEnumerable<Fix[]> Cut(DrawnTrack track) => track.Fixes.Chunk(1 + (track.Fixes.Count / Stretches));

    /// <summary>The lowest and the highest ok fix, in order of time, or a break in the line.</summary>
    private static IEnumerable<Fix> Extremes(Fix[] fixes)
    {
        Fix[] ok = [.. fixes.Where(fix => fix.Status == FixStatus.Ok).OrderBy(fix => fix.Position?.Z)];
        return ok is [] ? [fixes[0] with { Position = null }] : new[] { ok[0], ok[^1] }.Distinct().OrderBy(fix => fix.TimeSeconds);
    }

    private static (double X, double Low, double High) Bounds(Fix[] fixes, double originSeconds) => (
        fixes.Average(fix => fix.TimeSeconds - originSeconds),
        fixes.Min(fix => fix.Position?.Z - fix.Vertical95Metres) ?? double.NaN,
        fixes.Max(fix => fix.Position?.Z + fix.Vertical95Metres) ?? double.NaN);

    /// <summary>It holds every height, and the usual bound. The wide bounds of a track's start would squeeze all else.</summary>
    private static ChartAxis HeightAxis(DrawnTrack track, int mostTicks)
    {
        double[] heights = [.. track.Placed.Select(fix => fix.Position!.Value.Z), .. track.TrueHeights];
        double bound = track.Placed.Select(fix => fix.Vertical95Metres ?? 0).Median();
        double range = heights.Max() - heights.Min();
        double room = Math.Max((1.2 * bound) + (0.05 * range), (LeastRangeMetres - range) / 2);
        return new("z (m)")
        {
            Min = heights.Min() - room,
            Max = heights.Max() + room,
            Step = Lane.RoundUp((range + (2 * room)) / mostTicks),
            Label = metres => (Math.Round(metres, 1) + 0.0).ToString("0.0", CultureInfo.InvariantCulture),
        };
    }
}
