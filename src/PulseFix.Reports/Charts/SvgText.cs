using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;
using OxyPlot;

namespace PulseFix.Reports.Charts;

/// <summary>Turns a plot into SVG that scales with its page and can stand beside other plots.</summary>
internal static partial class SvgText
{
    /// <summary>Text that is drawn as written: no characters that XML forbids, and no OxyPlot sub- or superscripts.</summary>
    public static string? Literal(string? text) => text is null
        ? null
        : string.Concat(text.Select(c => !char.IsControl(c) && (XmlConvert.IsXmlChar(c) || char.IsSurrogate(c)) ? c : '\uFFFD'))
            .Replace("{", "\u200B{", StringComparison.Ordinal);

    public static string Export(PlotModel model, int width, int height, string title)
    {
        string drawn = SvgExporter.ExportToString(model, width, height, isDocument: false, new GenerousMeasurer(width, height));

        // OxyPlot numbers the clip paths of every plot from 1, but ids are shared by a whole page.
        string prefix = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(drawn)), 0, 4);
        var svg = XElement.Parse(drawn.TrimStart('\uFEFF'));
        foreach (var attribute in svg.Descendants().Attributes())
        {
            attribute.Value = attribute.Name.LocalName switch
            {
                "id" or "clip-path" => attribute.Value.Replace("clipPath", $"clip-{prefix}-", StringComparison.Ordinal),
                "points" or "cx" or "cy" or "x" or "y" or "width" or "height" => FineDigits().Replace(attribute.Value, ""),
                _ => attribute.Value,
            };
        }

        // Browsers know dominant-baseline, but librsvg and many editors do not, and would draw such text a line too high.
        foreach (var text in svg.Descendants(svg.Name.Namespace + "text"))
        {
            string? baseline = (string?)text.Attribute("dominant-baseline");
            text.SetAttributeValue("dy", baseline switch { "hanging" => "0.8em", "middle" => "0.3em", _ => null });
            text.SetAttributeValue("dominant-baseline", null);
        }

        // It also measures a legend one symbol too narrow, and then clips its last entry.
        foreach (var clip in svg.Descendants(svg.Name.Namespace + "clipPath").Elements())
        {
            if ((double?)clip.Attribute("y") > model.PlotArea.Bottom)
            {
                clip.SetAttributeValue("width", width);
            }
        }

        ShareStyles(svg);
        Hatch(svg, $"hatch-{prefix}");
        svg.SetAttributeValue("viewBox", FormattableString.Invariant($"0 0 {width} {height}"));
        svg.SetAttributeValue("role", "img");
        svg.SetAttributeValue("aria-label", Literal(title));
        return svg.ToString(SaveOptions.DisableFormatting);
    }

    /// <summary>A style on each of thousands of dots or cells would be most of a page, so those in a row share theirs.</summary>
    private static void ShareStyles(XElement svg)
    {
        static bool IsShape(XElement each) => each.Name.LocalName is "ellipse" or "rect" && each.Attribute("style") is not null;
        static bool IsStyle(XAttribute each) => each.Name.LocalName is "style" or "shape-rendering";
        foreach (var parent in svg.Descendants().Where(IsShape).Select(shape => shape.Parent!).Distinct().ToList())
        {
            List<XElement> children = [];
            string? shared = null;
            foreach (var child in parent.Elements())
            {
                string? style = IsShape(child) ? (string?)child.Attribute("style") : null;
                if (style is null || style != shared)
                {
                    children.Add(style is null ? child : new(svg.Name.Namespace + "g", child.Attributes().Where(IsStyle)));
                }

                shared = style;
                if (style is not null)
                {
                    children[^1].Add(new XElement(child.Name, child.Attributes().Where(each => !IsStyle(each))));
                }
            }

            parent.ReplaceNodes(children);
        }
    }

    /// <summary>OxyPlot has no patterns, so one takes the place of the colour that stands for it.</summary>
    private static void Hatch(XElement svg, string id)
    {
        string standIn = FormattableString.Invariant($"rgb({Palette.Hatch.R},{Palette.Hatch.G},{Palette.Hatch.B})");
        var styles = svg.Descendants().Attributes("style").Where(style => style.Value.Contains(standIn, StringComparison.Ordinal)).ToList();
        styles.ForEach(style => style.Value = style.Value.Replace(standIn, $"url(#{id})", StringComparison.Ordinal));
        if (styles.Count > 0)
        {
            svg.AddFirst(XElement.Parse($"""
                <pattern xmlns="{svg.Name.NamespaceName}" id="{id}" width="5" height="5" patternUnits="userSpaceOnUse"
                  patternTransform="rotate(45)"><rect width="1.2" height="5"/></pattern>
                """));
        }
    }

    [GeneratedRegex(@"(?<=\.\d)\d+")]
    private static partial Regex FineDigits();

    /// <summary>
    /// The base measures in points, which are 4/3 of a pixel. A viewer without Helvetica also falls back on a font that is an eighth wider.
    /// </summary>
    private sealed class GenerousMeasurer(int width, int height) : PdfRenderContext(width, height, OxyColors.White)
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight)
        {
            var size = base.MeasureText(text, fontFamily, fontSize, fontWeight);
            return new(1.5 * size.Width, size.Height);
        }
    }
}
