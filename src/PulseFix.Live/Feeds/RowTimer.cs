using PulseFix.Live.Diagnostics;

namespace PulseFix.Live.Feeds;

/// <summary>Passes a feed's rows on, and knows meanwhile how long the row at hand has been in the server.</summary>
internal sealed class RowTimer(Feed feed, IMeasurementSink next) : IMeasurementSink
{
    private double? arrivedAt;

    /// <summary>Null once the feed has ended.</summary>
    public double? AgeSeconds => Uptime.Seconds - arrivedAt;

    public void Push(in Reception reception) => Start().Push(reception);

    public void Push(in RangeDifference difference) => Start().Push(difference);

    public void Push(in TwoWayRange range) => Start().Push(range);

    public void Stop() => arrivedAt = null;

    private IMeasurementSink Start()
    {
        arrivedAt = feed.QueuedAt ?? Uptime.Seconds;
        return next;
    }
}
