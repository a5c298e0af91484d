namespace PulseFix;

/// <summary>When one fault held during a run, on the log's clock, in bounded memory.</summary>
internal sealed class FaultRecord
{
    private const int MostPeriods = 64;

    /// <summary>One round at the slowest rate that can be tracked. A fault that pauses for no longer has not ended.</summary>
    private const double PauseSeconds = 1;

    private readonly List<Period> periods = [];
    private int count;
    private bool isOpen;

    /// <summary>The words that hold for the run so far, if they are not those of its first notice.</summary>
    public Notice? Summary { get; set; }

    /// <inheritdoc cref="TimedFinding.Metres"/>
    public double? Metres { get; set; }

    /// <inheritdoc cref="TimedFinding.Share"/>
    public double Share { get; set; } = 1;

    /// <summary>How long it has been seen to hold, in all.</summary>
    public double Seconds { get; private set; }

    /// <summary>Whether other findings have since told it better.</summary>
    public bool IsSuperseded { get; set; }

    /// <summary>Notes that it held from one time to another. That may overlap the latest period.</summary>
    public void Add(double fromSeconds, double toSeconds)
    {
        toSeconds = Math.Max(fromSeconds, toSeconds);
        if (periods is [.., var last] && toSeconds >= last.FromSeconds && (isOpen || fromSeconds <= last.ToSeconds + PauseSeconds))
        {
            Seconds += Math.Max(0, toSeconds - last.ToSeconds);
            periods[^1] = last with { ToSeconds = Math.Max(last.ToSeconds, toSeconds) };
            return;
        }

        if (periods.Count == MostPeriods)
        {
            JoinNearest();
        }

        periods.Add(new(fromSeconds, toSeconds));
        Seconds += toSeconds - fromSeconds;
        count++;
    }

    /// <summary>Notes that it holds from this time until <see cref="End"/>.</summary>
    public void Begin(double fromSeconds)
    {
        Add(fromSeconds, fromSeconds);
        isOpen = true;
    }

    public void End(double toSeconds)
    {
        if (isOpen)
        {
            Add(periods[^1].FromSeconds, toSeconds);
            isOpen = false;
        }
    }

    /// <summary>Notes whether it holds from this time on.</summary>
    public void Set(bool holds, double fromSeconds)
    {
        if (holds)
        {
            Begin(fromSeconds);
        }
        else
        {
            End(fromSeconds);
        }
    }

    /// <param name="first">Its first notice.</param>
    /// <param name="endSeconds">When the run ended.</param>
    /// <param name="originSeconds">The time that fixes call zero.</param>
    public TimedFinding ToFinding(Notice first, double endSeconds, double originSeconds)
    {
        var finding = new TimedFinding(Summary ?? first) { Metres = Metres, Share = Share };
        if (periods is not [.., var last])
        {
            return finding;
        }

        double sinceLast = isOpen ? Math.Max(0, endSeconds - last.ToSeconds) : 0;
        Period[] all = [.. periods[..^1], last with { ToSeconds = last.ToSeconds + sinceLast }];
        return finding with
        {
            Periods = [.. all.Select(each => new Period(each.FromSeconds - originSeconds, each.ToSeconds - originSeconds))],
            Count = count,
            Seconds = Seconds + sinceLast,
            HeldAtEnd = isOpen || (last.Seconds > 0 && Math.Abs(endSeconds - last.ToSeconds) <= PauseSeconds),
        };
    }

    private void JoinNearest()
    {
        int later = Enumerable.Range(1, periods.Count - 1).MinBy(i => Math.Abs(periods[i].FromSeconds - periods[i - 1].ToSeconds));
        var (a, b) = (periods[later - 1], periods[later]);
        periods[later - 1] = new(Math.Min(a.FromSeconds, b.FromSeconds), Math.Max(a.ToSeconds, b.ToSeconds));
        periods.RemoveAt(later);
    }
}
