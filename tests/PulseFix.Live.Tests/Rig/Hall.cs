using System.Globalization;
using System.Text.Json.Nodes;
using PulseFix.Formats;
using PulseFix.Simulation;

namespace PulseFix.Live.Tests;

/// <summary>A simulated hall with eight anchors, and the files and rows that it gives.</summary>
internal static class Hall
{
    public static readonly Point RoverAt = new(4, 3, 1);

    public static Site Site { get; } = new(
        Enumerable.Range(0, 8).Select(i => new Anchor($"A{i + 1}", new(12 * (i & 1), 8 * ((i >> 1) & 1), i < 4 ? 0.3 : 3.5))),
        new Space(new(0, 0, 0), new(12, 8, 4)),
        origin: new GeoOrigin(-33.8568, 151.2153, HeightMetres: 25, HeadingDegrees: 30) { GeoidSeparationMetres = 22.1 });

    /// <summary>Three seconds of one agent, the rover, which stands still.</summary>
    public static Scenario Still { get; } = new(Site) { DurationSeconds = 3, Agents = [new("rover") { Position = RoverAt }] };

    public static Scenario Endless(this Scenario scenario) => scenario with { DurationSeconds = double.PositiveInfinity };

    public static Scenario WithAgents(params string[] ids) =>
        Still with { Agents = [.. ids.Select(id => new SimulatedAgent(id) { SpeedMetresPerSecond = 1 })] };

    public static string WriteSite(ScratchFolder folder)
    {
        using var file = File.CreateText(folder["site.toml"]);
        SiteFile.Write(Site, file);
        return folder["site.toml"];
    }

    public static Reception[] Rows(this Scenario scenario) => [.. new PacketSimulator(scenario).Receptions()];

    /// <summary>The rows as CSV under their header.</summary>
    public static string Csv(this IEnumerable<Reception> rows)
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        var log = new LogWriter(text);
        foreach (var row in rows)
        {
            log.Push(row);
        }

        return text.ToString();
    }

    public static Point? PositionIn(JsonNode fix) => fix["x_m"] is { } x ? new((double)x, (double)fix["y_m"]!, (double)fix["z_m"]!) : null;

    /// <summary>Whether a fix, as JSON, is good and within a hand's length of a place, seen from above.</summary>
    public static bool IsAt(this JsonNode? fix, Point place) =>
        (string?)fix?["status"] == "ok" && (PositionIn(fix!) - place)?.HorizontalLength < 0.2;
}
