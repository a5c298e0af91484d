using System.Diagnostics;
using System.Text.Json.Nodes;
using PulseFix.Formats;
using PulseFix.Live.Mqtt;
using PulseFix.Simulation;

namespace PulseFix.Live.Tests;

/// <summary>A hall of 108 m, split at its middle between two servers. Its rows are published in three zones, by their sender.</summary>
public sealed class SplitSiteTests : IDisposable
{
    private const double Border = 54, Overlap = 25, Seconds = 24, Speed = 4;

    private static readonly Site Site = AnchorGrid.ByColumns(columns: 10, rows: 2, firstHeightMetres: 0.5, secondHeightMetres: 3.5);

    private static readonly Point Start = new(6, 5, 1), Parked = new(Border + 10, 7, 1);

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [SkippableFact]
    public async Task Two_processes_hand_an_agent_over_with_no_gap_and_each_speaks_only_for_its_own_area()
    {
        var scenario = new Scenario(Site)
        {
            DurationSeconds = Seconds,
            Packets = new() { RangeMetres = Overlap },
            Agents =
            [
                new("cart") { Path = [Start, Start with { X = 104 }], SpeedMetresPerSecond = Speed },
                new("parked") { Position = Parked },
            ],
        };
        using var broker = new Mosquitto(folder);
        await broker.StartWatchedAsync();
        using var west = Serve(broker, "west", $"-10,-10,{Border},30");
        using var east = Serve(broker, "east", $"{Border},-10,120,30");
        await UntilSubscribedAsync(broker, west, east);

        // Each batch waits for the one before, so that the broker drops nothing on a slow machine.
        foreach (var second in scenario.Rows().GroupBy(row => (int)row.TimeSeconds!.Value))
        {
            foreach (var zone in second.GroupBy(row => (row.TimeSeconds, Zone: ZoneOf(row))))
            {
                await broker.PublishAsync($"uwb/{zone.Key.Zone}/rows", zone.Csv());
            }

            await Wait.ForAsync("fixes", () => second.Key < 2 || broker.Fixes.Any(message => TimeOf(message.Fix) >= second.Key));
        }

        // A server that a slow machine has left waiting stands in for its fixes, with no anchors.
        ILookup<(string, int), JsonNode> Published() => broker.Fixes.Where(message => (int)message.Fix["anchors"]! > 0)
            .ToLookup(message => (message.Topic, (int)Math.Round(10 * TimeOf(message.Fix))), message => message.Fix);
        int[] due = [.. Enumerable.Range(20, (int)(10 * (Seconds - 4)))];
        await Wait.ForAsync("a fix at every step", () => Published() is var fixes && due.All(step => fixes.Contains(("fixes/cart", step))));
        var steps = Published();
        foreach (int step in due)
        {
            var place = Start with { X = Start.X + (Speed * step / 10) };
            Assert.InRange(steps[("fixes/cart", step)].Count(), 1, Math.Abs(place.X - Border) < 1 ? 2 : 1);
            Assert.All(steps[("fixes/cart", step)], fix => Assert.True((Hall.PositionIn(fix) - place)?.HorizontalLength < 0.5));
            Assert.True(Assert.Single(steps[("fixes/parked", step)]).IsAt(Parked));
        }

        Assert.Equal(["fixes/cart", "fixes/parked"], broker.Fixes.Select(message => message.Topic).Distinct().Order());
        foreach (var server in new[] { west, east })
        {
            var status = await StatusAsync(server);
            Assert.DoesNotContain(status["warnings"]!.AsArray(), each => (string?)each!["code"] is "unknown_anchor" or "disconnected");
        }
    }

    [Theory]
    [InlineData("overlap, so a broker", "--input", "mqtt://127.0.0.1:1/uwb/+/rows", "--topic", "uwb/west/#")]
    [InlineData("without its broker", "--input", "mqtt://127.0.0.1:1/a", "--topic", "mqtt://127.0.0.1:1/b")]
    [InlineData("needs --input mqtt", "--input", "udp://127.0.0.1:0", "--topic", "uwb/#")]
    [InlineData("no anchor lies in --area", "--input", "udp://127.0.0.1:0", "--area", "500,0,600,10")]
    [InlineData("--area takes XMIN", "--input", "udp://127.0.0.1:0", "--area", "10,0,0,10")]
    [InlineData("--overlap needs --area", "--input", "udp://127.0.0.1:0", "--overlap", "10")]
    public async Task A_mistake_in_the_split_is_named(string complaint, params string[] flags)
    {
        var (exitCode, _, error) = await Served.RunAsync(["serve", "--listen", "127.0.0.1:0", "--site", Hall.WriteSite(folder), .. flags]);

        Assert.NotEqual(0, exitCode);
        Assert.Contains(complaint, error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("a/#", "a", true)]
    [InlineData("a/+", "+/b", true)]
    [InlineData("#", "a/b", true)]
    [InlineData("a/+", "a", false)]
    [InlineData("a/+", "a/b/c", false)]
    [InlineData("a/b/#", "a/c/#", false)]
    public void Two_filters_overlap_if_one_topic_can_match_both(string one, string other, bool overlap) =>
        Assert.Equal((overlap, overlap), (TopicFilters.Overlap(one, other), TopicFilters.Overlap(other, one)));

    private static double TimeOf(JsonNode fix) => (double)fix["time_s"]!;

    private static string ZoneOf(Reception row) =>
        (Site.Anchors[Site.IndexOf(row.TxId)].Position.X - Border) switch { < -Overlap => "west", > Overlap => "east", _ => "border" };

    private static async Task<JsonNode> StatusAsync(Child server)
    {
        await Wait.ForAsync("the address", () => !server.Lines.IsEmpty);
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        return JsonNode.Parse(await http.GetStringAsync($"{server.Lines.First()}/api/status"))!;
    }

    /// <summary>A server has subscribed to both its topics once it counts a bad row from the second.</summary>
    private static async Task UntilSubscribedAsync(Mosquitto broker, params Child[] servers)
    {
        foreach (var server in servers)
        {
            async Task<JsonNode> ProbeAsync()
            {
                await broker.PublishAsync("uwb/border/probe", "?");
                return await StatusAsync(server);
            }

            await Wait.ForAsync("a subscription", ProbeAsync, status => (long)status["bad_rows"]! > 0);
        }
    }

    private Child Serve(Mosquitto broker, string zone, string area)
    {
        string site = folder[$"{zone}.toml"];
        using (var file = File.CreateText(site))
        {
            SiteFile.Write(Site, file);
        }

        return new(new ProcessStartInfo(Needs.Program("dotnet"), (string[])
        [
            Path.Combine(AppContext.BaseDirectory, "PulseFix.Cli.dll"), "serve", "--listen", "127.0.0.1:0", "--site", site, "--height", "1",
            "--input", $"mqtt://{broker.Address}/uwb/{zone}/#", "--topic", "uwb/border/#", "--area", area, "--overlap", $"{Overlap}",
            "--mqtt", $"mqtt://{broker.Address}/fixes",
        ]));
    }
}
