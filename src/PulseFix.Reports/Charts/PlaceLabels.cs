using OxyPlot;
using OxyPlot.Annotations;

namespace PulseFix.Reports.Charts;

/// <summary>A point on a map, and what is written beside it.</summary>
internal readonly record struct Place(double X, double Y, string Text)
{
    public bool IsSuspect { get; init; }
}

/// <summary>Writes names beside their markers, each in the first spot that no marker and no earlier name has taken.</summary>
/// <param name="named">The places to name, the most important first.</param>
/// <param name="all">All places that have a marker.</param>
internal sealed class PlaceLabels(IReadOnlyList<Place> named, IReadOnlyList<Place> all) : Annotation
{
    /// <summary>Up to this many places, every one is named.</summary>
    public const int MostAllNamed = 32;

    /// <summary>More places than this leave no room for names between their markers.</summary>
    public const int MostWithRoom = 150;

    /// <summary>In pixels: the letters, a line of them, and the room that a marker needs around its centre.</summary>
    private const double LetterSize = 12, LineHeight = 15, Clearance = 8;

    /// <summary>Bold letters of a fallback font are this much wider than plain ones are measured.</summary>
    private const double BoldWidening = 1.15;

    /// <summary>Keeps a name legible over tracks and colours.</summary>
    private static readonly OxyColor Backing = OxyColor.FromAColor(215, OxyColors.White);

    public override void Render(IRenderContext rc)
    {
        List<OxyRect> taken = all.Count > MostWithRoom ? [] : [.. all.Select(ToScreen).Select(at => Around(at, Clearance, Clearance))];
        foreach (var place in named)
        {
            string text = SvgText.Literal(place.Text)!;
            double weight = place.IsSuspect ? FontWeights.Bold : FontWeights.Normal;
            double width = (rc.MeasureText(text, ActualFont, LetterSize).Width * (place.IsSuspect ? BoldWidening : 1)) + 4;
            if (Spots(ToScreen(place), width).Where(spot => !taken.Exists(other => Overlap(spot, other))).Take(1).ToArray() is [var free])
            {
                taken.Add(free);
                var ink = Palette.Series(place.IsSuspect ? Palette.Red : Palette.Black);
                rc.DrawRectangle(free, Backing, OxyColors.Undefined, 0, EdgeRenderingMode.Automatic);
                rc.DrawText(
                    free.Center, text, ink, ActualFont, LetterSize, weight, 0, HorizontalAlignment.Center, VerticalAlignment.Middle);
            }
        }
    }

    private static OxyRect Around(ScreenPoint centre, double width, double height) =>
        new(centre.X - (width / 2), centre.Y - (height / 2), width, height);

    private static bool Overlap(OxyRect a, OxyRect b) => a.Left < b.Right && b.Left < a.Right && a.Top < b.Bottom && b.Top < a.Bottom;

    private ScreenPoint ToScreen(Place place) => this.Transform(new DataPoint(place.X, place.Y));

    /// <summary>Above, below and beside a marker, within the plot. Where all must be named, further lines above and below follow.</summary>
    private IEnumerable<OxyRect> Spots(ScreenPoint marker, double width)
    {
        var area = PlotModel.PlotArea;
        double x = Math.Max(area.Left + (width / 2) + 2, Math.Min(marker.X, area.Right - (width / 2) - 2));
        IEnumerable<ScreenPoint> Stacked(int line)
        {
            double rise = Clearance + (LineHeight / 2) + (line * (LineHeight + 1));
            return [new(x, marker.Y - rise), new(x, marker.Y + rise)];
        }

        double aside = Clearance + (width / 2);
        return Stacked(0)
            .Concat([new(marker.X + aside, marker.Y), new(marker.X - aside, marker.Y)])
            .Concat(Enumerable.Range(1, all.Count > MostAllNamed ? 0 : all.Count).SelectMany(Stacked))
            .Select(centre => Around(centre, width, LineHeight))
            .Where(spot => area.Contains(spot.TopLeft) && area.Contains(spot.BottomRight));
    }
}
