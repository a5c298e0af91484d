using System.Text.RegularExpressions;
using System.Xml.Linq;
using PulseFix.Reports.Charts;
using PulseFix.Reports.Pages;

namespace PulseFix.Reports.Tests.Pages;

public sealed partial class HtmlPageTests
{
    private const string Markup = "<script>alert(1)</script>\u0001_{x}";

    [Fact]
    public void Text_never_becomes_markup()
    {
        var chart = Chart.Map(Markup).AddPlaces(Markup, [new(0, 0, Markup), new(3, 4, "B")]);
        var pen = new Pen("bias", Markup);
        var lane = new Lane(20, 0, 1, (0, Markup));
        var strip = new Strip($"\">{Markup}", Markup, [lane]).Line(pen, lane, [1]);
        var strips = new StripChart($"\">{Markup}", new(new(0, 1)), 1, [strip], [pen]);

        string html = new HtmlPage(Markup).Heading(Markup).Paragraph(Markup).Banner(Markup).List([Markup])
            .Table([Markup], [[Markup]]).Terms([(Markup, Markup)]).Figure(chart, Markup).Figure(strips).ToString();

        Assert.DoesNotContain("<script", html, StringComparison.Ordinal);
        Assert.Contains("&lt;script&gt;", html, StringComparison.Ordinal);
    }

    [Fact]
    public void Charts_on_one_page_share_no_id()
    {
        string html = new HtmlPage("Two").Figure(Line("first")).Figure(Line("second")).ToString();

        string[] ids = [.. Id().Matches(html).Select(match => match.Value)];
        Assert.NotEmpty(ids);
        Assert.Distinct(ids);
    }

    [Fact]
    public void A_chart_is_an_svg_document_with_its_axis_titles()
    {
        var svg = XElement.Parse(Line("Errors").ToSvg());

        Assert.Equal(XName.Get("svg", "http://www.w3.org/2000/svg"), svg.Name);
        Assert.Contains("Eb/N0 (dB)", svg.Value, StringComparison.Ordinal);
    }

    private static Chart Line(string title) =>
        new Chart(title, new("Eb/N0 (dB)"), new("BER") { Logarithmic = true }).Add("rate", [(0, 0.1), (10, 1e-5)], 0);

    [GeneratedRegex(" id=\"[^\"]*\"")]
    private static partial Regex Id();
}
