using System.Net.Sockets;
using System.Text.Json.Nodes;
using PulseFix.Bench;

namespace PulseFix.Live.Tests.Outlets;

public sealed class NmeaServerTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [SkippableFact]
    public async Task Gpsd_reads_the_followed_agents_position_to_within_two_centimetres_and_its_accuracy()
    {
        string gpsd = Needs.Program("gpsd");
        await using var served = await Served.StartUdpAsync(folder, "--nmea", "127.0.0.1:0", "--follow", "rover");
        var events = await served.ListenAsync();
        served.Play(Hall.Still with { Agents = [new("other") { Position = new(9, 6, 1) }, .. Hall.Still.Agents] });
        await served.UntilAsync("/api/fixes", fixes => fixes.AsArray().Any(fix => fix.IsAt(Hall.RoverAt)));
        int port = OutletRig.FreePort();

        // A key of its own keeps this gpsd's shared memory apart from that of any other.
        using var daemon = new Child(new(gpsd, ["-N", "-n", "-b", "-S", $"{port}", $"tcp://{served.AddressOf("nmea")}"])
        {
            Environment = { ["GPSD_SHM_KEY"] = "0x50554C53" },
        });
        using var client = await Child.ConnectAsync(port);
        var all = await ReportsAsync(client).Take(30).ToArrayAsync().AsTask().WaitAsync(Wait.Patience);
        var reports = all.ToLookup(report => (string?)report["class"]);
        Assert.InRange(reports["TPV"].Count(), 10, 25);
        foreach (var accuracy in reports["GST"])
        {
            await Wait.ForAsync($"a fix of the rover with the accuracy {accuracy}", () => events.Any(fix =>
                Math.Abs((2.448 * (double)accuracy["lat"]!) - (double?)fix["radius95_m"] ?? 1) < 0.002
                && Math.Abs((1.96 * (double)accuracy["alt"]!) - (double)fix["vertical95_m"]!) < 0.002));
        }

        foreach (var report in reports["TPV"])
        {
            var seen = ToSite((double)report["lat"]!, (double)report["lon"]!, (double)report["altHAE"]!);
            await Wait.ForAsync(
                $"a fix of the rover at {seen}",
                () => events.Any(fix => (string?)fix["agent"] == "rover" && Hall.PositionIn(fix)?.DistanceTo(seen) < 0.02));
            Assert.Equal(22.1, (double)report["altHAE"]! - (double)report["altMSL"]!, 0.001);
            Assert.InRange((DateTime.UtcNow - (DateTime)report["time"]!).Duration(), TimeSpan.Zero, Wait.Patience);
        }
    }

    [Fact]
    public async Task Without_a_choice_it_keeps_to_the_first_agent_and_says_so()
    {
        await using var served = await Served.StartUdpAsync(folder, "--nmea", "0");
        var events = await served.ListenAsync();
        using var client = await Child.ConnectAsync(served.AddressOf("nmea").Port);
        await served.UntilOutputAsync("nmea", output => (int)output["connections"]! == 1);

        await served.SendAsync(Hall.WithAgents("first", "second").Rows());
        await served.UntilFeedIsAsync("stale");
        await served.StopAsync();

        using var reader = new StreamReader(client.GetStream());
        string[] sentences = (await reader.ReadToEndAsync()).Split("\r\n", StringSplitOptions.RemoveEmptyEntries);
        int places = sentences.Count(sentence => sentence.StartsWith("$GPGGA", StringComparison.Ordinal));
        await Wait.ForAsync("a GGA for each fix", () => places == events.Count(fix => (string?)fix["agent"] == "first"));
        Assert.Contains("carry only 'first'", served.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_followed_agent_that_is_never_heard_is_warned_of()
    {
        await using var served = await Served.StartUdpAsync(folder, "--nmea", "0", "--follow", "rovre");

        await served.SendAsync((Hall.Still with { DurationSeconds = 6 }).Rows());

        Assert.Contains("--follow asks for 'rovre'", served.Error, StringComparison.Ordinal);
    }

    private static async IAsyncEnumerable<JsonNode> ReportsAsync(TcpClient gpsd)
    {
        await gpsd.GetStream().WriteAsync("?WATCH={\"enable\":true,\"json\":true}\n"u8.ToArray());
        using var reader = new StreamReader(gpsd.GetStream());
        while (JsonNode.Parse(await reader.ReadLineAsync() ?? throw new EndOfStreamException()) is { } report)
        {
            if (((string?)report["class"] == "GST" || report["altHAE"] is not null) && report["time"] is not null)
            {
                yield return report;
            }
        }
    }

    /// <summary>By the usual series for the length of a degree, which shares nothing with the product's conversion.</summary>
    private static Point ToSite(double latitude, double longitude, double height)
    {
        var origin = Hall.Site.Origin!;
        double phi = double.DegreesToRadians(origin.LatitudeDegrees);
        double north = (latitude - origin.LatitudeDegrees) * (111_132.92 - (559.82 * Math.Cos(2 * phi)) + (1.175 * Math.Cos(4 * phi)));
        double east = (longitude - origin.LongitudeDegrees) * ((111_412.84 * Math.Cos(phi)) - (93.5 * Math.Cos(3 * phi)));
        var (sin, cos) = Math.SinCos(double.DegreesToRadians(origin.HeadingDegrees));
        return new((east * cos) - (north * sin), (east * sin) + (north * cos), height - origin.HeightMetres);
    }
}
