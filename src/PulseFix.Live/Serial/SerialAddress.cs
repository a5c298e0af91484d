using System.Globalization;
using System.IO.Ports;

namespace PulseFix.Live.Serial;

/// <summary>A serial port, and the one way in which it is opened and closed.</summary>
internal sealed record SerialAddress(string Device, int Baud)
{
    private const int DefaultBaud = 115_200;

    /// <summary>How long a read or a write waits before its caller can look for a stop.</summary>
    private const int WaitMilliseconds = 200;

    /// <summary>Reads DEVICE, or DEVICE?baud=N.</summary>
    public static SerialAddress Parse(string flag, string address)
    {
        string[] parts = address.Split("?baud=");
        int baud = DefaultBaud;
        InputException.Require(
            parts[0] != "" && !parts[0].Contains('?')
            && (parts is [_] || (int.TryParse(parts[1], NumberStyles.None, CultureInfo.InvariantCulture, out baud) && baud > 0)),
            $"{flag} takes a serial port as serial:///dev/ttyACM0, serial://COM3 or serial://DEVICE?baud=N, not 'serial://{address}'");
        return new(parts[0], baud);
    }

    /// <summary>Whether a failure is one of a port that is not there, is in use, or has gone.</summary>
    public static bool IsPortFailure(Exception failure) =>
        failure is IOException or UnauthorizedAccessException or InvalidOperationException or ArgumentException;

    public static void Close(SerialPort? port)
    {
        try
        {
            port?.Dispose();
        }
        catch (IOException)
        {
            // Closing a port flushes it, which fails once its device has gone.
        }
    }

    public SerialPort Open()
    {
        var port = new SerialPort(Device, Baud) { ReadTimeout = WaitMilliseconds, WriteTimeout = WaitMilliseconds };
        using (RawTerminal.Hold(Device))
        {
            port.Open();
        }

        try
        {
            // Many USB devices send nothing until the host raises these lines.
            port.DtrEnable = true;
            port.RtsEnable = true;
        }
        catch (IOException)
        {
            // A pseudo-terminal has none.
        }

        return port;
    }

    /// <summary>A failure of the port in plain words.</summary>
    public string Explain(Exception failure, bool wasOpen) =>
        wasOpen ? "the device has gone"
        : !OperatingSystem.IsWindows() && !File.Exists(Device) ? "there is no such device"
        : failure.GetBaseException().Message.TrimEnd('.');
}
