using System.Collections.Concurrent;
using System.Globalization;
using System.Net;
using System.Net.ServerSentEvents;
using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;
using PulseFix.Cli;
using PulseFix.Cli.Commands;
using PulseFix.Live.Diagnostics;
using PulseFix.Live.Feeds;
using PulseFix.Simulation;

namespace PulseFix.Live.Tests;

/// <summary>The command <c>serve</c>, running inside the test's process on a free port.</summary>
internal sealed class Served : IAsyncDisposable
{
    private readonly CancellationTokenSource stop = new();
    private readonly Transcript output = new(), errors = new();
    private readonly List<Task> senders = [];
    private readonly Task<int> run;

    private Served(Stream input, string[] args) =>
        run = CommandLine.RunAsync(args, new Terminal(input, output, errors, IsInteractive: false), stop.Token);

    public HttpClient Http { get; } = new(new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false });

    public string Out => output.ToString();

    public string Error => errors.ToString();

    public static Task<Served> StartAsync(params string[] args) => StartAsync(Stream.Null, args);

    /// <summary>Serves the <see cref="Hall"/> from a UDP port.</summary>
    public static Task<Served> StartUdpAsync(ScratchFolder folder, params string[] args) =>
        StartAsync(["--site", Hall.WriteSite(folder), "--input", "udp://127.0.0.1:0", .. args]);

    public static async Task<Served> StartAsync(Stream input, params string[] args)
    {
        var served = new Served(input, ["serve", "--listen", "127.0.0.1:0", .. args]);
        string? Address() =>
            $"{served.Out}\n{served.Error}".Split('\n').FirstOrDefault(line => line.StartsWith("http://", StringComparison.Ordinal));
        await Wait.ForAsync("the address", () => Address() is not null || served.run.IsCompleted);
        served.Http.BaseAddress = new(Address() ?? throw new InvalidOperationException($"serve ended: {await served.run} {served.Error}"));
        return served;
    }

    /// <summary>Runs a command that ends by itself.</summary>
    public static async Task<(int ExitCode, string Out, string Error)> RunAsync(params string[] args)
    {
        await using var tool = new Served(Stream.Null, args);
        return (await tool.run.WaitAsync(Wait.Patience), tool.Out, tool.Error);
    }

    /// <summary>The address in the line of standard error that begins with a word.</summary>
    public IPEndPoint AddressOf(string word) =>
        IPEndPoint.Parse(Error.Split('\n').Single(line => line.StartsWith($"{word}: ", StringComparison.Ordinal)).Split("://")[1]);

    public async Task<JsonNode> GetAsync(string path) => JsonNode.Parse(await Http.GetStringAsync(path))!;

    public Task<JsonNode> UntilAsync(string path, Func<JsonNode, bool> passes) => Wait.ForAsync(path, () => GetAsync(path), passes);

    public Task UntilFeedIsAsync(string state) => UntilAsync("/api/status", status => (string?)status["feed"] == state);

    public Task UntilRowsAsync(long rows) => UntilAsync("/api/status", status => (long)status["rows"]! >= rows);

    public async Task<JsonNode> UntilOutputAsync(string kind, Func<JsonNode, bool> passes)
    {
        JsonNode OutputIn(JsonNode status) => status["outputs"]!.AsArray().Single(each => (string?)each!["kind"] == kind)!;
        return OutputIn(await UntilAsync("/api/status", status => passes(OutputIn(status))));
    }

    /// <summary>Joins the event stream, and gathers its fixes from then on.</summary>
    public async Task<ConcurrentQueue<JsonNode>> ListenAsync(string query = "")
    {
        var events = SseParser.Create(await Http.GetStreamAsync($"/api/events{query}"));
        var fixes = new ConcurrentQueue<JsonNode>();
        _ = Task.Run(async () =>
        {
            await foreach (var each in events.EnumerateAsync())
            {
                fixes.Enqueue(JsonNode.Parse(each.Data)!);
            }
        });
        return fixes;
    }

    public void Send(string datagram)
    {
        using var udp = new UdpClient();
        udp.Send(Encoding.UTF8.GetBytes(datagram), AddressOf("input"));
    }

    /// <summary>Sends rows as fast as they are taken, so that no buffer can overflow.</summary>
    public async Task SendAsync(IEnumerable<Reception> rows)
    {
        long total = (long)(await GetAsync("/api/status"))["rows"]!;
        foreach (var chunk in rows.Chunk(500))
        {
            Send(chunk.Csv());
            await UntilRowsAsync(total += chunk.Length);
        }
    }

    /// <summary>Keeps sending a scenario's rows in real time, those that pass a filter, until the server stops.</summary>
    public void Play(Scenario scenario, Func<Reception, bool>? passes = null) => senders.Add(Task.Run(async () =>
    {
        var clock = new ReplayClock(scenario.Site.Radio);
        double startedAt = Uptime.Seconds;
        foreach (var chunk in new PacketSimulator(scenario.Endless()).Receptions().Chunk(32).TakeWhile(_ => !stop.IsCancellationRequested))
        {
            await Task.Delay(TimeSpan.FromSeconds(Math.Max(0, startedAt + clock.SecondsAt(chunk[^1]) - Uptime.Seconds)));
            Send(chunk.Where(passes ?? (_ => true)).Csv());
        }
    }));

    /// <summary>Stops it as Ctrl-C would, and gives its exit code.</summary>
    public async Task<int> StopAsync()
    {
        await stop.CancelAsync();
        await Task.WhenAll(senders);
        return await run.WaitAsync(Wait.Patience);
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        Array.ForEach<IDisposable>([Http, stop, output, errors], each => each.Dispose());
    }

    /// <summary>Text that one thread writes while another reads it.</summary>
    private sealed class Transcript() : TextWriter(CultureInfo.InvariantCulture)
    {
        private readonly ConcurrentQueue<string> pieces = new();

        public override Encoding Encoding => Encoding.UTF8;

        public override void Write(char value) => pieces.Enqueue(value.ToString());

        public override void Write(char[] buffer, int index, int count) => pieces.Enqueue(new(buffer, index, count));

        public override void WriteLine(string? value) => pieces.Enqueue(value + "\n");

        public override string ToString() => string.Concat(pieces);
    }
}
