using System.IO.Compression;
using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;
using PulseFix.Live.Settings;
using PulseFix.Simulation;

namespace PulseFix.Live.Tests.Web;

public sealed class ApiTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Anchors_show_their_true_drift_and_rate_and_a_silent_one_its_age()
    {
        var scenario = Hall.Still with
        {
            DurationSeconds = 10,
            Anchors = [new("A1") { DriftPpm = 12 }, new("A2") { DriftPpm = -3 }],
            Faults = [new(FaultKind.Silence) { Anchor = "A8", StartSeconds = 4 }],
        };
        using var rows = new MemoryStream(Encoding.UTF8.GetBytes(scenario.Rows().Csv()));
        await using var served = await Served.StartAsync(rows, "--site", Hall.WriteSite(folder), "--input", "-");

        await served.UntilFeedIsAsync("ended");

        var anchors = await served.GetAsync("/api/anchors");
        Assert.Equal(15, (double)anchors[0]!["drift_ppm"]! - (double)anchors[1]!["drift_ppm"]!, tolerance: 0.1);
        Assert.Equal(scenario.RateHz, (double)anchors[0]!["packet_rate_hz"]!, tolerance: 0.5);
        Assert.Equal(("A8", "silent"), ((string?)anchors[7]!["id"], (string?)anchors[7]!["status"]));
        Assert.Equal(6, (double)anchors[7]!["age_s"]! - (double)anchors[0]!["age_s"]!, tolerance: 0.2);
    }

    [Fact]
    public async Task Anchors_that_no_agent_measures_are_neither_ok_nor_distrusted()
    {
        using var rows = new MemoryStream(Encoding.UTF8.GetBytes(Hall.Still.Rows().Where(row => row.RxId != "rover").Csv()));
        await using var served = await Served.StartAsync(rows, "--site", Hall.WriteSite(folder), "--input", "-");

        await served.UntilFeedIsAsync("ended");

        var anchors = (await served.GetAsync("/api/anchors")).AsArray();
        Assert.Equal(
            [("unmeasured", false, 0)],
            anchors.Select(each => ((string?)each!["status"], (bool)each["measured"]!, (double)each["confidence"]!)).Distinct());
    }

    [Fact]
    public async Task A_query_picks_agents_and_anchors_by_ids_that_stay_text()
    {
        const string Odd = "a&b,c";
        await using var served = await Served.StartUdpAsync(folder);
        var events = await served.ListenAsync("?agent=a%26b%2Cc");
        async Task<IEnumerable<string?>> ValuesAsync(string path, string key) =>
            (await served.GetAsync(path)).AsArray().Select(each => (string?)each![key]);

        await served.SendAsync(Hall.WithAgents(Odd, "c", "d").Rows().Where(row => row.TxId != "A8"));
        await served.UntilAsync("/api/anchors?status=unheard", anchors => anchors.AsArray().Count == 1);
        await Wait.ForAsync("events", () => events.Count > 20);

        Assert.Equal([Odd], events.Select(fix => (string?)fix["agent"]).Distinct());
        Assert.Equal([Odd, "d"], await ValuesAsync("/api/fixes?agent=d&agent=a%26b%2Cc", "agent"));
        Assert.Equal(["A8"], await ValuesAsync("/api/anchors?status=unheard", "id"));
        Assert.Equal(["A2"], await ValuesAsync("/api/anchors?id=A2", "id"));
        Assert.Equal(HttpStatusCode.BadRequest, (await served.Http.GetAsync("/api/anchors?status=ill")).StatusCode);
    }

    [Theory]
    [InlineData("gzip, br", true)]
    [InlineData("gzip;q=0", false)]
    [InlineData("identity", false)]
    public async Task Json_is_compressed_only_for_a_client_that_accepts_it(string accepted, bool isPacked)
    {
        await using var served = await Served.StartUdpAsync(folder);
        served.Http.DefaultRequestHeaders.Add("Accept-Encoding", accepted);

        var body = await served.Http.GetStreamAsync("/api/anchors");

        await using var json = isPacked ? new GZipStream(body, CompressionMode.Decompress) : body;
        Assert.Equal(Hall.Site.Anchors.Count, (await JsonNode.ParseAsync(json))!.AsArray().Count);
    }

    [Fact]
    public async Task The_latest_fixes_also_come_as_geojson_and_as_csv_whose_ids_are_no_formulas()
    {
        await using var served = await Served.StartUdpAsync(folder);

        await served.SendAsync(Hall.WithAgents("=SUM(A1)").Rows());

        Assert.Contains(",'=SUM(A1),", await served.Http.GetStringAsync("/api/fixes?format=csv"), StringComparison.Ordinal);
        Assert.Equal("=SUM(A1)", (string?)(await served.GetAsync("/api/fixes?format=geojson"))["features"]![0]!["properties"]!["agent"]);
        Assert.Equal(HttpStatusCode.BadRequest, (await served.Http.GetAsync("/api/fixes?format=nmea")).StatusCode);
        Assert.Equal(HttpStatusCode.NotFound, (await served.Http.GetAsync("/api/nothing")).StatusCode);
        Assert.Equal(HttpStatusCode.MethodNotAllowed, (await served.Http.PostAsync("/api/fixes", null)).StatusCode);
    }

    [Theory]
    [InlineData(",status")]
    [InlineData(",status,vertical95_m,vx_m_s,vy_m_s,vz_m_s", "--wide")]
    public async Task Wide_decides_the_columns_of_csv_and_json_has_them_all_either_way(string lastColumns, params string[] flags)
    {
        await using var served = await Served.StartUdpAsync(folder, ["-o", folder["fixes.csv"], .. flags]);
        var events = await served.ListenAsync();

        served.Play(Hall.Still);

        await served.UntilAsync("/api/fixes", fixes => fixes.AsArray().Any(HasBoundAndVelocity));
        await Wait.ForAsync("an event with the vertical bound", () => events.Any(HasBoundAndVelocity));
        string answer = await served.Http.GetStringAsync("/api/fixes?format=csv");
        Assert.Equal(0, await served.StopAsync());
        Assert.EndsWith(lastColumns, answer.Split('\n')[0], StringComparison.Ordinal);
        Assert.EndsWith(lastColumns, File.ReadLines(folder["fixes.csv"]).First(), StringComparison.Ordinal);

        static bool HasBoundAndVelocity(JsonNode? fix) => (double?)fix!["vertical95_m"] > 0 && fix["vz_m_s"] is not null;
    }

    [Fact]
    public async Task Clients_that_never_read_hold_up_neither_positioning_nor_another_client_nor_the_stop()
    {
        await using var served = await Served.StartUdpAsync(folder, "--rate", "1000", "--nmea", "0");
        using var browser = new TcpClient { ReceiveBufferSize = 1024 };
        await browser.ConnectAsync(IPAddress.Loopback, served.Http.BaseAddress!.Port);
        await browser.GetStream().WriteAsync("GET /api/events HTTP/1.1\r\nHost: localhost\r\n\r\n"u8.ToArray());
        using var autopilot = new TcpClient { ReceiveBufferSize = 1024 };
        await autopilot.ConnectAsync(served.AddressOf("nmea"));
        await served.UntilOutputAsync("events", output => (int)output["connections"]! == 1);

        await served.SendAsync(Flood.Rows);

        await served.UntilAsync("/api/fixes", Flood.HasEnded);
        await served.UntilOutputAsync("events", output => (long)output["dropped_fixes"]! > 0);
        var events = await served.ListenAsync();
        await Wait.ForAsync("an event for the other client", () => !events.IsEmpty);
        Assert.Equal(0, await served.StopAsync());
    }

    [Fact]
    public async Task The_event_stream_refuses_a_client_past_its_limit_until_another_leaves()
    {
        await using var served = await Served.StartUdpAsync(folder);
        Task<HttpResponseMessage> JoinAsync() => served.Http.GetAsync("/api/events", HttpCompletionOption.ResponseHeadersRead);
        var clients = await Task.WhenAll(Enumerable.Range(0, LiveLimits.StreamClients).Select(_ => JoinAsync()));

        Assert.Equal(HttpStatusCode.ServiceUnavailable, (await JoinAsync()).StatusCode);
        clients[0].Dispose();

        await Wait.ForAsync("a free place", JoinAsync, answer => answer.IsSuccessStatusCode);
    }
}
