using System.Diagnostics;
using PulseFix.Formats;

namespace PulseFix.Bench;

/// <summary>
/// An hour of simulated two-way ranges, piped into a <c>serve</c> process as fast as it takes them, with every outlet on. Agents come and
/// go, and so do clients. The bench and the tests share it.
/// </summary>
/// <param name="AgentsAtOnce">Each stays for 20 s, and is then replaced by one with a new id.</param>
/// <param name="RoundsASecond">How often each ranges to all six anchors.</param>
internal sealed record Soak(int AgentsAtOnce, int RoundsASecond)
{
    private const int Minutes = 60, StaySeconds = 20;

    private static readonly Site Site = new(
        Enumerable.Range(0, 6).Select(i => new Anchor($"A{i}", new(5 * (i % 3), 8 * (i / 3), i % 2 == 0 ? 0.3 : 3))),
        origin: OutletRig.Origin);

    /// <summary>Variables for the server's process.</summary>
    public Dictionary<string, string> Environment { get; init; } = [];

    /// <summary>The server's resident memory and its open handles, after each minute of the rows.</summary>
    public async Task<(double Megabytes, int Handles)[]> RunAsync(string folder, string mosquitto)
    {
        using var rig = new OutletRig(folder, mosquitto, followed: "tag-0-0");
        string site = Path.Combine(folder, "site.toml"), tool = Path.Combine(AppContext.BaseDirectory, "PulseFix.Cli.dll");
        await using (var file = File.CreateText(site))
        {
            SiteFile.Write(Site, file);
        }

        string[] serve = [tool, "serve", "--site", site, "--input", "-", "--listen", "0", "--rate", "1", .. rig.Flags];
        var start = new ProcessStartInfo("dotnet", serve) { RedirectStandardInput = true, RedirectStandardOutput = true };
        Environment.ToList().ForEach(variable => start.Environment[variable.Key] = variable.Value);
        using var server = Process.Start(start)!;
        try
        {
            return await FeedAsync(server, rig);
        }
        finally
        {
            server.Kill();
        }
    }

    private async Task<(double, int)[]> FeedAsync(Process server, OutletRig rig)
    {
        var address = new Uri((await server.StandardOutput.ReadLineAsync())!);
        server.StandardInput.AutoFlush = false;
        var log = new LogWriter(server.StandardInput);
        var random = new Random(1);
        var samples = new (double, int)[Minutes];
        for (int minute = 0; minute < Minutes; minute++)
        {
            using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = address };
            using var nmea = await rig.ConnectNmeaAsync();
            await using var events = await http.GetStreamAsync("/api/events");
            for (int round = 0; round < 60 * RoundsASecond; round++)
            {
                WriteRound(log, (60 * minute) + (round / (double)RoundsASecond), random);
            }

            await server.StandardInput.FlushAsync();
            await http.GetStringAsync("/metrics");
            server.Refresh();
            samples[minute] = (server.WorkingSet64 / 1e6, server.HandleCount);
        }

        return samples;
    }

    private void WriteRound(LogWriter log, double seconds, Random random)
    {
        for (int agent = 0; agent < AgentsAtOnce; agent++)
        {
            string id = $"tag-{agent}-{(int)((seconds / StaySeconds) + (agent / (double)AgentsAtOnce))}";
            var place = new Point(5 + (3 * Math.Cos((seconds / 6) + agent)), 4 + (3 * Math.Sin((seconds / 6) + agent)), 1);
            foreach (var anchor in Site.Anchors)
            {
                double metres = anchor.Position.DistanceTo(place) + (0.1 * random.NextDouble());
                log.Push(new TwoWayRange(seconds, id, anchor.Id, Math.Round(metres, 3)));
            }
        }
    }
}
