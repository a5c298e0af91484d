using System.Buffers;
using System.Globalization;
using System.Text;
using PulseFix.Live.Settings;

namespace PulseFix.Live.Outlets;

/// <summary>
/// Bytes on their way to a file or a pipe. A thread of its own writes them out at once and in whole rows, so that a slow disk holds nothing
/// up and a kill loses next to nothing. If the target fails or falls too far behind, the output ends there: it never has a hole.
/// </summary>
internal sealed class Spool : IOutlet
{
    private static readonly TimeSpan Period = TimeSpan.FromMilliseconds(50);

    /// <summary>How long the last rows may take, which is less than a service manager waits before it kills.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(4);

    private readonly Lock gate = new();
    private readonly OutletReport report;
    private readonly ISpoolTarget target;
    private readonly Action<Notice> warn;
    private readonly Task writing;
    private ArrayBufferWriter<byte> filling = new(), draining = new();
    private volatile bool isClosing;
    private volatile string? problem;

    /// <param name="report">What it is called.</param>
    /// <param name="target">Where the bytes go. It is closed with the spool.</param>
    /// <param name="warn">Told if the output ends early.</param>
    public Spool(OutletReport report, ISpoolTarget target, Action<Notice> warn)
    {
        this.report = report;
        this.target = target;
        this.warn = warn;
        writing = Task.Factory.StartNew(Drain, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    /// <summary>Takes text, as UTF-8.</summary>
    public TextWriter Writer => field ??= new TextInlet(this);

    public void Write(ReadOnlySpan<byte> bytes)
    {
        lock (gate)
        {
            if (HasRoomFor(bytes.Length))
            {
                filling.Write(bytes);
            }
        }
    }

    public OutletReport Report() => report with { Problem = problem };

    public async ValueTask DisposeAsync()
    {
        isClosing = true;
        if (await Task.WhenAny(writing, Task.Delay(Patience)) != writing)
        {
            Fail("its last rows were not taken");
        }

        target.Dispose();
    }

    private void Write(ReadOnlySpan<char> text)
    {
        lock (gate)
        {
            if (HasRoomFor(text.Length))
            {
                Encoding.UTF8.GetBytes(text, filling);
            }
        }
    }

    private bool HasRoomFor(int bytes)
    {
        if (filling.WrittenCount + bytes > LiveLimits.SpooledBytes)
        {
            Fail("it is not being written fast enough");
        }

        return problem is null;
    }

    private void Drain()
    {
        try
        {
            for (bool isLast = false; !isLast;)
            {
                Thread.Sleep(Period);
                isLast = isClosing;
                lock (gate)
                {
                    (filling, draining) = (draining, filling);
                }

                target.Write(draining.WrittenSpan);
                draining.ResetWrittenCount();
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            Fail(failure.Message.TrimEnd('.'));
        }
    }

    private void Fail(string cause)
    {
        if (Interlocked.CompareExchange(ref problem, cause, null) is null)
        {
            warn(new("file_ended", $"{report.Name} ends here ({cause}); positioning goes on"));
        }
    }

    private sealed class TextInlet(Spool spool) : TextWriter(CultureInfo.InvariantCulture)
    {
        public override Encoding Encoding => Encoding.UTF8;

        public override void Write(char value) => spool.Write([value]);

        public override void Write(string? value) => spool.Write(value.AsSpan());

        public override void Write(char[] buffer, int index, int count) => spool.Write(buffer.AsSpan(index, count));

        public override void Write(ReadOnlySpan<char> buffer) => spool.Write(buffer);
    }
}
