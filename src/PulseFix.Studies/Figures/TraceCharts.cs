using PulseFix.Reports.Charts;
using PulseFix.Studies.Definition;
using PulseFix.Studies.Metrics;
using PulseFix.Studies.Results;

namespace PulseFix.Studies.Figures;

/// <summary>A trace that a figure shows, and the name of the point that it comes from.</summary>
internal sealed record ShownTrace(string Series, Trace Trace)
{
    public IEnumerable<(double X, double Y)> Points => Trace.X.Zip(Trace.Y);
}

/// <summary>The figures that are drawn from traces: maps, calibrated ranges and error distributions.</summary>
internal static class TraceCharts
{
    /// <summary>The traces that a figure of this kind shows. Those of the truth, which points share, come once.</summary>
    public static IReadOnlyList<ShownTrace> Select(FigureKind kind, StudyOutline study, IReadOnlyList<PointResult> points)
    {
        TraceKind[] wanted = kind switch
        {
            FigureKind.Map => [TraceKind.Fixes, TraceKind.TruePath, TraceKind.Anchor],
            FigureKind.Ranges => [TraceKind.Blocked, TraceKind.CalibratedRange, TraceKind.TrueRange],
            _ => [TraceKind.ErrorCdf],
        };
        var names = new SeriesNames(points, study.Keys);
        return [.. wanted
            .SelectMany(_ => points, (traceKind, point) => (traceKind, point))
            .SelectMany(pair => pair.point.Traces.Where(trace => trace.Kind == pair.traceKind), (pair, trace) => IsMeasured(trace)
                ? new ShownTrace(names.Of(pair.point), trace)
                : new ShownTrace("", trace))
            .DistinctBy(shown => (shown.Series, shown.Trace.Kind, shown.Trace.Name, shown.Trace.X.Sum(), shown.Trace.Y.Sum()))];
    }

    public static Chart Draw(FigureSpec figure, IReadOnlyList<ShownTrace> traces) => figure.Kind switch
    {
        FigureKind.Map => Map(figure.Title, traces.ToLookup(shown => shown.Trace.Kind)),
        FigureKind.Ranges => Ranges(figure.Title, traces.ToLookup(shown => shown.Trace.Kind)),
        _ => Distribution(figure.Title, traces),
    };

    /// <summary>What a trace's two coordinates are called in a table.</summary>
    public static (string X, string Y) ColumnNames(FigureKind kind) => kind switch
    {
        FigureKind.Map => ("x_m", "y_m"),
        FigureKind.Ranges => ("time_s", "range_m"),
        _ => ("error_m", "share"),
    };

    private static bool IsMeasured(Trace trace) => trace.Kind is TraceKind.Fixes or TraceKind.CalibratedRange or TraceKind.ErrorCdf;

    private static Chart Map(string title, ILookup<TraceKind, ShownTrace> traces)
    {
        var chart = Chart.Map(title);
        foreach (var (colour, fixes) in traces[TraceKind.Fixes].Index())
        {
            string name = SeriesNames.Join(fixes.Series, fixes.Trace.Name);
            chart.Add(name == "" ? "fixes" : name, fixes.Points, colour, SeriesStyle.Dots);
        }

        foreach (var (index, path) in traces[TraceKind.TruePath].Index())
        {
            chart.Add(index == 0 ? "true path" : null, path.Points, Palette.Black, SeriesStyle.Dashed);
        }

        var anchors = traces[TraceKind.Anchor].Select(anchor => new Place(anchor.Trace.X[0], anchor.Trace.Y[0], anchor.Trace.Name));
        return chart.AddPlaces("anchors", anchors);
    }

    private static Chart Ranges(string title, ILookup<TraceKind, ShownTrace> traces)
    {
        var chart = new Chart(title, new("Time (s)"), new("Range after clock calibration (m)"));
        foreach (var blocked in traces[TraceKind.Blocked])
        {
            chart.AddBand(blocked.Trace.X[0], blocked.Trace.X[1], $"{blocked.Trace.Name} blocked");
        }

        foreach (var (colour, range) in traces[TraceKind.CalibratedRange].Index())
        {
            chart.Add(SeriesNames.Join(range.Series, range.Trace.Name), range.Points, colour, SeriesStyle.Dots);
        }

        foreach (var (index, range) in traces[TraceKind.TrueRange].Index())
        {
            chart.Add(index == 0 ? "true range" : null, range.Points, Palette.Black, SeriesStyle.Dotted);
        }

        return chart;
    }

    private static Chart Distribution(string title, IReadOnlyList<ShownTrace> traces)
    {
        // The lowest few errors are luck, and would stretch a logarithmic axis by decades.
        const double LowestShare = 0.01;
        var chart = new Chart(
            title, new("Position error (m)") { Logarithmic = true }, new("Share of fixes within it") { Min = 0, Max = 1, Step = 0.1 });
        foreach (var (colour, cdf) in traces.Index())
        {
            // Neighbours differ in style too, and so does a colour from its second use.
            var style = (colour + (colour / Palette.Count)) % 2 == 0 ? SeriesStyle.Line : SeriesStyle.Dashed;
            var points = cdf.Points.Where(point => point.X > 0 && point.Y >= LowestShare);
            chart.Add(cdf.Series == "" ? null : cdf.Series, points, colour, style);
        }

        return chart;
    }
}
