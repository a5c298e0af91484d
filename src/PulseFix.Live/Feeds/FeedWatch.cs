using PulseFix.Live.Diagnostics;
using PulseFix.Live.Settings;

namespace PulseFix.Live.Feeds;

/// <summary>Warns when what a feed sends is going to waste, which its own thread may be too busy, or too blocked, to say.</summary>
internal sealed class FeedWatch : IDisposable
{
    /// <summary>More than a device prints as it starts, and longer than it takes over that.</summary>
    private const int LeastWastedBytes = 256;
    private const double PatienceSeconds = 3;

    private static readonly TimeSpan Period = TimeSpan.FromMilliseconds(100);

    private readonly Lock gate = new();
    private readonly Feed feed;
    private readonly Action<Notice> warn;
    private readonly Timer timer;
    private long rows, bytesAtRow, bytes;
    private double? wastedSince;
    private bool hasWarnedOfWaste, hasWarnedOfLoss;

    public FeedWatch(Feed feed, Action<Notice> warn)
    {
        this.feed = feed;
        this.warn = warn;
        timer = new(_ => Look(), null, Period, Period);
    }

    public void Dispose() => timer.Dispose();

    private void Look()
    {
        lock (gate)
        {
            LookForLoss();
            LookForWaste();
        }
    }

    private void LookForLoss()
    {
        if (feed.LostMessages > 0 && !hasWarnedOfLoss)
        {
            hasWarnedOfLoss = true;
            string cause = $"they come faster than they can be used, or exceed {LiveLimits.MessageBytes >> 20} MiB";
            warn(new("messages_lost", $"messages from {feed.Name} are being lost: {cause}"));
        }
    }

    /// <summary>It warns once each time that the rows stop while the bytes go on.</summary>
    private void LookForWaste()
    {
        var (bytesNow, rowsNow) = feed.Received;
        bool hasMore = bytesNow > bytes;
        bytes = bytesNow;
        if (rowsNow > rows)
        {
            rows = rowsNow;
            bytesAtRow = bytes;
            wastedSince = null;
            hasWarnedOfWaste = false;
        }
        else if (hasMore && !hasWarnedOfWaste && bytes - bytesAtRow >= LeastWastedBytes)
        {
            wastedSince ??= Uptime.Seconds;
        }

        if (Uptime.Seconds - wastedSince >= PatienceSeconds)
        {
            wastedSince = null;
            hasWarnedOfWaste = true;
            const string Remedy = "check the sender's format and mode, and a serial port's baud rate";
            warn(new("no_rows", $"{feed.Name} has sent {bytes - bytesAtRow} bytes without a row that can be used; {Remedy}"));
        }
    }
}
