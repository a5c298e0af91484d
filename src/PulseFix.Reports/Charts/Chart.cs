using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace PulseFix.Reports.Charts;

/// <summary>A chart in the project's one style. Its legend stands below the plot, where it hides nothing.</summary>
internal sealed class Chart
{
    /// <summary>About the width that a map gets on a page, so that its letters keep their size.</summary>
    public const int MapWidth = 560;

    /// <summary>The distance between triangles that stand side by side, in marker sizes.</summary>
    private const double TrianglePitch = 2.6;

    private readonly PlotModel model;

    public Chart(string title, ChartAxis x, ChartAxis y)
    {
        Title = title;
        model = new()
        {
            Title = SvgText.Literal(title),
            TitleFontSize = 15,
            DefaultFont = "Helvetica, Arial, sans-serif",
            DefaultFontSize = 13,
            Background = OxyColors.White,
            PlotAreaBorderColor = Palette.Frame,
            Padding = new(10, 8, 18, 8),
            Axes = { x.Build(AxisPosition.Bottom), y.Build(AxisPosition.Left) },
            Legends =
            {
                new Legend
                {
                    LegendPlacement = LegendPlacement.Outside,
                    LegendPosition = LegendPosition.BottomCenter,
                    LegendOrientation = LegendOrientation.Horizontal,
                    LegendSymbolLength = 24,
                    LegendItemSpacing = 18,
                    LegendLineSpacing = 7,
                    LegendFontSize = 12,
                },
            },
        };
    }

    public static ScreenPoint[] DownTriangle { get; } = [new(-1.2, -0.7), new(1.2, -0.7), new(0, 1.3)];

    public string Title { get; }

    public int Width { get; init; } = 680;

    public int Height { get; init; } = 440;

    /// <summary>A chart of the floor, with a metre as long in X as in Y.</summary>
    /// <param name="title">Its title.</param>
    /// <param name="aspect">The floor's size in Y over that in X. A long, narrow floor gets a lower chart.</param>
    /// <param name="isLarge">Whether it takes the whole width of a page.</param>
    public static Chart Map(string title, double aspect = 1, bool isLarge = false) =>
        new(title, new("x (m)") { Margin = 0.08 }, new("y (m)") { Margin = 0.1 })
        {
            Width = isLarge ? 2 * MapWidth : MapWidth,
            Height = (int)(isLarge ? Math.Clamp(150 + (950 * aspect), 320, 900) : Math.Clamp(170 + (430 * aspect), 320, 540)),
            model = { PlotType = PlotType.Cartesian },
        };

    /// <summary>Gives the series that follow a Y axis of their own, in one of several panels. The first is at the top.</summary>
    public Chart Panel(int index, int count, ChartAxis y)
    {
        const double Gap = 0.04;
        var axis = y.Build(AxisPosition.Left);
        double pitch = (1 + Gap) / count;
        axis.Key = $"panel {index}";
        axis.EndPosition = 1 - (index * pitch);
        axis.StartPosition = axis.EndPosition - pitch + Gap;
        axis.MinorTickSize = 0;
        if (index == 0)
        {
            model.Axes.RemoveAt(1);
        }

        model.Axes.Add(axis);
        return this;
    }

    public Chart Add(XYAxisSeries series)
    {
        series.YAxisKey = model.Axes[^1].Key;
        model.Series.Add(series);
        return this;
    }

    public Chart Add(Annotation annotation)
    {
        model.Annotations.Add(annotation);
        return this;
    }

    /// <summary>Adds a series. One without a name stays out of the legend; a NaN breaks the line.</summary>
    public Chart Add(string? name, IEnumerable<(double X, double Y)> points, int colour, SeriesStyle style = SeriesStyle.Line)
    {
        var ink = Palette.Series(colour);
        bool isDots = style is SeriesStyle.Dots or SeriesStyle.LargeDots;
        bool hasLine = !isDots && style is not (SeriesStyle.Markers or SeriesStyle.HollowMarkers or SeriesStyle.UpperBounds);
        bool isHollow = style is SeriesStyle.UpperBounds or SeriesStyle.HollowMarkers or SeriesStyle.DashedAndHollowMarkers;
        var series = new LineSeries
        {
            Title = SvgText.Literal(name),
            Color = ink,
            StrokeThickness = hasLine ? 1.6 : 0,
            LineStyle = style switch
            {
                SeriesStyle.Line or SeriesStyle.LineAndMarkers => LineStyle.Solid,
                SeriesStyle.Dashed or SeriesStyle.DashedAndHollowMarkers => LineStyle.Dash,
                SeriesStyle.Dotted => LineStyle.Dot,
                _ => LineStyle.None,
            },
            Dashes = style == SeriesStyle.Dotted ? [1.2, 2] : null,
            MarkerType = style switch
            {
                SeriesStyle.Line or SeriesStyle.Dashed or SeriesStyle.Dotted => MarkerType.None,
                SeriesStyle.UpperBounds => MarkerType.Custom,
                SeriesStyle.Dots or SeriesStyle.LargeDots => MarkerType.Circle,
                _ => Palette.Marker(colour),
            },
            MarkerOutline = DownTriangle,
            MarkerSize = style switch { SeriesStyle.Dots => 1.2, SeriesStyle.LargeDots => 2, _ => 3.8 },
            MarkerStroke = ink,
            MarkerStrokeThickness = isDots ? 0.5 : 1.3,
            MarkerFill = isHollow ? OxyColors.White : ink,
        };
        series.Points.AddRange(points.Select(p => new DataPoint(p.X, p.Y)));
        return Add(series);
    }

    /// <summary>Tints what lies between two lines. A NaN breaks it.</summary>
    public Chart AddArea(IReadOnlyCollection<(double X, double Low, double High)> bounds, int colour)
    {
        var series = new AreaSeries { Fill = OxyColor.FromAColor(50, Palette.Series(colour)), StrokeThickness = 0 };
        series.Points.AddRange(bounds.Select(each => new DataPoint(each.X, each.Low)));
        series.Points2.AddRange(bounds.Select(each => new DataPoint(each.X, each.High)));
        return Add(series);
    }

    /// <summary>Adds a vertical bar for each interval.</summary>
    public Chart AddIntervals(IEnumerable<(double X, double Low, double High)> intervals, int colour) =>
        Add(null, intervals.SelectMany(bar => new[] { (bar.X, bar.Low), (bar.X, bar.High), (double.NaN, double.NaN) }), colour);

    /// <summary>Marks upper bounds. Those that would hide one another stand side by side, in their colours.</summary>
    public Chart AddUpperBounds(IEnumerable<(double X, double Y, int Colour)> bounds)
    {
        // About a triangle's size, on a linear X axis and a logarithmic Y axis.
        const double ShareOfX = 0.005, ShareOfY = 0.15;
        static bool AreClose(double a, double b, double share) => Math.Abs(a - b) <= share * Math.Abs(a);
        var all = bounds.ToList();
        foreach (var spot in all.GroupBy(a => all.FindIndex(b => AreClose(a.X, b.X, ShareOfX) && AreClose(a.Y, b.Y, ShareOfY))))
        {
            var side = spot.DistinctBy(bound => bound.Colour).ToList();
            foreach (var (place, (x, y, colour)) in side.Index())
            {
                double shift = TrianglePitch * (place - ((side.Count - 1) / 2.0));
                Add(null, [(x, y)], colour, SeriesStyle.UpperBounds);
                ((LineSeries)model.Series[^1]).MarkerOutline = [.. DownTriangle.Select(corner => corner + new ScreenVector(shift, 0))];
            }
        }

        return this;
    }

    /// <summary>Shades a range of X behind the series.</summary>
    public Chart AddBand(double fromX, double toX, string text)
    {
        model.Annotations.Add(new RectangleAnnotation
        {
            MinimumX = fromX,
            MaximumX = toX,
            Fill = OxyColor.FromAColor(40, Palette.Frame),
            Layer = AnnotationLayer.BelowSeries,
        });
        model.Series.Add(new RectangleBarSeries
        {
            Title = SvgText.Literal(text),
            FillColor = OxyColor.FromAColor(40, Palette.Frame),
            StrokeThickness = 0,
        });
        return this;
    }

    /// <summary>Fills rectangles with a colour or the <see cref="Palette.Hatch"/>. It is in the legend even without any.</summary>
    public Chart AddCells(string name, IEnumerable<(double X0, double Y0, double X1, double Y1)> cells, OxyColor fill)
    {
        // An edge of its own colour closes the seam between two rectangles.
        var edge = fill == Palette.Hatch ? OxyColors.Undefined : fill;
        var series = new RectangleBarSeries { Title = name, FillColor = fill, StrokeColor = edge, LabelFormatString = null };
        foreach (var (x0, y0, x1, y1) in cells)
        {
            series.Items.Add(new(x0, y0, x1, y1));
        }

        return Add(series);
    }

    /// <summary>The chart as an SVG element, which serves as a file and inside a page.</summary>
    public string ToSvg() => SvgText.Export(model, Width, Height, Title);
}
