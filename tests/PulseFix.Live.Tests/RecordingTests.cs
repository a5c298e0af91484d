using System.Text.Json.Nodes;

namespace PulseFix.Live.Tests;

public sealed class RecordingTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    private string Recording => folder["recording.csv"];

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Locate_gives_the_same_fixes_from_the_recording_though_the_feed_stalled(bool hasHostTime)
    {
        var rows = (Hall.WithAgents("=1+1", "cart, red") with { Packets = new() { HostTime = hasHostTime, Powers = true } }).Rows();
        await using var served = await Served.StartUdpAsync(folder, "--record", Recording, "-o", folder["live.csv"], "--rate", "5");

        await served.SendAsync(rows[..(rows.Length / 2)]);
        await served.UntilAsync("/api/fixes", fixes => fixes.AsArray().Any(fix => (string?)fix!["status"] != "ok"));
        await served.SendAsync(rows[(rows.Length / 2)..]);
        Assert.Equal(0, await served.StopAsync());

        var located = await Served.RunAsync("locate", Recording, "--site", folder["site.toml"], "--rate", "5");
        Assert.Equal(rows.Csv(), File.ReadAllText(Recording));
        Assert.Equal(located.Out, File.ReadAllText(folder["live.csv"]));
        Assert.Contains(",ok\n", located.Out, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Late_rows_from_a_host_an_hour_off_are_located_shown_and_replayed_alike()
    {
        var rows = (Hall.Still with { DurationSeconds = 5 }).Rows()
            .OrderBy(row => row.TimeSeconds + (row.RxId == "A5" ? 0.3 : 0))
            .Select(row => row.RxId == "A3" ? row with { TimeSeconds = row.TimeSeconds + 3600 } : row);
        await using var served = await Served.StartUdpAsync(folder, "--record", Recording, "-o", folder["live.csv"]);

        await served.SendAsync([.. rows]);
        await served.UntilAsync("/api/anchors", anchors =>
            (double?)anchors[2]!["host_offset_s"] is > 3599.99 and < 3600.01 && (double?)anchors[4]!["host_delay_s"] is > 0.25 and < 0.35);
        Assert.Equal(0, await served.StopAsync());

        var located = await Served.RunAsync("locate", Recording, "--site", folder["site.toml"]);
        Assert.Equal(located.Out, File.ReadAllText(folder["live.csv"]));
        Assert.InRange(located.Out.Split('\n').Count(line => line.EndsWith(",ok", StringComparison.Ordinal)), 44, 50);
        Assert.Contains("anchor 'A3' is 3600.00 s ahead", served.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task An_earlier_recording_is_never_replaced()
    {
        File.WriteAllText(Recording, "yesterday");

        var (code, _, error) = await Served.RunAsync("serve", "--listen", "0", "--record", Recording);

        Assert.Equal(1, code);
        Assert.Contains("never replaces", error, StringComparison.Ordinal);
        Assert.Equal("yesterday", File.ReadAllText(Recording));
    }

    [SkippableFact]
    public async Task A_full_disk_ends_the_recording_and_fails_the_run_but_positioning_goes_on()
    {
        Skip.IfNot(File.Exists("/dev/full"), "it needs /dev/full");
        await using var served = await Served.StartUdpAsync(folder, "--record", "/dev/full");
        served.Play(Hall.Still);

        await served.UntilOutputAsync("record", record => record["problem"] is not null);
        await served.UntilAsync("/api/fixes", fixes => fixes.AsArray().FirstOrDefault().IsAt(Hall.RoverAt));

        Assert.Equal(1, await served.StopAsync());
        Assert.Contains("error: /dev/full: is incomplete", served.Error, StringComparison.Ordinal);
    }

    [SkippableFact]
    public async Task On_sigterm_the_recording_and_the_output_are_complete()
    {
        string rows = Hall.Still.Rows().Csv();
        using var tool = await StartProcessAsync(rows, "-o", folder["fixes.geojson"]);

        tool.Signal("TERM");

        Assert.Equal(0, await tool.ExitCodeAsync());
        Assert.Equal(rows, File.ReadAllText(Recording));
        Assert.NotEmpty(JsonNode.Parse(File.ReadAllText(folder["fixes.geojson"]))!["features"]!.AsArray());
    }

    [SkippableFact]
    public async Task After_a_kill_the_recording_still_opens()
    {
        string rows = Hall.Still.Rows().Csv();
        using var tool = await StartProcessAsync(rows);
        await Wait.ForAsync("the rows to reach the file", () => new FileInfo(Recording).Length == rows.Length);

        tool.Signal("KILL");
        await tool.ExitCodeAsync();

        var (code, output, _) = await Served.RunAsync("locate", Recording, "--site", folder["site.toml"]);
        Assert.Equal(0, code);
        Assert.Contains(",ok\n", output, StringComparison.Ordinal);
    }

    /// <summary>Starts the real tool among settings that it must ignore, and feeds it through a pipe that stays open.</summary>
    private async Task<Child> StartProcessAsync(string rows, params string[] flags)
    {
        folder.Write("appsettings.json", "{ not JSON");
        string[] args = ["serve", "--listen", "0", "--site", Hall.WriteSite(folder), "--input", "-", "--record", Recording, .. flags];
        var tool = new Child(new(Needs.Program("dotnet"), [Path.Combine(AppContext.BaseDirectory, "PulseFix.Cli.dll"), .. args])
        {
            WorkingDirectory = folder.Root,
            Environment = { ["ASPNETCORE_URLS"] = "none", ["ASPNETCORE_CONTENTROOT"] = "missing", ["PULSEFIX_TOKEN"] = "sesame" },
        });
        try
        {
            await Wait.ForAsync("the address", () => !tool.Lines.IsEmpty);
            await tool.Input.WriteAsync(rows);
            await tool.Input.FlushAsync();
            using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new(tool.Lines.Single()) };
            Assert.False((await http.GetAsync("/api/status")).IsSuccessStatusCode);
            await Wait.ForAsync(
                "the rows",
                () => http.GetStringAsync("/api/status?token=sesame"),
                status => (int)JsonNode.Parse(status)!["rows"]! == rows.Count(c => c == '\n') - 1);
            return tool;
        }
        catch
        {
            tool.Dispose();
            throw;
        }
    }
}
