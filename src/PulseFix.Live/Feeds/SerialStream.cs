using System.IO.Ports;
using PulseFix.Formats;
using PulseFix.Live.Diagnostics;
using PulseFix.Live.Serial;

namespace PulseFix.Live.Feeds;

/// <summary>
/// A serial port as a stream. It waits for a device that is not there. It ends when the device goes, and on a stop; read again, it goes on
/// with whatever device is plugged in next.
/// </summary>
internal sealed class SerialStream : ForwardStream
{
    /// <summary>A device that is going to speak by itself has started up by then.</summary>
    private const double PatienceSeconds = 6;

    private readonly byte[] block = new byte[1 << 14];
    private readonly SerialAddress address;
    private readonly CancellationToken stop;
    private readonly string? command;
    private readonly Action<Notice> warn;
    private SerialPort? port;
    private KitStarter? starter;
    private double openedAt;
    private bool hasHeard;
    private bool hasWarnedOfSilence;
    private bool isMidLine;
    private bool hasBytesSinceEnd;

    /// <param name="address">DEVICE, or DEVICE?baud=N.</param>
    /// <param name="command">What to type into the device's console. With null, nothing is ever written to it.</param>
    /// <param name="context">Where notices go, and when to stop.</param>
    public SerialStream(string address, string? command, FeedContext context)
    {
        this.address = SerialAddress.Parse("--input", address);
        Connection = new($"serial://{address}", context.Warn);
        stop = context.Stop;
        warn = context.Warn;
        this.command = command;
    }

    public Connection Connection { get; }

    /// <summary>Tells how many good rows the stream's reader has had, which shows whether the device needs its command.</summary>
    public Func<long> CountRows { get; set; } = () => 0;

    /// <summary>Ends a line that lost its end, with a character that no field may hold, so that it counts as a bad row.</summary>
    private static ReadOnlySpan<byte> CutMark => "\0\n"u8;

    public override int Read(Span<byte> buffer)
    {
        while (!stop.IsCancellationRequested)
        {
            if (port is null && isMidLine && CutMark.TryCopyTo(buffer))
            {
                isMidLine = false;
                return CutMark.Length;
            }

            if (port is null && hasBytesSinceEnd)
            {
                hasBytesSinceEnd = false;
                break;
            }

            if (TryRead(buffer) is > 0 and int count)
            {
                hasHeard = hasBytesSinceEnd = true;
                isMidLine = buffer[count - 1] is not ((byte)'\n' or (byte)'\r');
                return count;
            }
        }

        return 0;
    }

    protected override void Dispose(bool disposing)
    {
        ClosePort();
        base.Dispose(disposing);
    }

    private int TryRead(Span<byte> buffer)
    {
        try
        {
            var open = port ?? OpenPort();
            Prompt(open);
            int count = open.Read(block, 0, Math.Min(buffer.Length, block.Length));
            block.AsSpan(0, count).CopyTo(buffer);
            return count > 0 ? count : throw new EndOfStreamException();
        }
        catch (TimeoutException)
        {
            return 0;
        }
        catch (Exception failure) when (SerialAddress.IsPortFailure(failure))
        {
            Connection.Failed(address.Explain(failure, Connection.IsUp));
            ClosePort();
            stop.WaitHandle.WaitOne(Connection.RetryPause);
            return 0;
        }
    }

    private void Prompt(SerialPort open)
    {
        if (starter?.Due(Uptime.Seconds, CountRows()) is { } text)
        {
            open.Write(text);
        }

        bool isSilent = command is null ? !hasHeard : CountRows() == 0;
        if (isSilent && !hasWarnedOfSilence && Uptime.Seconds - openedAt > PatienceSeconds)
        {
            hasWarnedOfSilence = true;
            string cause = command is null
                ? "has sent nothing yet; a DWM1001 prints ranges only when asked, which --send lec does"
                : $"has sent no ranges since it was given '{command}'; is it a tag, with its anchors on?";
            warn(new("device_silent", $"{address.Device} {cause}"));
        }
    }

    private SerialPort OpenPort()
    {
        port = address.Open();
        openedAt = Uptime.Seconds;
        starter = command is null ? null : new(command, openedAt, CountRows());
        Connection.Opened();
        return port;
    }

    private void ClosePort()
    {
        SerialAddress.Close(port);
        port = null;
    }
}
