using PulseFix.Formats;
using PulseFix.Live.Diagnostics;
using PulseFix.Live.Mavlink;
using PulseFix.Positioning;

namespace PulseFix.Live.Outlets;

/// <summary>
/// Gives an autopilot one agent's position, as an external source of navigation. Only fixes that are ok are sent. In any doubt the
/// positions stop, and the autopilot's own failsafe takes over.
/// </summary>
internal sealed class MavlinkOutlet : IOutlet
{
    /// <summary>PX4 asks for 30 positions a second.</summary>
    public const double RateHz = 30;

    /// <summary>ArduPilot passes over positions that come closer together than 20 ms.</summary>
    private const double LeastStepSeconds = 0.0199;

    /// <summary>ArduPilot gives up on its source after this long.</summary>
    private const double StaleSeconds = 0.3;

    private const double HeartbeatSeconds = 1;

    /// <summary>The origin is repeated for an autopilot that starts later. PX4 resets its estimate each time, so never in flight.</summary>
    private const double OriginSeconds = 3;

    private static readonly TimeSpan Pulse = TimeSpan.FromMilliseconds(100);

    private readonly EarthFrame frame;
    private readonly MavlinkFrames frames;
    private readonly AutopilotLink link;
    private readonly FixQueue queue;
    private readonly UtcStamper stamper = new();
    private readonly ResetCounter resets = new();
    private readonly byte[] received = new byte[1 << 16];
    private readonly Task running;
    private double heartbeatAt = double.NegativeInfinity, originAt = double.NegativeInfinity, sentAt = double.NegativeInfinity;
    private double lastFixSeconds = double.NegativeInfinity;
    private bool isArmed;
    private long dropped;

    public MavlinkOutlet(string address, byte system, Site site, Action<Notice> warn)
    {
        frame = EarthFrame.Of(site, "MAVLink");
        frames = new(system);
        link = AutopilotLink.Open(address, warn);
        queue = new(() => Interlocked.Increment(ref dropped));
        running = Task.Factory.StartNew(Run, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    /// <summary>Warns of settings under which an autopilot should not be left to fly on these positions.</summary>
    public static void Advise(LocatorOptions options, string? followed, Action<Notice> warn)
    {
        if (options.RateOf(followed) < RateHz)
        {
            warn(new("mavlink_rate", $"autopilots want {RateHz} positions a second, and --rate gives fewer; leave it out"));
        }

        if (options.HeightMetres is not null)
        {
            warn(new("mavlink_height", "with --height the height is not measured; the autopilot must take its own from elsewhere"));
        }
    }

    public void Publish(Fix fix)
    {
        if (fix is { Status: FixStatus.Ok, Position: not null })
        {
            queue.Add(fix);
        }
    }

    public OutletReport Report() => new(OutletKind.Mavlink, link.Name)
    {
        Connections = link.Connection.IsUp ? 1 : 0,
        DroppedFixes = Interlocked.Read(ref dropped),
        Problem = link.Connection.Problem,
    };

    public async ValueTask DisposeAsync()
    {
        queue.Complete();
        await running;
        link.Dispose();
    }

    /// <summary>It has a thread of its own, so that a crowd of other readers cannot delay the autopilot.</summary>
    private void Run()
    {
        Task<bool> waiting;
        do
        {
            waiting = queue.WaitAsync(CancellationToken.None).AsTask();
            do
            {
                KeepInTouch();
            }
            while (!waiting.Wait(Pulse));

            SendPositions();
        }
        while (waiting.Result);
    }

    private void KeepInTouch()
    {
        double now = Uptime.Seconds;
        for (int count; Uptime.Seconds - now < LeastStepSeconds && (count = link.Receive(received)) > 0;)
        {
            isArmed = frames.IsArmed(received.AsSpan(0, count)) ?? isArmed;
        }

        if (now - heartbeatAt >= HeartbeatSeconds)
        {
            heartbeatAt = now;
            link.Send(frames.Heartbeat(hasPosition: now - sentAt < StaleSeconds));
        }

        if (now - originAt >= OriginSeconds && !isArmed && link.Send(frames.Origin(frame.Origin, Uptime.UnixSeconds)))
        {
            originAt = now;
        }
    }

    private void SendPositions()
    {
        List<Fix> fixes = [];
        while (queue.TryTake(out var fix))
        {
            fixes.Add(fix);
        }

        // A feed that has stalled brings the fixes of the whole stall at once. Only the last are of now.
        bool hasStalled = Uptime.Seconds - sentAt > StaleSeconds;
        foreach (var fix in fixes.Where(fix => !hasStalled || fixes[^1].TimeSeconds - fix.TimeSeconds < StaleSeconds / 2))
        {
            if (Math.Abs(fix.TimeSeconds - lastFixSeconds) >= LeastStepSeconds)
            {
                Send(fix);
            }
        }
    }

    private void Send(in Fix fix)
    {
        lastFixSeconds = fix.TimeSeconds;
        sentAt = Uptime.Seconds;
        var (across, up) = FixSigma.Of(fix);
        double seconds = stamper.Stamp(fix, Uptime.UnixSeconds).TimeSeconds;
        if (!link.Send(frames.Position(seconds, frame.ToNorthEastDown(fix.Position!.Value), new(across, across, up), resets.After(fix))))
        {
            Interlocked.Increment(ref dropped);
        }
    }
}
