using System.IO.Ports;
using System.Net;
using System.Net.Sockets;
using PulseFix.Live.Diagnostics;
using PulseFix.Live.Serial;
using PulseFix.Live.Settings;

namespace PulseFix.Live.Mavlink;

/// <summary>
/// The way to an autopilot. What cannot be sent is dropped, since a late position is worse than none. One thread uses it.
/// </summary>
internal abstract class AutopilotLink(string name, Action<Notice> warn) : IDisposable
{
    private const string Flag = "--mavlink";

    public string Name => name;

    public Connection Connection { get; } = new(name, warn);

    /// <summary>Reads <c>udp://HOST:PORT</c> or <c>serial://DEVICE</c>.</summary>
    public static AutopilotLink Open(string address, Action<Notice> warn) => address.Split("://", 2) switch
    {
        ["udp", var host] => new Udp(ListenAddress.Parse(Flag, host).EndPoint, warn),
        ["serial", var device] => new SerialLine(SerialAddress.Parse(Flag, device), warn),
        _ => throw new InputException($"{Flag} takes the autopilot's udp://HOST:PORT or serial://DEVICE, not '{address}'"),
    };

    /// <summary>Sends a frame, and says whether it left.</summary>
    public abstract bool Send(byte[] frame);

    /// <summary>Takes some of what has come from the autopilot, without waiting. Returns how many bytes that is.</summary>
    public abstract int Receive(byte[] buffer);

    public abstract void Dispose();

    private sealed class Udp : AutopilotLink
    {
        /// <summary>A refusal comes back after its datagram has left, so the way is open only after this long without one.</summary>
        private const double QuietSeconds = 2.5;

        private readonly IPEndPoint autopilot;
        private readonly Socket socket;
        private double failedAt = double.NegativeInfinity;

        public Udp(IPEndPoint autopilot, Action<Notice> warn)
            : base($"udp://{autopilot}", warn)
        {
            InputException.Require(
                autopilot.Port > 0 && !autopilot.Address.Equals(IPAddress.Any) && !autopilot.Address.Equals(IPAddress.IPv6Any),
                $"{Flag} sends to the autopilot, so it needs its address and port, and not {autopilot}");
            this.autopilot = autopilot;
            socket = new(autopilot.AddressFamily, SocketType.Dgram, ProtocolType.Udp) { Blocking = false };
        }

        public override bool Send(byte[] frame) => Try(() =>
        {
            // The network may come up after the server does.
            if (socket.RemoteEndPoint is null)
            {
                socket.Connect(autopilot);
            }

            return socket.Send(frame);
        }) > 0;

        public override int Receive(byte[] buffer) => Try(() => socket.Poll(0, SelectMode.SelectRead) ? socket.Receive(buffer) : 0);

        public override void Dispose() => socket.Dispose();

        private int Try(Func<int> transfer)
        {
            try
            {
                int count = transfer();
                if (count > 0 && Uptime.Seconds - failedAt > QuietSeconds)
                {
                    Connection.Opened();
                }

                return count;
            }
            catch (SocketException failure)
            {
                failedAt = Uptime.Seconds;
                bool isRefused = failure.SocketErrorCode is SocketError.ConnectionRefused or SocketError.ConnectionReset;
                Connection.Failed(isRefused ? "nothing listens on that port" : failure.Message.TrimEnd('.'));
                return 0;
            }
        }
    }

    private sealed class SerialLine(SerialAddress address, Action<Notice> warn) : AutopilotLink($"serial://{address.Device}", warn)
    {
        /// <summary>With more than two positions waiting, the line is too slow, and a further one would only be late.</summary>
        private const int MostWaitingBytes = 300;

        private SerialPort? port;
        private double triedAt = double.NegativeInfinity;

        public override bool Send(byte[] frame) => Try(open =>
        {
            bool hasRoom = open.BytesToWrite <= MostWaitingBytes;
            open.Write(frame, 0, hasRoom ? frame.Length : 0);
            return hasRoom ? frame.Length : 0;
        }) > 0;

        public override int Receive(byte[] buffer) => Try(open => open.BytesToRead > 0 ? open.Read(buffer, 0, buffer.Length) : 0);

        public override void Dispose() => SerialAddress.Close(port);

        private int Try(Func<SerialPort, int> transfer)
        {
            try
            {
                if (port is null && Uptime.Seconds - triedAt > Connection.RetryPause.TotalSeconds)
                {
                    triedAt = Uptime.Seconds;
                    port = address.Open();
                    Connection.Opened();
                }

                return port is null ? 0 : transfer(port);
            }
            catch (TimeoutException)
            {
                return 0;
            }
            catch (Exception failure) when (SerialAddress.IsPortFailure(failure))
            {
                Connection.Failed(address.Explain(failure, Connection.IsUp));
                SerialAddress.Close(port);
                port = null;
                return 0;
            }
        }
    }
}
