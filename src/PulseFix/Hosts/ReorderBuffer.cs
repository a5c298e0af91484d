namespace PulseFix.Hosts;

/// <summary>
/// Puts rows in the order of their times, as a jitter buffer does. Each row waits until the newest is ahead of it by as much as rows have
/// lately been late. While they come in order, or only agents trail a little, that is nothing, and they go straight through.
/// </summary>
internal sealed class ReorderBuffer(RowStore store, Func<IMeasurementSink> next)
{
    /// <summary>Bounds what a feed can pile up while its time stands still: two seconds of a site of 1,000 anchors.</summary>
    public const int MostRows = 1 << 18;

    /// <summary>The next late row may be a little later than the last.</summary>
    private const double WaitMargin = 1.1;

    /// <summary>One listener alone moves the time on by this much at least, or by this many of the feed's longer steps.</summary>
    private const double LeastReachSeconds = 0.1;
    private const double ReachSteps = 4;

    /// <summary>A row that was dated before its listener's time moved by more than this was dated wrongly.</summary>
    private const double MostShiftSeconds = 0.1;

    private readonly PriorityQueue<Ticket, Turn> waiting = new();
    private Lateness lateness;
    private double passedSeconds = double.NegativeInfinity, longStep = Lateness.MostSeconds;
    private (Listener? Listener, double Seconds) ahead;
    private long serial;

    /// <summary>The time that the feed has reached.</summary>
    public double NewestSeconds { get; private set; } = double.NegativeInfinity;

    public double WaitSeconds { get; private set; }

    /// <summary>While this is set, rows only gather, and the wait is learned from them.</summary>
    public bool IsPaused { get; set; }

    /// <summary>Whether several listeners are heard, so that one which runs ahead need not be followed.</summary>
    public bool HasWitnesses { get; set; }

    /// <summary>How many rows came in time to be used, but after a newer one.</summary>
    public long LateRows { get; private set; }

    public void Add(in Ticket row)
    {
        double lateSeconds = NewestSeconds - row.Seconds;
        if (lateSeconds < 0)
        {
            Follow(row);
        }
        else if (row.MayTrail && lateSeconds <= Lateness.TrailSeconds)
        {
            row.Listener.Delay.Add(row.IsRelayed || row.Evidence < Evidence.Host ? 0 : lateSeconds);
        }
        else if (lateSeconds > Lateness.LeastSeconds && !row.IsRelayed)
        {
            Learn(row, lateSeconds);
            if (row.Seconds < passedSeconds - Lateness.LeastSeconds)
            {
                store.Take(row.Slot, row.Seconds, sink: null);
                return;
            }
        }

        if (waiting.Count == 0 && !IsPaused && row.Seconds <= NewestSeconds - WaitSeconds)
        {
            Pass(row);
            return;
        }

        waiting.Enqueue(row, new(row.Seconds, serial++));
        PassUntil(IsPaused ? double.NegativeInfinity : NewestSeconds - WaitSeconds);
    }

    /// <summary>Passes on the rows up to this time.</summary>
    public void PassUntil(double seconds)
    {
        while (waiting.TryPeek(out _, out var turn) && (turn.Seconds <= seconds || waiting.Count > MostRows))
        {
            var row = waiting.Dequeue();
            if (Math.Abs(row.Listener.Shift - row.Shift) > MostShiftSeconds)
            {
                store.Take(row.Slot, row.Seconds, sink: null);
            }
            else
            {
                Pass(row);
            }
        }
    }

    /// <summary>Passes on all rows, and takes the next as the first.</summary>
    public void Restart()
    {
        PassUntil(double.PositiveInfinity);
        NewestSeconds = double.NegativeInfinity;
        passedSeconds = double.NegativeInfinity;
    }

    /// <summary>Forgets the lateness and the steps from before the last call.</summary>
    public void Age()
    {
        lateness.Age();
        WaitSeconds = Math.Min(WaitMargin * lateness.Seconds, Lateness.MostSeconds);
    }

    /// <summary>A long step that rests on one clock may be that clock's own. It counts once a second listener has made it too.</summary>
    private void Follow(in Ticket row)
    {
        double step = row.Seconds - NewestSeconds, seconds = row.Seconds;
        if (HasWitnesses && row.Evidence < Evidence.TwoCounters && step > Math.Max(LeastReachSeconds, ReachSteps * longStep))
        {
            if (ahead.Listener is null)
            {
                ahead = (row.Listener, row.Seconds);
                return;
            }

            if (ahead.Listener == row.Listener && row.Seconds - ahead.Seconds < Lateness.MostSeconds)
            {
                return;
            }

            seconds = ahead.Listener == row.Listener ? seconds : Math.Min(seconds, ahead.Seconds);
        }

        // A long step is forgotten over about a second.
        step = Math.Min(seconds - NewestSeconds, Lateness.MostSeconds);
        longStep = Math.Max(double.IsFinite(NewestSeconds) ? step : 0, longStep * (1 - step));
        NewestSeconds = seconds;
        ahead = default;
    }

    private void Learn(in Ticket row, double lateSeconds)
    {
        if (row.Evidence < Evidence.Host)
        {
            return;
        }

        row.Listener.Delay.Add(lateSeconds);
        if (lateSeconds > Lateness.MostSeconds)
        {
            row.Listener.RowsTooLate++;
            return;
        }

        LateRows++;
        lateness.Add(lateSeconds);
        WaitSeconds = Math.Min(WaitMargin * lateness.Seconds, Lateness.MostSeconds);
    }

    private void Pass(in Ticket row)
    {
        passedSeconds = Math.Max(passedSeconds, row.Seconds);
        store.Take(row.Slot, row.Seconds, next());
    }

    /// <summary>Rows of one time keep the order in which they came.</summary>
    private readonly record struct Turn(double Seconds, long Serial) : IComparable<Turn>
    {
        public int CompareTo(Turn other) => Seconds < other.Seconds ? -1 : Seconds > other.Seconds ? 1 : Serial.CompareTo(other.Serial);
    }
}
