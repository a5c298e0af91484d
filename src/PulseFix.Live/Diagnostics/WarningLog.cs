using PulseFix.Live.Settings;

namespace PulseFix.Live.Diagnostics;

/// <summary>Passes on the notices of all parts of a server, from any thread, and keeps the newest for the page.</summary>
internal sealed class WarningLog(Action<Notice> onNotice)
{
    private readonly Lock gate = new();
    private readonly List<(Notice Notice, double RaisedAt)> kept = [];

    public void Add(Notice notice)
    {
        lock (gate)
        {
            if (kept.Count == LiveLimits.Warnings)
            {
                // The commonest kind gives way, so that a flood of one leaves the others in sight.
                string commonest = kept.CountBy(each => each.Notice.Code).MaxBy(kind => kind.Value).Key;
                kept.RemoveAt(kept.FindIndex(each => each.Notice.Code == commonest));
            }

            kept.Add((notice, Uptime.Seconds));
        }

        onNotice(notice);
    }

    public IReadOnlyList<(Notice Notice, double AgeSeconds)> NewestFirst()
    {
        lock (gate)
        {
            return [.. Enumerable.Reverse(kept).Select(each => (each.Notice, Uptime.Seconds - each.RaisedAt))];
        }
    }
}
