using System.Globalization;
using System.Net;
using System.Net.Sockets;

namespace PulseFix.Live.Tests;

public sealed class ServeCommandTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Without_input_it_simulates_several_agents_and_a_blocked_path_and_says_so()
    {
        await using var served = await Served.StartAsync();

        await served.UntilAsync("/api/fixes", fixes => fixes.AsArray().Count(fix => (string?)fix!["status"] == "ok") >= 3);
        await served.UntilAsync("/api/anchors", anchors => (string?)anchors[3]!["status"] == "distrusted");

        Assert.True((bool)(await served.GetAsync("/api/status"))["simulated"]!);
        Assert.Matches(@"^http://127\.0\.0\.1:[1-9]\d*\n$", served.Out);
        Assert.Equal(0, await served.StopAsync());
    }

    [Theory]
    [InlineData("--smooth", "--smooth", "--record")]
    [InlineData("--report r.html", "--report", "locate")]
    [InlineData("--listen 0.0.0.0:0", "needs a token", "PULSEFIX_TOKEN")]
    [InlineData("--listen 127.0.0.1", "HOST:PORT")]
    [InlineData("--listen 127.0.0.1:70000", "HOST:PORT")]
    [InlineData("--site SITE", "--site needs --input")]
    [InlineData("--input udp://127.0.0.1:0", "give --site")]
    [InlineData("--site SITE --input tcp://PEER", "cannot be tcp://")]
    [InlineData("--site SITE --input missing.csv", "missing.csv", "no such file")]
    [InlineData("--site SITE --input serial://COM3?speed=9600", "?baud=N")]
    [InlineData("--site SITE --input mqtt://PEER", "needs a topic")]
    [InlineData("--site SITE --input mqtt://PEER/a/#/b", "needs a topic")]
    [InlineData("--site SITE --input - -o SITE", "would overwrite")]
    [InlineData("--site ANCHORS --input - --nmea 0", "[origin]")]
    [InlineData("--site ANCHORS --input - --format geojson", "[origin]")]
    [InlineData("--mqtt mqtt://PEER/fixes/#", "cannot hold + or #")]
    [InlineData("--follow rover", "--follow", "none is written")]
    [InlineData("--floor-plan SITE", "PNG")]
    [InlineData("--floor-plan-bounds 5,0,0,5", "XMIN")]
    public async Task What_cannot_work_is_refused_in_one_message_before_it_listens(string flags, params string[] words)
    {
        using var peer = new TcpListener(IPAddress.Loopback, 0);
        peer.Start();
        flags = flags.Replace("PEER", $"{peer.LocalEndpoint}", StringComparison.Ordinal);
        string site = Hall.WriteSite(folder), anchors = folder.Write("anchors.csv", "id,x_m,y_m,z_m\n1,0,0,0\n2,5,0,2\n3,0,5,2\n4,5,5,0\n");
        string[] args = [.. flags.Split(' ').Select(word => word switch { "SITE" => site, "ANCHORS" => anchors, _ => word })];

        var (code, output, error) = await RunOnAnyPortAsync(args);

        Assert.NotEqual(0, code);
        Assert.Equal("", output);
        string message = Assert.Single(error.Split('\n'), line => line.StartsWith("error: ", StringComparison.Ordinal));
        Assert.All(words, word => Assert.Contains(word, message, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("--listen")]
    [InlineData("--nmea")]
    public async Task A_port_that_is_taken_gets_one_message_and_leaves_no_file(string flag)
    {
        using var other = new TcpListener(IPAddress.Loopback, 0);
        other.Start();
        string taken = $"{other.LocalEndpoint}";

        var (code, _, error) = await RunOnAnyPortAsync(flag, taken, "--record", folder["log.csv"]);

        Assert.Equal(1, code);
        Assert.Equal($"error: cannot listen on {taken}: the port is already in use; choose another address with {flag}\n", error);
        Assert.Empty(Directory.GetFiles(folder.Root));
    }

    [Fact]
    public async Task With_the_fixes_on_standard_output_nothing_else_is_there()
    {
        var scenario = Hall.WithAgents("first", "second");
        string log = folder.Write("log.csv", scenario.Rows().Csv());
        using var input = new MemoryStream(File.ReadAllBytes(log));
        await using var served = await Served.StartAsync(
            input, "--site", Hall.WriteSite(folder), "--input", "-", "--format", "tum", "--follow", "second");

        await served.UntilFeedIsAsync("ended");
        await served.StopAsync();

        var all = await Served.RunAsync("locate", log, "--site", folder["site.toml"]);
        var expected = all.Out.Split('\n').Select(line => line.Split(',')).Where(row => row is [_, "second", not "", ..]).ToArray();
        var written = served.Out.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(' ')).ToArray();
        Assert.NotEmpty(written);
        Assert.Equal(expected.Select(row => Numbers(row[0], row[2], row[3])), written.Select(row => Numbers(row[0], row[1], row[2])));
    }

    [Fact]
    public async Task A_log_without_a_usable_row_ends_it_with_an_error()
    {
        string log = folder.Write("log.csv", "these,are\nnot,rows\n");

        var (code, _, error) = await RunOnAnyPortAsync("--site", Hall.WriteSite(folder), "--input", log);

        Assert.Equal(1, code);
        Assert.Contains("ended without one usable row", error, StringComparison.Ordinal);
    }

    private static Task<(int ExitCode, string Out, string Error)> RunOnAnyPortAsync(params string[] args) =>
        Served.RunAsync(["serve", .. args, .. args.Contains("--listen") ? [] : new[] { "--listen", "0" }]);

    private static double[] Numbers(params string[] fields) =>
        Array.ConvertAll(fields, field => double.Parse(field, CultureInfo.InvariantCulture));
}
