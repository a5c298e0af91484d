using System.Net;
using System.Text;
using static System.FormattableString;

namespace PulseFix.Reports.Charts;

/// <summary>
/// Strips above one another on one axis of time. Only the marks are SVG, stretched to the page's width. The words are HTML beside it, so
/// that they keep their size on a phone.
/// </summary>
/// <param name="Title">What a screen reader calls it.</param>
/// <param name="Time">The axis.</param>
/// <param name="Columns">How many values each strip has.</param>
/// <param name="Strips">The strips, from the top.</param>
/// <param name="Key">The pens in the order of the key. Most are left out where no strip uses them.</param>
internal sealed record StripChart(string Title, TimeAxis Time, int Columns, IReadOnlyList<Strip> Strips, IReadOnlyList<Pen> Key)
{
    private const int MostTicks = 8;

    /// <summary>A chart that is higher than this, in pixels, has its times at the top as well.</summary>
    private const int HighPixels = 400;

    /// <summary>Keeps a label at the end of a lane from touching that of the next, in pixels.</summary>
    private const int LabelInset = 3;

    /// <summary>A tick that the log misses by less than this share of its length is still shown.</summary>
    private const double TickSlack = 0.005;

    public string ToHtml()
    {
        var used = Strips.SelectMany(strip => strip.Paths).Select(path => path.Pen).ToHashSet();
        var key = Key.Where(pen => pen.IsAlwaysInKey || used.Contains(pen))
            .Select(pen => $"<li><i class=\"{pen.Style}\"></i>{Encode(pen.Meaning)}</li>");
        var times = Ticks().Select(tick => Invariant($"<span style=\"left:{100 * tick.Share:0.##}%\">{tick.Seconds:0.###}</span>"));
        string axis = $"<div class=\"times\">{string.Concat(times)}</div>";
        int height = Strips.Sum(strip => strip.Height);
        return $"<div class=\"strips\"><ul class=\"key\">{string.Concat(key)}</ul>{(height > HighPixels ? axis : "")}"
            + $"<div class=\"names\">{string.Concat(Strips.Select(Name))}</div>{Svg(height)}"
            + $"<div class=\"scales\">{string.Concat(Strips.Select(Scales))}</div>{axis}<p>{Encode(Time.Title)}</p></div>";
    }

    private static string Encode(string text) => WebUtility.HtmlEncode(text);

    private static string Name(Strip strip) =>
        Invariant($"<div style=\"height:{strip.Height}px\"><b title=\"{Encode(strip.Name)}\">{Encode(strip.Name)}</b>")
        + $"<small>{Encode(strip.Note)}</small></div>";

    private static string Scales(Strip strip)
    {
        var labels =
            from lane in strip.Lanes
            from label in lane.Labels
            let y = Math.Clamp(strip.Y(lane, label.At), strip.Y(lane, lane.Max) + LabelInset, strip.Y(lane, lane.Min) - LabelInset)
            select Invariant($"<span class=\"{lane.Style}\" style=\"top:{y}px\">{Encode(label.Text)}</span>");
        return Invariant($"<div style=\"height:{strip.Height}px\">{string.Concat(labels)}</div>");
    }

    private IEnumerable<(double Seconds, double Share)> Ticks()
    {
        double span = Math.Max(Time.Span.Seconds, 0.01), step = Lane.RoundUp(span / MostTicks);
        double from = Time.Span.FromSeconds - Time.OriginSeconds, first = Math.Ceiling((from - (TickSlack * span)) / step);
        return Enumerable.Range(0, MostTicks + 1)
            .Select(tick => ((first + tick) * step) + 0.0)
            .TakeWhile(seconds => seconds <= from + ((1 + TickSlack) * span))
            .Select(seconds => (seconds, Time.ShareAt(seconds + Time.OriginSeconds)));
    }

    private string Svg(int height)
    {
        var svg = new StringBuilder(Invariant($"<svg viewBox=\"0 0 {Columns} {height}\" height=\"{height}\" preserveAspectRatio=\"none\""));
        svg.Append(Invariant($" role=\"img\" aria-label=\"{Encode(Title)}\">"));
        string grid = string.Concat(Ticks().Select(tick => Invariant($"M{tick.Share * Columns:0.##} 0V{height}")));
        svg.Append(Invariant($"<path class=\"grid\" d=\"M0 0H{Columns}{grid}\"/>"));
        int top = 0;
        foreach (var strip in Strips)
        {
            svg.Append(Invariant($"<g transform=\"translate(0 {top})\"><path class=\"edge\" d=\"M0 {strip.Height}H{Columns}\"/>"));
            svg.AppendJoin("", strip.Paths.Select(each => $"<path class=\"{each.Pen.Style}\" d=\"{each.Path}\"/>")).Append("</g>");
            top += strip.Height;
        }

        return svg.Append("</svg>").ToString();
    }
}
