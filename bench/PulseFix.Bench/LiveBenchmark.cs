using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.ServerSentEvents;
using System.Text.Json;
using System.Text.Json.Nodes;
using PulseFix.Simulation;

namespace PulseFix.Bench;

/// <summary>
/// The whole <c>serve</c> process, from its cold start, under a <see cref="DatagramFeed"/>. A fix's latency runs from just before the
/// datagram that makes it due is sent, until a client has read it from the event stream. Its age runs from the moment
/// that it holds for. Sender and client share the server's cores.
/// </summary>
internal abstract class LiveBenchmark(string name, string description, int usualAgents, bool hasOutlets = false)
    : Benchmark(name, description)
{
    private const int TargetMilliseconds = 50;

    /// <summary>The anchors and their radios.</summary>
    protected abstract Scenario Scene { get; }

    public override void Run(string scratch, string[] args)
    {
        int Argument(int index, int usual) => args.Length > index ? int.Parse(args[index], CultureInfo.InvariantCulture) : usual;
        var scenario = Scene with
        {
            RateHz = 10,
            DurationSeconds = Argument(1, 60),
            Agents = [.. Enumerable.Range(1, Argument(0, usualAgents)).Select(Walker)],
        };
        var feed = new DatagramFeed(scratch, scenario, rows => Pack(scenario, rows));
        using var rig = hasOutlets ? new OutletRig(scratch, ChildProcess.Mosquitto, scenario.Agents[0].Id) : null;
        string[] serve =
            [ChildProcess.ToolPath, "serve", "--site", feed.SitePath, "--input", "udp://127.0.0.1:0", "--listen", "0", .. rig?.Flags ?? []];
        using var server = Process.Start(new ProcessStartInfo("dotnet", serve) { RedirectStandardOutput = true })!;
        try
        {
            MeasureAsync(server, feed, rig).GetAwaiter().GetResult();
        }
        finally
        {
            server.Kill();
        }
    }

    /// <summary>Puts the rows into datagrams, in the order in which they are sent.</summary>
    protected abstract IEnumerable<Datagram> Pack(Scenario scenario, IEnumerable<Reception> rows);

    private static SimulatedAgent Walker(int number) => new($"tag-{number}") { SpeedMetresPerSecond = 1 };

    private static async Task MeasureAsync(Process server, DatagramFeed feed, OutletRig? rig)
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        http.BaseAddress = new((await server.StandardOutput.ReadLineAsync())!);
        var startCost = server.TotalProcessorTime;
        Console.WriteLine($"start    {(DateTime.Now - server.StartTime).TotalSeconds:F1} s");
        async Task<JsonNode> StatusAsync() => JsonNode.Parse(await http.GetStringAsync("/api/status"))!;
        var port = IPEndPoint.Parse(((string)(await StatusAsync())["input"]!)["udp://".Length..]);

        using var nmea = rig is null ? null : await rig.ConnectNmeaAsync();
        _ = nmea?.GetStream().CopyToAsync(Stream.Null);
        var events = await http.GetStreamAsync("/api/events");
        var reading = Task.Factory.StartNew(() => ReadFixes(events, feed), TaskCreationOptions.LongRunning);
        var sending = Task.Factory.StartNew(() => feed.Send(port), TaskCreationOptions.LongRunning);
        List<double> megabytes = [];
        while (!sending.IsCompleted)
        {
            await Task.Delay(TimeSpan.FromSeconds(1));
            megabytes.Add(ChildProcess.Megabytes(server.Id, "VmRSS:"));
            await (rig is null ? Task.CompletedTask : http.GetStringAsync("/metrics"));
        }

        await sending;
        var (latencies, ages, good) = await reading;
        var status = await StatusAsync();
        int third = Math.Max(1, megabytes.Count / 3);
        Console.WriteLine($"rows     {feed.Rows} sent, {feed.Rows - (long)status["rows"]!} lost");
        long dropped = status["outputs"]!.AsArray().Sum(output => (long)output!["dropped_fixes"]!);
        Console.WriteLine($"fixes    {latencies.Count} read, {dropped} dropped, {100.0 * good / latencies.Count:F1} % ok");
        Console.WriteLine($"latency  {Spread(latencies)}");
        Console.WriteLine($"         {Spread(latencies.Skip(latencies.Count / 6))} without the first sixth of the run");
        Console.WriteLine($"age      {Spread(ages)}");
        Console.WriteLine(
            $"memory   peak {ChildProcess.Megabytes(server.Id, "VmHWM:"):F0} MB resident; "
            + $"{megabytes[^(2 * third)..^third].Average():F0} MB in the middle third, {megabytes[^third..].Average():F0} MB in the last");
        Console.WriteLine($"server   {(server.TotalProcessorTime - startCost).TotalSeconds / feed.Seconds:F2} cores");
    }

    private static string Spread(IEnumerable<double> milliseconds)
    {
        double[] sorted = [.. milliseconds.Order()];
        return $"median {sorted[sorted.Length / 2]:F1} ms, p99 {sorted[sorted.Length * 99 / 100]:F1} ms, longest {sorted[^1]:F1} ms, "
            + $"{sorted.Count(each => each > TargetMilliseconds)} over {TargetMilliseconds} ms";
    }

    /// <summary>Reads until a fix turns up that no datagram made due, which is the server's sign that the feed has stopped.</summary>
    private static (List<double> Latencies, List<double> Ages, int Good) ReadFixes(Stream events, DatagramFeed feed)
    {
        List<double> latencies = [], ages = [];
        int good = 0;
        foreach (var (agent, seconds, isOk) in SseParser.Create(events, ParseFix).Enumerate().Select(each => each.Data))
        {
            if (seconds >= feed.Seconds)
            {
                break;
            }

            if (feed.SinceDue(agent, seconds) is { } latency)
            {
                latencies.Add(latency.TotalMilliseconds);
                ages.Add(feed.Age(seconds).TotalMilliseconds);
                good += isOk ? 1 : 0;
            }
        }

        return (latencies, ages, good);
    }

    private static (string Agent, double Seconds, bool IsOk) ParseFix(string eventType, ReadOnlySpan<byte> data)
    {
        var json = new Utf8JsonReader(data);
        using var document = JsonDocument.ParseValue(ref json);
        var fix = document.RootElement;
        return (fix.GetProperty("agent").GetString()!, fix.GetProperty("time_s").GetDouble(), fix.GetProperty("status").ValueEquals("ok"));
    }
}
