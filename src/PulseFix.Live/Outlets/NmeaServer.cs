using System.Globalization;
using System.Net.Sockets;
using System.Text;
using PulseFix.Formats;
using PulseFix.Live.Diagnostics;
using PulseFix.Live.Settings;

namespace PulseFix.Live.Outlets;

/// <summary>Plays a GPS receiver to every client of a TCP port.</summary>
internal sealed class NmeaServer : IOutlet
{
    private readonly CancellationTokenSource stop = new();
    private readonly FixBroadcast clients = new();
    private readonly UtcStamper stamper = new();
    private readonly EarthFrame frame;
    private readonly int leastSatellites;
    private readonly Socket listener;
    private readonly string name;
    private readonly Task accepting;

    public NmeaServer(ListenAddress address, Site site, int leastSatellites, Action<Notice> warn)
    {
        this.leastSatellites = leastSatellites;
        frame = EarthFrame.Of(site, "NMEA");
        listener = address.Bind(ProtocolType.Tcp);
        name = $"tcp://{listener.LocalEndPoint}";
        accepting = AcceptAsync();
        if (!address.IsLoopback)
        {
            warn(new("nmea_open", $"NMEA has no token, so whoever can reach {name} can read the agent's position"));
        }
    }

    public void Publish(Fix fix) => clients.Publish(stamper.Stamp(fix, Uptime.UnixSeconds));

    public OutletReport Report() => clients.Report(OutletKind.Nmea, name);

    public async ValueTask DisposeAsync()
    {
        listener.Dispose();
        clients.Complete();
        stop.CancelAfter(IOutlet.Farewell);
        await accepting;
        stop.Dispose();
    }

    /// <summary>Reads and ignores what a client says, as gpsd does when it probes for a make of receiver.</summary>
    private static async Task IgnoreInputAsync(Socket client, FixQueue queue, CancellationToken cancel)
    {
        try
        {
            await new NetworkStream(client).CopyToAsync(Stream.Null, cancel);
        }
        catch (Exception failure) when (failure is IOException or OperationCanceledException or ObjectDisposedException)
        {
            queue.Complete();
        }
    }

    private async Task AcceptAsync()
    {
        List<Task> serving = [];
        while (await NextClientAsync() is { } client)
        {
            serving.RemoveAll(task => task.IsCompleted);
            serving.Add(ServeAsync(client));
        }

        await Task.WhenAll(serving);
    }

    private async Task<Socket?> NextClientAsync()
    {
        while (true)
        {
            try
            {
                return await listener.AcceptAsync();
            }
            catch (ObjectDisposedException)
            {
                return null;
            }
            catch (SocketException)
            {
                // A client gave up while it waited, or the process is out of sockets for now.
                await Task.Delay(Connection.RetryPause);
            }
        }
    }

    private async Task ServeAsync(Socket client)
    {
        using var closing = client;
        if (clients.Join() is not { } queue)
        {
            return;
        }

        try
        {
            client.NoDelay = true;
            var ignoring = IgnoreInputAsync(client, queue, stop.Token);
            await SendAsync(client, queue);

            // Closing under a pending read would reset the connection, and the client would lose the last sentences.
            client.Shutdown(SocketShutdown.Both);
            await ignoring;
        }
        catch (Exception failure) when (failure is SocketException or OperationCanceledException or TimeoutException)
        {
            // The client has gone or stalled.
        }
        finally
        {
            clients.Leave(queue);
        }
    }

    private async Task SendAsync(Socket client, FixQueue queue)
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        var writer = new NmeaWriter(text, frame, leastSatellites);
        while (await queue.WaitAsync(stop.Token))
        {
            while (queue.TryTake(out var fix))
            {
                text.GetStringBuilder().Clear();
                writer.Write(fix);
                await client.SendAsync(Encoding.ASCII.GetBytes(text.ToString())).WaitAsync(LiveLimits.Stall, stop.Token);
            }
        }
    }
}
