using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using PulseFix.Simulation;
using static PulseFix.Reports.Tests.Locating.RecordedRun;

namespace PulseFix.Reports.Tests.Locating;

public sealed partial class LocateReportTests
{
    private static readonly string Faulty = new RecordedRun(Still with
    {
        DurationSeconds = 20,
        Faults = [During(FaultKind.Blocked, "A1", 4, 10), During(FaultKind.Silence, "A6", 15, null)],
    }).Page();

    [Theory]
    [InlineData("bad", 1, 4, 10)]
    [InlineData("absent", 6, 15, 20)]
    public void Only_the_strip_of_the_faulty_anchor_is_shaded_and_only_then(string style, int anchor, double from, double to)
    {
        var svg = Svg(Faulty, "Each anchor in time");
        double secondsAColumn = 20 / Parse(svg.Attribute("viewBox")!.Value.Split(' ')[2]);

        var (index, path) = Assert.Single(
            svg.Elements("g").Index().SelectMany(strip => strip.Item.Elements(), (strip, path) => (strip.Index, Path: path)),
            each => (string?)each.Path.Attribute("class") == style);

        double[] times = [.. Across().Matches(path.Attribute("d")!.Value).Select(match => secondsAColumn * Parse(match.Value))];
        Assert.Equal(anchor, index);
        Assert.Equal(from, times.Min(), 1.5);
        Assert.Equal(to, times.Max(), 1.5);
    }

    [Fact]
    public void The_map_marks_the_start_and_tells_a_suspect_from_the_anchor_on_its_pole()
    {
        string[] texts = [.. Svg(Faulty, "Tracks").Descendants().Where(each => each.Name.LocalName == "text").Select(text => text.Value)];

        Assert.Superset(new HashSet<string> { "start", "suspect", "A1 blocked", "A5", "A6 silent", "A2" }, texts.ToHashSet());
    }

    [Fact]
    public void A_height_is_plotted_unless_it_was_given()
    {
        string flat = new RecordedRun(Still with { DurationSeconds = 3 }, options: new() { HeightMetres = 1 }).Page();

        Assert.Contains("z (m)", Svg(Faulty, "Height, within its 95 % bound").Value, StringComparison.Ordinal);
        Assert.DoesNotContain("z (m)", flat, StringComparison.Ordinal);
        Assert.Contains("The height was given as 1.00 m", flat, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.02)]
    [InlineData(0.3)]
    public void A_log_that_is_too_short_for_a_fix_still_gets_a_page(double seconds) =>
        Assert.DoesNotMatch("NaN|Infinity|∞", new RecordedRun(Still, row => row.TimeSeconds < seconds ? row : null).Page());

    private static double Parse(string number) => double.Parse(number, CultureInfo.InvariantCulture);

    private static XElement Svg(string page, string title) =>
        Svgs().Matches(page).Select(match => XElement.Parse(match.Value)).Single(svg => (string?)svg.Attribute("aria-label") == title);

    [GeneratedRegex("<svg.*?</svg>", RegexOptions.Singleline)]
    private static partial Regex Svgs();

    [GeneratedRegex(@"(?<=[MH])[\d.]+")]
    private static partial Regex Across();
}
