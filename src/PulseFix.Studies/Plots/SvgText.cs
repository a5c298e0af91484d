using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;
using OxyPlot;

namespace PulseFix.Studies.Plots;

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
        string drawn = new SvgExporter { Width = width, Height = height, IsDocument = false }.ExportToString(model);

        // OxyPlot numbers the clip paths of every plot from 1, but ids are shared by a whole page.
        string prefix = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(drawn)), 0, 4);
        var svg = XElement.Parse(drawn.TrimStart('\uFEFF'));
        foreach (var attribute in svg.Descendants().Attributes())
        {
            attribute.Value = attribute.Name.LocalName switch
            {
                "id" or "clip-path" => attribute.Value.Replace("clipPath", $"clip-{prefix}-", StringComparison.Ordinal),
                "points" or "cx" or "cy" or "x" or "y" => FineDigits().Replace(attribute.Value, ""),
                _ => attribute.Value,
            };
        }

        svg.SetAttributeValue("viewBox", FormattableString.Invariant($"0 0 {width} {height}"));
        svg.SetAttributeValue("role", "img");
        svg.SetAttributeValue("aria-label", Literal(title));
        return svg.ToString(SaveOptions.DisableFormatting);
    }

    [GeneratedRegex(@"(?<=\.\d)\d+")]
    private static partial Regex FineDigits();
}
