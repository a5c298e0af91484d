namespace PulseFix.Rows;

/// <summary>A run of rows that give one value again, as a log does that polls a radio which has nothing new.</summary>
internal struct Repeats
{
    /// <summary>On the recorded flights one range difference in 40 repeats by chance, and none more than four times running.</summary>
    private const int FewestForHold = 8;

    /// <summary>Each anchor must be heard about once a second, so a log that merely polls too often has a new value by then.</summary>
    private const double HoldSeconds = 1.25;

    /// <summary>Without a clock, more copies than polling at 100 Hz makes of packets at 2 Hz.</summary>
    private const int FewestWithoutClock = 64;

    /// <summary>With runs of m repeats on average, one of 8 + 24m has a chance below one in a million, whatever m is.</summary>
    private const int UsualRunsForHold = 24;

    /// <summary>Whether the run has become too long for chance or for polling.</summary>
    public bool IsLong { get; private set; }

    public long Count { get; private set; }

    /// <summary>When the first repeat came.</summary>
    public double? SinceSeconds { get; private set; }

    /// <summary>Counts one more. True, once, when the run has become too long for chance or for polling.</summary>
    /// <param name="seconds">When it came.</param>
    /// <param name="usualRun">How many repeats follow a value on average.</param>
    public bool Add(double? seconds, double usualRun = 0)
    {
        SinceSeconds = Count++ == 0 ? seconds : SinceSeconds;
        bool isLong = seconds - SinceSeconds is { } lasted
            ? lasted >= HoldSeconds && Count >= FewestForHold + (UsualRunsForHold * usualRun)
            : Count >= FewestWithoutClock;
        bool isNews = isLong && !IsLong;
        IsLong |= isLong;
        return isNews;
    }
}
