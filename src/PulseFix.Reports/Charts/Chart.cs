using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace PulseFix.Reports.Charts;

/// <summary>A chart in the project's one style. Its legend stands below the plot, where it hides nothing.</summary>
internal sealed class Chart
{
    /// <summary>More places than this leave no room for names between their markers.</summary>
    private const int MostPlacesNamed = 150;

    /// <summary>In such a crowd, this many troubled places are named. More tend to stand together, so only the worst are.</summary>
    private const int MostNamesInACrowd = 16, WorstNamed = 3;

    /// <summary>The distance between triangles that stand side by side, in marker sizes.</summary>
    private const double TrianglePitch = 2.6;

    private static readonly ScreenPoint[] DownTriangle = [new(-1.2, -0.7), new(1.2, -0.7), new(0, 1.3)];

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
                    LegendSymbolLength = 26,
                    LegendItemSpacing = 40,
                    LegendLineSpacing = 4,
                    LegendFontSize = 12,
                },
            },
        };
    }

    public string Title { get; }

    public int Width { get; init; } = 680;

    public int Height { get; init; } = 440;

    /// <summary>A chart of the floor, with a metre as long in X as in Y.</summary>
    /// <param name="title">Its title.</param>
    /// <param name="aspect">The floor's size in Y over that in X. A long, narrow floor gets a lower chart.</param>
    public static Chart Map(string title, double aspect = 1) =>
        new(title, new("x (m)") { Margin = 0.08 }, new("y (m)") { Margin = 0.08 })
        {
            Height = (int)Math.Clamp(200 + (550 * aspect), 320, 600),
            model = { PlotType = PlotType.Cartesian },
        };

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
        model.Series.Add(series);
        return this;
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

    /// <summary>Adds markers, with a name beside each that has room for one. A crowd becomes nameless dots.</summary>
    /// <param name="name">What the legend calls them.</param>
    /// <param name="places">The places.</param>
    /// <param name="colour">Their colour.</param>
    /// <param name="troubled">The texts of those to pick out in red, the worst first. They are named first, and in a crowd too.</param>
    public Chart AddPlaces(
        string name, IEnumerable<(double X, double Y, string Text)> places, int colour, IEnumerable<string>? troubled = null)
    {
        var all = places.ToList();
        var byText = all.ToLookup(place => place.Text);
        var marked = (troubled ?? []).SelectMany(text => byText[text]).ToList();
        bool isCrowd = all.Count > MostPlacesNamed;
        bool areManyMarked = marked.Count > MostNamesInACrowd;
        var wanted = isCrowd ? marked.Take(areManyMarked ? WorstNamed : marked.Count) : marked.Union(all);
        foreach (var (x, y, text) in all.Count <= PlaceLabels.MostAllNamed ? PlaceLabels.Shared(all) : PlaceLabels.Spaced(wanted, all))
        {
            AddText(x, y, text);
        }

        var style = isCrowd ? SeriesStyle.Dots : all.Count > PlaceLabels.MostAllNamed ? SeriesStyle.LargeDots : SeriesStyle.Markers;
        Add(name, all.Except(marked).Select(p => (p.X, p.Y)), colour, style);
        if (isCrowd && model.Series[^1] is LineSeries dots)
        {
            dots.MarkerFill = dots.MarkerStroke = Palette.Faint;
        }

        style = areManyMarked ? SeriesStyle.LargeDots : SeriesStyle.Markers;
        return marked is [] ? this : Add($"{name} with findings", marked.Select(p => (p.X, p.Y)), Palette.Red, style);
    }

    /// <summary>Writes text just above a point.</summary>
    public Chart AddText(double x, double y, string text)
    {
        model.Annotations.Add(new TextAnnotation
        {
            Text = SvgText.Literal(text),
            TextPosition = new(x, y),
            Offset = new(0, -6),
            StrokeThickness = 0,
            Padding = new(0),
            FontSize = 12,
            ClipByXAxis = false,
            ClipByYAxis = false,
        });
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

    /// <summary>Fills rectangles with the shade of a level from 0 to 1, or with that of a gap where there is none.</summary>
    public Chart AddCells(string name, IEnumerable<(double X0, double Y0, double X1, double Y1)> cells, double? level)
    {
        var shade = level is null ? Palette.Gap : Palette.Ramp(level.Value);
        var series = new RectangleBarSeries { Title = name, FillColor = shade, StrokeColor = shade, LabelFormatString = null };
        foreach (var (x0, y0, x1, y1) in cells)
        {
            series.Items.Add(new(x0, y0, x1, y1));
        }

        model.Series.Add(series);
        return this;
    }

    /// <summary>The chart as an SVG element, which serves as a file and inside a page.</summary>
    public string ToSvg() => SvgText.Export(model, Width, Height, Title);
}
