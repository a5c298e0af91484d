using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text;
using PulseFix.Formats;
using PulseFix.Simulation;

namespace PulseFix.Bench;

/// <summary>Rows that travel together, and when they are sent.</summary>
internal readonly record struct Datagram(double Seconds, IEnumerable<Reception> Rows);

/// <summary>A scenario's rows, simulated beforehand into a file of datagrams, and then sent in real time.</summary>
internal sealed class DatagramFeed
{
    /// <summary>The rate of the fixes, which is the default of <c>serve</c>.</summary>
    private const int StepsPerSecond = 10;

    private readonly string path;

    /// <summary>For each agent and each of its fixes, the first datagram with one of its rows from after that fix.</summary>
    private readonly Dictionary<string, List<int>> dueWith;
    private readonly long[] sentAt;
    private long startedAt;

    public DatagramFeed(string scratch, Scenario scenario, Func<IEnumerable<Reception>, IEnumerable<Datagram>> pack)
    {
        path = Path.Combine(scratch, "datagrams");
        SitePath = Path.Combine(scratch, "site.toml");
        Seconds = scenario.DurationSeconds!.Value;
        dueWith = scenario.Agents.ToDictionary(agent => agent.Id, _ => new List<int>());
        using var site = File.CreateText(SitePath);
        SiteFile.Write(scenario.Site, site);
        using var file = new BinaryWriter(File.Create(path));
        int count = 0;
        foreach (var datagram in pack(new PacketSimulator(scenario).Receptions()))
        {
            Store(datagram, count++, file);
        }

        sentAt = new long[count];
    }

    public string SitePath { get; }

    public double Seconds { get; }

    public long Rows { get; private set; }

    /// <summary>The time since the datagram that made a fix due was sent. Null after the feed's end, and between the usual steps.</summary>
    public TimeSpan? SinceDue(string agent, double fixSeconds) =>
        (int)Math.Round(fixSeconds * StepsPerSecond) is var step && step < dueWith[agent].Count
        && Math.Abs((fixSeconds * StepsPerSecond) - step) < 0.01
            ? Stopwatch.GetElapsedTime(sentAt[dueWith[agent][step]])
            : null;

    /// <summary>The time since the moment that a fix holds for.</summary>
    public TimeSpan Age(double fixSeconds) => Stopwatch.GetElapsedTime(startedAt) - TimeSpan.FromSeconds(fixSeconds);

    public void Send(IPEndPoint server)
    {
        using var file = new BinaryReader(new BufferedStream(File.OpenRead(path), 1 << 16));
        using var socket = new Socket(server.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
        socket.Connect(server);
        byte[] datagram = new byte[ushort.MaxValue];
        startedAt = Stopwatch.GetTimestamp();
        for (int index = 0; index < sentAt.Length; index++)
        {
            double seconds = file.ReadDouble();
            var bytes = datagram.AsSpan(0, file.ReadInt32());
            file.ReadExactly(bytes);
            while (Stopwatch.GetElapsedTime(startedAt).TotalSeconds < seconds)
            {
                Thread.Sleep(1);
            }

            sentAt[index] = Stopwatch.GetTimestamp();
            socket.Send(bytes);
        }
    }

    private void Store(Datagram datagram, int index, BinaryWriter file)
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        var log = new LogWriter(text);
        foreach (var row in datagram.Rows)
        {
            log.Push(row);
            Rows++;
            var steps = dueWith.GetValueOrDefault(row.RxId);
            while (steps?.Count < row.TimeSeconds * StepsPerSecond)
            {
                steps.Add(index);
            }
        }

        byte[] bytes = Encoding.UTF8.GetBytes(text.ToString());
        file.Write(datagram.Seconds);
        file.Write(bytes.Length);
        file.Write(bytes);
    }
}
