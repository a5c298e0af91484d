using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace PulseFix.Bench;

/// <summary>The other end of every outlet of <c>serve</c>, on loopback: a Mosquitto of its own, an autopilot's port, and files.</summary>
internal sealed class OutletRig : IDisposable
{
    private readonly UdpClient autopilot = new(new IPEndPoint(IPAddress.Loopback, 0));
    private readonly Process broker;
    private readonly int nmeaPort = FreePort();

    /// <param name="folder">For the files.</param>
    /// <param name="mosquitto">The broker's program.</param>
    /// <param name="followed">The agent that NMEA and MAVLink carry.</param>
    public OutletRig(string folder, string mosquitto, string followed)
    {
        int port = FreePort();
        string settings = Path.Combine(folder, "mosquitto.conf");
        File.WriteAllText(settings, $"listener {port} 127.0.0.1\nallow_anonymous true\npersistence false\nlog_dest none\n");
        broker = Process.Start(mosquitto, ["-c", settings]);
        Flags =
        [
            "--record", Path.Combine(folder, "logs") + "/", "-o", Path.Combine(folder, "fixes.mcap"), "--mqtt", $"mqtt://127.0.0.1:{port}",
            "--nmea", $"127.0.0.1:{nmeaPort}", "--mavlink", $"udp://{autopilot.Client.LocalEndPoint}", "--follow", followed,
        ];
    }

    /// <summary>The place on Earth that the site needs for them.</summary>
    public static GeoOrigin Origin { get; } = new(48, 11);

    public string[] Flags { get; }

    public async Task<TcpClient> ConnectNmeaAsync()
    {
        var client = new TcpClient();
        await client.ConnectAsync(IPAddress.Loopback, nmeaPort);
        return client;
    }

    public void Dispose()
    {
        broker.Kill();
        broker.Dispose();
        autopilot.Dispose();
    }

    /// <summary>A port of loopback that was free just now, for a program that cannot pick its own.</summary>
    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }
}
