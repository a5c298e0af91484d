using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text;
using PulseFix.Formats;
using PulseFix.Simulation;

namespace PulseFix.Bench;

/// <summary>
/// Walking agents that each hear eight free-running anchors ten times a second. In each round, one datagram holds what the anchors heard
/// of one another, and then each agent sends its eight rows in one of its own, at even intervals. All is simulated beforehand.
/// </summary>
internal sealed class CrowdFeed
{
    private const int RoundsPerSecond = 10;

    private static readonly Site Hall =
        new(Enumerable.Range(0, 8).Select(i => new Anchor($"A{i + 1}", new(60 * (i & 1), 40 * ((i >> 1) & 1), i < 4 ? 0.5 : 8))));

    private readonly string path;

    /// <summary>Each agent's place in a round. Place 0 is the anchors'.</summary>
    private readonly Dictionary<string, int> places;
    private readonly long[,] sentAt;

    public CrowdFeed(string scratch, int agents, int seconds)
    {
        (path, SitePath, Seconds) = (Path.Combine(scratch, "datagrams"), Path.Combine(scratch, "site.toml"), seconds);
        places = Enumerable.Range(1, agents).ToDictionary(place => $"tag-{place}");
        sentAt = new long[seconds * RoundsPerSecond, agents + 1];
        using var site = File.CreateText(SitePath);
        SiteFile.Write(Hall, site);
        Prepare(new(Hall)
        {
            DurationSeconds = seconds,
            RateHz = RoundsPerSecond,
            Agents = [.. places.Keys.Select(id => new SimulatedAgent(id) { SpeedMetresPerSecond = 1 })],
        });
    }

    public string SitePath { get; }

    public int Seconds { get; }

    public long Rows { get; private set; }

    /// <summary>The time since the first rows of an agent that lie beyond a fix's time were sent.</summary>
    public TimeSpan SinceSent(string agent, double fixSeconds) =>
        Stopwatch.GetElapsedTime(sentAt[(int)Math.Round(fixSeconds * RoundsPerSecond), places[agent]]);

    /// <summary>Sends it all, in real time.</summary>
    public void Send(IPEndPoint server)
    {
        using var file = new BinaryReader(new BufferedStream(File.OpenRead(path), 1 << 16));
        using var socket = new Socket(server.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
        socket.Connect(server);
        byte[] datagram = new byte[ushort.MaxValue];
        int perRound = sentAt.GetLength(1);
        var clock = Stopwatch.StartNew();
        for (int index = 0; index < sentAt.Length; index++)
        {
            var bytes = datagram.AsSpan(0, file.ReadInt32());
            file.ReadExactly(bytes);
            while (clock.Elapsed.TotalSeconds * RoundsPerSecond * perRound < index)
            {
                Thread.Sleep(1);
            }

            sentAt[index / perRound, index % perRound] = Stopwatch.GetTimestamp();
            socket.Send(bytes);
        }
    }

    private void Prepare(Scenario scenario)
    {
        using var file = new BinaryWriter(File.Create(path));
        int anchors = Hall.Anchors.Count;
        foreach (var round in new PacketSimulator(scenario).Receptions().Chunk(anchors * (places.Count + anchors - 1)))
        {
            Rows += round.Length;
            foreach (var rows in round.GroupBy(row => places.GetValueOrDefault(row.RxId)).OrderBy(rows => rows.Key))
            {
                using var text = new StringWriter(CultureInfo.InvariantCulture);
                var log = new LogWriter(text);
                foreach (var row in rows)
                {
                    log.Push(row);
                }

                byte[] datagram = Encoding.UTF8.GetBytes(text.ToString());
                file.Write(datagram.Length);
                file.Write(datagram);
            }
        }
    }
}
