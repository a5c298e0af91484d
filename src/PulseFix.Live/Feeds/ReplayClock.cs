namespace PulseFix.Live.Feeds;

/// <summary>Tells how far into a log each row lies: by its <c>time_s</c>, or else by the counter of its listener.</summary>
internal sealed class ReplayClock(RadioSettings radio)
{
    /// <summary>A longer step is a wild stamp, unless the next rows bear it out.</summary>
    private const double UsualStepSeconds = 1;
    private const int RowsForJump = 3;

    /// <summary>Logs are joined, and hosts set their clocks. Nobody wants to sit through such a gap.</summary>
    private const double LongestPauseSeconds = 10;

    /// <summary>A log may invent listeners for ever. Past this many they are all taken as new, which skips one step of each.</summary>
    private const int MostListeners = 1 << 16;

    private readonly Dictionary<string, LogClock> counters = new(StringComparer.Ordinal);
    private readonly Dictionary<string, LogClock> hosts = new(StringComparer.Ordinal);
    private double elapsedSeconds;

    public double SecondsAt(in Reception row)
    {
        if (row.TimeSeconds is { } seconds)
        {
            return SecondsAt(seconds, row.RxId);
        }

        // A stamp of zero is a missed packet, and one that was cut short for relaying wraps too fast to keep time by.
        if (row.RxTicks == 0 || row.RxBits < radio.CounterBits)
        {
            return elapsedSeconds;
        }

        double wrapSeconds = Math.ScaleB(1, radio.CounterBits) / radio.TickRateHz, reading = row.RxTicks / radio.TickRateHz;
        var counter = Find(counters, row.RxId, reading);
        return Follow(counter, reading, Math.IEEERemainder(reading - counter.Reading, wrapSeconds));
    }

    /// <summary>Each listener may have a host of its own, whose clock differs from the others'.</summary>
    public double SecondsAt(double hostSeconds, string listener = "")
    {
        var host = Find(hosts, listener, hostSeconds);
        return Follow(host, hostSeconds, hostSeconds - host.Reading);
    }

    private LogClock Find(Dictionary<string, LogClock> clocks, string listener, double reading)
    {
        if (clocks.Count == MostListeners)
        {
            clocks.Clear();
        }

        return clocks.TryGetValue(listener, out var clock) ? clock : clocks[listener] = new(reading, elapsedSeconds);
    }

    private double Follow(LogClock clock, double reading, double step)
    {
        bool isUsual = Math.Abs(step) <= UsualStepSeconds;
        clock.Strays = isUsual ? 0 : clock.Strays + 1;
        if (isUsual || clock.Strays == RowsForJump)
        {
            clock.Seconds += isUsual ? step : Math.Clamp(step, 0, LongestPauseSeconds);
            clock.Reading = reading;
            clock.Strays = 0;
        }

        return elapsedSeconds = Math.Max(elapsedSeconds, clock.Seconds);
    }

    /// <summary>One clock of the log: its last believed reading, and how far into the log that was.</summary>
    private sealed class LogClock(double reading, double seconds)
    {
        public double Reading { get; set; } = reading;

        public double Seconds { get; set; } = seconds;

        public int Strays { get; set; }
    }
}
