namespace PulseFix.Hosts;

/// <summary>
/// Takes rows as many hosts report them, and passes them on in order and on one clock. The <see cref="RowDater"/> times each row by the
/// counters, the <see cref="HostVote"/> sets those times on the hosts' clock, and the <see cref="ReorderBuffer"/> sorts the rows. Until a
/// feed shows a fault, its rows go on at once, with the times that they came with.
/// </summary>
internal sealed class Sequencer : IMeasurementSink
{
    private const double ReviewSeconds = 0.25;

    /// <summary>Groups, lateness and silent nodes are kept for one or two such spans of 30 s.</summary>
    private const int ReviewsForAgeing = 120;

    private readonly Site site;
    private readonly int mostNodes;
    private readonly RowStore store = new();
    private readonly ReorderBuffer buffer;
    private readonly JumpGuard guard;
    private readonly HostMonitor monitor;
    private readonly Listener overflow;
    private FirstRows? first;
    private Roster roster;
    private RowDater dater;
    private HostVote vote;
    private bool isFaulty, hasJumped;
    private double lastHostSeconds = double.NegativeInfinity, reviewedAt;
    private int widestBits;

    /// <param name="site">The anchors and their radios.</param>
    /// <param name="maxAgents">How many agents there may be at once.</param>
    /// <param name="needsAnchorsRows">Whether anchors are expected to listen, so that there will be several listeners.</param>
    /// <param name="notices">Takes the notices.</param>
    /// <param name="next">Gives the stage that takes the rows.</param>
    /// <param name="startOver">Called with the new time when the log's time has run back or stepped.</param>
    public Sequencer(
        Site site, int maxAgents, bool needsAnchorsRows, NoticeBoard notices, Func<IMeasurementSink> next, Action<double> startOver)
    {
        this.site = site;
        mostNodes = (int)Math.Min(site.Anchors.Count + (2L * maxAgents), int.MaxValue);
        first = new();
        overflow = new("", isAgent: false, site.Radio);
        roster = new(site, mostNodes);
        dater = new(site.Radio, roster);
        vote = new(roster);
        monitor = new(site.IndexOf, needsAnchorsRows, notices);
        buffer = new(store, next);
        guard = new(store, buffer, (fromSeconds, row) =>
        {
            monitor.NoteJump(roster, row, fromSeconds);
            startOver(row.Seconds);
            hasJumped = true;
        });
    }

    public long Rows { get; private set; }

    /// <summary>Whether the rows have turned out to be grouped by listener, which explains all else that is amiss.</summary>
    public bool IsGrouped => monitor.HasFoundGroups;

    /// <summary>How many rows were dropped for a time far from that of the rows around.</summary>
    public long WildRows => guard.Dropped;

    /// <summary>How far behind the feed the rows that are still to be passed on may be.</summary>
    public double WaitSeconds =>
        first is { Rows.Count: > 0 } ? Lateness.ProofSeconds : guard.IsHolding ? Lateness.MostSeconds : buffer.WaitSeconds;

    /// <summary>
    /// How a listener's host is doing; null if that is unknown.
    /// </summary>
    public HostState? HostOf(string id) =>
        first is null && roster[id] is { Group.KeepsPace: true } listener
            ? new(listener.HasOffset ? listener.HostOffsetSeconds : null, listener.Delay.Seconds)
            : null;

    public void Push(in Reception reception)
    {
        int bits = reception.RxBits ?? site.Radio.CounterBits;
        widestBits = Math.Max(widestBits, bits);
        double hostSeconds = reception.TimeSeconds ?? double.NaN;
        var listener = roster.Hear(reception.RxId);
        var (seconds, evidence) = listener is null ? (hostSeconds, Evidence.None) : dater.Date(listener, reception);
        Add(new(store.Put(reception), listener ?? overflow, seconds, evidence, hostSeconds, IsRelayed: bits < widestBits));
    }

    public void Push(in RangeDifference difference) =>
        AddByHost(store.Put(difference), difference.Agent, (difference.AnchorA, difference.AnchorB), difference.TimeSeconds);

    public void Push(in TwoWayRange range) => AddByHost(store.Put(range), range.Agent, (range.Anchor, null), range.TimeSeconds);

    /// <summary>Passes on the rows that have waited long enough by this time on the clock of the fixes.</summary>
    public void AdvanceTo(double seconds)
    {
        if (first is { Rows: [.., var last] } && seconds - last.HostSeconds > Lateness.ProofSeconds && !isFaulty)
        {
            Start();
        }

        buffer.PassUntil(seconds - buffer.WaitSeconds);
    }

    public void Complete()
    {
        Start();
        guard.Complete();
        buffer.PassUntil(double.PositiveInfinity);
    }

    private void AddByHost(int slot, string agent, (string, string?) link, double loggedSeconds)
    {
        var listener = roster.Hear(agent);
        if ((listener is null ? loggedSeconds : listener.Pace.Refine(loggedSeconds, link)) is not { } hostSeconds)
        {
            store.Take(slot, seconds: null, sink: null);
            return;
        }

        double seconds = listener is null ? hostSeconds : dater.Date(listener, hostSeconds);
        Add(new(slot, listener ?? overflow, seconds, Evidence.Host, hostSeconds, IsRelayed: false));
    }

    private void Add(in Ticket dated)
    {
        var listener = dated.Listener;
        bool isInTurn = dated.OwnSeconds >= listener.LastSeconds - Lateness.LeastSeconds;
        var row = dated with { MayTrail = listener.IsAgent && isInTurn && !double.IsNaN(dated.HostSeconds) };
        listener.LastSeconds = row.IsRelayed ? listener.LastSeconds : row.OwnSeconds;
        Rows++;
        isFaulty = isFaulty || ShowsFault(row);
        if (first is not null)
        {
            if (first.Add(row, isFaulty))
            {
                Start();
            }

            return;
        }

        Send(row);
        if (hasJumped)
        {
            Forget();
        }
        else if (Math.Abs(buffer.NewestSeconds - reviewedAt) >= ReviewSeconds && double.IsFinite(buffer.NewestSeconds))
        {
            Review();
        }
    }

    /// <summary>Whether a row is out of order by the counters or by the hosts, or its host is far from the counters.</summary>
    private bool ShowsFault(in Ticket row)
    {
        if (row.IsRelayed)
        {
            return false;
        }

        double seconds = row.OwnSeconds + row.Listener.Shift;
        bool isOff = Math.Abs(row.HostSeconds - seconds) > HostTimes.HarmlessSeconds;
        double slack = row.MayTrail && !isOff ? Lateness.TrailSeconds : Lateness.LeastSeconds;
        bool runsBack = row.HostSeconds < lastHostSeconds - slack;
        bool isLate = seconds < row.Listener.Group.NewestSeconds - slack;
        lastHostSeconds = row.HostSeconds;
        return row.Evidence switch
        {
            Evidence.Host => runsBack,
            Evidence.CounterAndHost => isLate || runsBack,
            Evidence.TwoCounters => isLate || runsBack || Math.Abs(row.HostSeconds - seconds) > Lateness.AllowedSeconds,
            Evidence.Counter => first is not null && (runsBack || Math.Abs(row.HostSeconds - seconds) > Lateness.AllowedSeconds),
            _ => false,
        };
    }

    private void Start()
    {
        if (first is not { Rows: [_, ..] rows })
        {
            return;
        }

        first = null;
        Vote();
        buffer.IsPaused = isFaulty;
        rows.ForEach(row => Send(row));
        buffer.IsPaused = false;
        buffer.PassUntil(buffer.NewestSeconds - buffer.WaitSeconds);
        reviewedAt = buffer.NewestSeconds;
    }

    private void Send(in Ticket row)
    {
        var listener = row.Listener;
        bool isDated = (isFaulty || row.Evidence == Evidence.Host) && listener.Group.KeepsPace;
        double seconds = row.OwnSeconds + listener.Shift;
        if (!double.IsNaN(row.HostSeconds))
        {
            guard.Add(row with { Seconds = isDated ? seconds : row.HostSeconds, Shift = listener.Shift });
            return;
        }

        // A row without a time keeps its place, unless the counters show that it has another.
        bool isPlaced = isDated ? row.Evidence > Evidence.None : row.Evidence == Evidence.TwoCounters && seconds > buffer.NewestSeconds;
        buffer.Add(row with { Seconds = isPlaced ? seconds : buffer.NewestSeconds, Shift = listener.Shift });
    }

    private void Review()
    {
        reviewedAt = buffer.NewestSeconds;
        Vote();
        monitor.Review(roster, buffer, Rows);
        if (roster.Listeners.Any(listener => listener.HasLostWraps))
        {
            monitor.NoteLostWraps();
            Forget();
        }
        else if (roster.Reviews % ReviewsForAgeing == 0)
        {
            roster.Regroup(roster.Reviews - ReviewsForAgeing);
            buffer.Age();
        }
    }

    private void Vote()
    {
        vote.Review();
        buffer.HasWitnesses = vote.Voters > 1;
        foreach (var listener in roster.Listeners)
        {
            var host = listener.Host;
            isFaulty |= host.IsMeasured && listener.Group.KeepsPace
                && (host.IsCoarse || Math.Abs(host.MeanOffset - listener.Shift) > HostTimes.HarmlessSeconds);
        }
    }

    /// <summary>Starts from nothing, since what follows a jump may be another log, and miscounted wraps never right themselves.</summary>
    private void Forget()
    {
        roster = new(site, mostNodes);
        dater = new(site.Radio, roster);
        vote = new(roster);
        hasJumped = false;
        first = new();
        isFaulty = false;
    }
}
