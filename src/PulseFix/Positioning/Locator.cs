using PulseFix.Hosts;
using PulseFix.Positioning.Monitoring;

namespace PulseFix.Positioning;

/// <summary>
/// Turns receptions, range differences or ranges into fixes, for any number of agents. Push rows in the order in which they came: they may
/// be half a second late, and from hosts whose clocks disagree. Fixes and notices are raised from inside the call that brings them about.
/// They depend on the sequence of rows alone. It is not thread-safe.
/// </summary>
/// <example>
/// <code>
/// var locator = new Locator(site, new LocatorOptions { HeightMetres = 1 });
/// locator.FixReady += fix => Console.WriteLine($"{fix.Agent}: {fix.Position}");
/// locator.Push(new Reception("A1", "tag", rxTicks) { TxTicks = txTicks });
/// locator.Complete();
/// </code>
/// </example>
public sealed class Locator : IMeasurementSink
{
    /// <summary>Past this, in seconds or metres, a double no longer resolves a step between fixes, or a centimetre.</summary>
    private const double LargestValue = 1e11;

    private readonly Site site;
    private readonly LocatorOptions options;
    private readonly NoticeBoard notices;
    private readonly SkippedRows skipped;
    private readonly Sequencer sequencer;
    private Fleet fleet;
    private double advancedTo = double.NegativeInfinity;
    private bool completed;

    /// <summary>Makes a locator for a site.</summary>
    /// <exception cref="InputException">An option is impossible, or the site's anchors are too few or all in one place.</exception>
    public Locator(Site site, LocatorOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(site);
        this.site = site;
        this.options = options ?? new();
        this.options.Validate(site);
        InputException.Require(
            site.Anchors.Any(anchor => anchor.Position != site.Anchors[0].Position),
            $"all anchors have the same position, {site.Anchors[0].Position}, so it is probably unset; give each its own");
        notices = new(site, Raise);
        skipped = new(notices, this.options.MaxAgents, this.options.Synchronized && !this.options.Uplink, () => NowSeconds);
        fleet = NewFleet();
        sequencer = new(site, this.options.MaxAgents, this.options.AnchorsListen, notices, () => fleet, StartOver);
    }

    /// <summary>Raised for each agent at each step of the rate, in order of time for that agent.</summary>
    public event Action<Fix>? FixReady;

    /// <summary>Raised for faults of the anchors, the site or the rows. Their number is bounded.</summary>
    public event Action<Notice>? NoticeRaised;

    /// <summary>Raised each time that the rows' time has moved on by a step of some 50 ms.</summary>
    internal event Action? Stepped;

    /// <summary>Whether the rows come from one front end whose times are beyond doubt, so that none is held back or timed anew.</summary>
    internal bool HasSureTimes { get; init; }

    /// <summary>The time of the newest row that has counted, on the log's clock; minus infinity before the first.</summary>
    internal double NowSeconds => fleet.NowSeconds;

    /// <inheritdoc cref="NoticeBoard.OriginSeconds"/>
    internal double OriginSeconds => notices.OriginSeconds;

    private IMeasurementSink Input => HasSureTimes ? fleet : sequencer;

    /// <summary>Takes one reception. One that cannot be used is counted, and reported by <see cref="Complete"/>.</summary>
    public void Push(in Reception reception)
    {
        ThrowIfCompleted();
        if (Fault(reception) is { } reason)
        {
            skipped.Count(reason);
        }
        else
        {
            Input.Push(reception);
        }
    }

    /// <summary>Takes one range difference. One that cannot be used is counted, and reported by <see cref="Complete"/>.</summary>
    public void Push(in RangeDifference difference)
    {
        ThrowIfCompleted();
        if (difference is not { Agent: not null, AnchorA: not null, AnchorB: not null, Confidence: null or > 0 }
            || difference.AnchorA == difference.AnchorB || !IsSane(difference.TimeSeconds) || !IsSane(difference.Metres))
        {
            skipped.Count(SkipReason.BadValue);
        }
        else
        {
            Input.Push(difference);
        }
    }

    /// <summary>Takes one two-way range. One that cannot be used is counted, and reported by <see cref="Complete"/>.</summary>
    public void Push(in TwoWayRange range)
    {
        ThrowIfCompleted();
        if (range is not { Agent: not null, Anchor: not null, Confidence: null or > 0 }
            || range.Agent == range.Anchor || !IsSane(range.TimeSeconds) || !IsSane(range.Metres))
        {
            skipped.Count(SkipReason.BadValue);
        }
        else
        {
            Input.Push(range);
        }
    }

    /// <summary>
    /// Says that the clock of the fixes has reached this time, so that a feed which falls silent still yields its coasting and empty fixes.
    /// They come a quarter of a second late, to leave time for rows. It changes no fix unless rows then turn up that are older than that.
    /// </summary>
    public void AdvanceTo(double timeSeconds)
    {
        ThrowIfCompleted();
        if (IsSane(timeSeconds))
        {
            sequencer.AdvanceTo(timeSeconds);
            advancedTo = timeSeconds + notices.OriginSeconds - sequencer.WaitSeconds;
            fleet.EmitFor(advancedTo);
        }
    }

    /// <summary>Ends the log: raises the last fixes, and the notices that take all of it to tell.</summary>
    public void Complete()
    {
        if (completed)
        {
            return;
        }

        completed = true;
        sequencer.Complete();
        fleet.Complete();
        skipped.ReportAll(sequencer.WildRows, sequencer.Rows);
        if (!fleet.HasHadAgent && !skipped.HasTags)
        {
            string whom = options.Agent is { } id ? $"the agent '{id}'"
                : options.Uplink ? "a tag, which is any sender that is no anchor of the site; if the agents listen, drop --uplink"
                : "an agent, which is any listener that is no anchor of the site";
            notices.Finding("no_agent", $"no usable row is from {whom}");
        }
    }

    /// <summary>The state of each anchor now, in the site's order.</summary>
    public IReadOnlyList<AnchorHealth> GetAnchorHealth() =>
        [.. fleet.Monitor.Describe(Math.Max(fleet.NowSeconds, advancedTo)).Select(WithHost)];

    /// <summary>Joins the notices of a run, its own and any others, into one finding for each fault.</summary>
    internal List<TimedFinding> FindingsOf(IEnumerable<Notice> told) => notices.Faults.Join(told, NowSeconds, OriginSeconds);

    /// <inheritdoc cref="Sequencer.HostOf"/>
    internal HostState? HostOf(string listener) => sequencer.HostOf(listener);

    /// <summary>An agent's fix at the time of the newest row, from all the rows so far. It needs <see cref="HasSureTimes"/>.</summary>
    internal Fix FixNow(string agent) => fleet.FixNow(agent);

    private static bool IsSane(double value) => Math.Abs(value) < LargestValue;

    private static bool IsWidth(int? bits) => bits is null or (>= 16 and <= 63);

    private SkipReason? Fault(in Reception row)
    {
        if (row is not { TxId: not null, RxId: not null, Confidence: null or > 0 } || row.TxId == row.RxId
            || !IsSane(row.TimeSeconds ?? 0) || !IsWidth(row.RxBits) || !IsWidth(row.TxBits))
        {
            return SkipReason.BadValue;
        }

        // A tag needs none, and one that comes without --uplink must get as far as the hint.
        bool needsTxStamp = row.Packet is null || (options is { Synchronized: true, Uplink: false } && site.IndexOf(row.TxId) >= 0);
        return row.RxTicks == 0 || (needsTxStamp && row.TxTicks == 0) ? SkipReason.ZeroStamp
            : needsTxStamp && row.TxTicks is null ? SkipReason.NoPacketIdentity
            : null;
    }

    /// <summary>Rows that are grouped by listener leave anchors unheard and clocks untied, through no fault of theirs.</summary>
    private void Raise(Notice notice)
    {
        if (!sequencer.IsGrouped || notice.Code is not ("anchor_unheard" or "clocks_untied" or "stamps_refused" or "no_agent"))
        {
            NoticeRaised?.Invoke(notice);
        }
    }

    private AnchorHealth WithHost(AnchorHealth health) =>
        HostOf(health.Id) is var (offset, delay) ? health with { HostOffsetSeconds = offset, HostDelaySeconds = delay } : health;

    private Fleet NewFleet() =>
        new(site, options, notices, skipped, fix => FixReady?.Invoke(fix)) { Monitor = { Stepped = () => Stepped?.Invoke() } };

    private void StartOver(double seconds)
    {
        fleet.Complete();
        notices.Faults.EndAll(fleet.NowSeconds);
        fleet = NewFleet();
        advancedTo = seconds;
    }

    private void ThrowIfCompleted()
    {
        if (completed)
        {
            throw new InvalidOperationException("The locator has been completed.");
        }
    }
}
