using PulseFix.Live.Diagnostics;

namespace PulseFix.Live.Feeds;

/// <summary>Holds each row back until it is due, so that a log plays at the pace at which it was made.</summary>
internal sealed class ReplayPacer(IMeasurementSink next, RadioSettings radio, CancellationToken stop) : IMeasurementSink
{
    private readonly ReplayClock clock = new(radio);
    private readonly double startedAt = Uptime.Seconds;

    public void Push(in Reception reception)
    {
        WaitUntil(clock.SecondsAt(reception));
        next.Push(reception);
    }

    public void Push(in RangeDifference difference)
    {
        WaitUntil(clock.SecondsAt(difference.TimeSeconds, difference.Agent));
        next.Push(difference);
    }

    public void Push(in TwoWayRange range)
    {
        WaitUntil(clock.SecondsAt(range.TimeSeconds, range.Agent));
        next.Push(range);
    }

    private void WaitUntil(double logSeconds)
    {
        if (startedAt + logSeconds - Uptime.Seconds is > 0 and double early)
        {
            stop.WaitHandle.WaitOne(TimeSpan.FromSeconds(early));
        }

        stop.ThrowIfCancellationRequested();
    }
}
