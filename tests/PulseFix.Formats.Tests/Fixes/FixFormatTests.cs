using System.Globalization;
using System.Text.Json.Nodes;

namespace PulseFix.Formats.Tests.Fixes;

public sealed class FixFormatTests
{
    /// <summary>2024-04-16 00:00:05.25 UTC.</summary>
    private const double UnixSeconds = 1_713_225_605.25;

    private readonly List<Notice> notices = [];

    [Fact]
    public void Tum_has_a_line_for_each_position_in_ascending_time()
    {
        string text = Write(
            FixFormat.Tum, null, At(1.5, new(1, -2.25, 0.5)), Fix.None(1.6, "rover", 0), At(1.5, default), At(2, new(3, 4, 5)));

        Assert.Equal("1.500000 1.0000 -2.2500 0.5000 0 0 0 1\n2.000000 3.0000 4.0000 5.0000 0 0 0 1\n", text);
        Assert.Equal("tum_time", Assert.Single(notices).Code);
    }

    [Theory]
    [InlineData("tum")]
    [InlineData("nmea")]
    public void A_format_without_a_field_for_the_agent_refuses_a_second(string name)
    {
        var failure = Assert.Throws<InputException>(() =>
            Write(FixFormat.Named(name)!, new(0, 0), At(1, default), At(1, default) with { Agent = "other" }));

        Assert.Contains("--agent", failure.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Geojson_has_longitude_first_and_a_null_geometry_without_a_fix()
    {
        string text = Write(FixFormat.GeoJson, new(48.5, -11.25, 500), At(7, new(0, 0, 2)), Fix.None(8, "rover", 0));

        var features = JsonNode.Parse(text)!["features"]!;
        Assert.Contains("\"coordinates\":[-11.250000000,48.500000000,502]", text, StringComparison.Ordinal);
        Assert.Equal(7, (double)features[0]!["properties"]!["time_s"]!);
        Assert.Null(features[1]!["geometry"]);
        Assert.Empty(JsonNode.Parse(Write(FixFormat.GeoJson, new(0, 0)))!["features"]!.AsArray());
    }

    [Fact]
    public void Nmea_gives_gga_gst_and_rmc_with_seven_decimals_of_minutes()
    {
        string text = Write(FixFormat.Nmea, new(-33.5, -7.125, 25), At(UnixSeconds, new(0, 0, 1)), Fix.None(UnixSeconds + 1, "rover", 0));

        Assert.Equal(
            [
                "GPGGA,000005.25,3330.0000000,S,00707.5000000,W,1,08,0.2,26.000,M,0.0,M,,",
                "GPGST,000005.25,0.082,0.082,0.082,0.0,0.082,0.082,0.082",
                "GPRMC,000005.25,A,3330.0000000,S,00707.5000000,W,0.00,0.0,160424,,,A",
                "GPGGA,000006.25,,,,,0,00,,,M,,M,,",
                "GPRMC,000006.25,V,,,,,,,160424,,,N",
            ],
            Sentences(text));
    }

    [Fact]
    public void Nmea_rounds_into_the_next_degree()
    {
        string text = Write(FixFormat.Nmea, new(10 - 1e-10, 0), At(59.999, default));

        Assert.StartsWith("GPGGA,000100.00,1000.0000000,N,00000.0000000,E,1,", Sentences(text)[0], StringComparison.Ordinal);
        Assert.EndsWith("010100,,,A", Sentences(text)[2], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(FixStatus.Coasting)]
    [InlineData(FixStatus.Ambiguous)]
    [InlineData(FixStatus.PoorGeometry)]
    public void Nmea_gives_no_position_for_a_fix_that_is_not_ok(FixStatus status)
    {
        string text = Write(FixFormat.Nmea.WithSatellites(6), new(10, 0), At(1, default) with { Status = status });

        Assert.Equal(["GPGGA,000001.00,,,,,0,00,,,M,,M,,", "GPRMC,000001.00,V,,,,,,,010100,,,N"], Sentences(text));
    }

    [Fact]
    public void Nmea_gives_the_height_above_the_sea_its_accuracy_and_the_satellites_asked_for()
    {
        var origin = new GeoOrigin(10, 0, HeightMetres: 50) { GeoidSeparationMetres = 47.25 };
        var fix = At(1, new(0, 0, 1)) with { AnchorCount = 4, Vertical95Metres = 0.98 };

        string[] sentences = Sentences(Write(FixFormat.Nmea.WithSatellites(6), origin, fix));

        Assert.EndsWith(",1,06,0.2,3.750,M,47.25,M,,", sentences[0], StringComparison.Ordinal);
        Assert.EndsWith(",0.082,0.082,0.500", sentences[1], StringComparison.Ordinal);
    }

    [Fact]
    public void Nmea_gives_speed_in_knots_and_course_from_true_north()
    {
        Fix[] alongX = [.. Enumerable.Range(0, 20).Select(i => At(i / 10.0, new(i / 10.0 * 1852 / 3600 * 3, 0, 0)))];

        string text = Write(FixFormat.Nmea, new(50, 8, HeadingDegrees: 300), alongX);

        Assert.Equal(["3.00", "30.0"], Sentences(text)[^1].Split(',')[7..9]);
    }

    private static Fix At(double seconds, Point position) => new(seconds, "rover", position, 0.2, 1, 8, FixStatus.Ok);

    /// <summary>The sentences without their frames, which are checked.</summary>
    private static string[] Sentences(string text) => Array.ConvertAll(text.Split("\r\n")[..^1], line =>
    {
        Assert.Matches(@"^\$[^*]{1,76}\*[0-9A-F]{2}$", line);
        Assert.Equal(Convert.ToInt32(line[^2..], 16), line[1..^3].Aggregate(0, (sum, c) => sum ^ c));
        return line[1..^3];
    });

    private string Write(FixFormat format, GeoOrigin? origin, params Fix[] fixes)
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        var writer = format.CreateWriter(text, new Site([new("A1", default)], origin: origin), notices.Add);
        Array.ForEach(fixes, fix => writer.Write(fix));
        writer.Complete();
        return text.ToString();
    }
}
