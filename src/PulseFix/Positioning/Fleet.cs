using PulseFix.Clocks;
using PulseFix.Positioning.Monitoring;
using PulseFix.Positioning.Tracking;

namespace PulseFix.Positioning;

/// <summary>Routes rows whose times are believed to the clocks and the agents, and keeps time for agents that fall silent.</summary>
internal sealed class Fleet : IMeasurementSink
{
    /// <summary>How often silent agents and the anchors are attended to.</summary>
    private const double StepSeconds = 0.05;

    /// <summary>An agent's rows may trail those of others by this much, so its fixes wait that long for them.</summary>
    private const double TrailSeconds = 0.25;

    /// <summary>Lets the last fix of a log fall on its last row.</summary>
    private const double EndSeconds = 1e-6;

    private readonly Site site;
    private readonly LocatorOptions options;
    private readonly SkippedRows skipped;
    private readonly AgentRoster agents;
    private readonly Synchronizer clocks;
    private readonly StrangerCensus strangers = new();
    private double steppedAt = double.NaN;
    private bool hasHostTime;
    private int unknownIdsNoted;

    public Fleet(Site site, LocatorOptions options, NoticeBoard notices, SkippedRows skipped, Action<Fix> emit)
    {
        this.site = site;
        this.options = options;
        this.skipped = skipped;
        clocks = new(site, options.Synchronized, options.Uplink);
        Monitor = new(site, options.Tracking, clocks, notices);
        agents = new(new(AssumedSpace.For(site, options.HeightMetres), options, Monitor, emit), notices, skipped);
    }

    public SiteMonitor Monitor { get; }

    /// <summary>The latest time of any row, on the log's clock.</summary>
    public double NowSeconds { get; private set; } = double.NegativeInfinity;

    public bool HasHadAgent => agents.HasHadAgent;

    public void Push(in Reception reception)
    {
        int sender = site.IndexOf(reception.TxId), listener = site.IndexOf(reception.RxId);
        if (reception.PhaseRadians is not null)
        {
            Monitor.Phase.Hear(reception);
        }

        if (options.Uplink)
        {
            PushUplink(reception, sender, listener);
        }
        else
        {
            PushDownlink(reception, sender, listener);
        }
    }

    public void Push(in RangeDifference difference)
    {
        int a = site.IndexOf(difference.AnchorA), b = site.IndexOf(difference.AnchorB);
        if (a < 0 || b < 0)
        {
            Monitor.Audit.Ids.HearUnknown(a < 0 ? difference.AnchorA : difference.AnchorB);
            return;
        }

        hasHostTime = true;
        Advance(difference.TimeSeconds);
        Monitor.Hear(a, difference.TimeSeconds);
        Monitor.Hear(b, difference.TimeSeconds);
        if (Find(difference.Agent, difference.TimeSeconds) is { } agent)
        {
            agent.Hear(difference.TimeSeconds);
            if (agent.Admits(difference, a, b))
            {
                agent.Push(difference, a, b);
            }
        }
    }

    public void Push(in TwoWayRange range)
    {
        int anchor = site.IndexOf(range.Anchor);
        if (anchor < 0)
        {
            Monitor.Audit.Ids.HearUnknown(range.Anchor);
            return;
        }

        hasHostTime = true;
        Advance(range.TimeSeconds);
        Monitor.Hear(anchor, range.TimeSeconds);

        // A range between two anchors is for a survey, and says nothing of any agent.
        if (site.IndexOf(range.Agent) < 0 && Find(range.Agent, range.TimeSeconds) is { } agent)
        {
            agent.Hear(range.TimeSeconds);
            agent.Push(range, anchor);
        }
    }

    /// <summary>Gives the fixes that no row up to this time could still change.</summary>
    public void EmitFor(double logSeconds)
    {
        clocks.CloseTagPackets(logSeconds);
        foreach (var agent in agents.All)
        {
            agent.EmitBefore(logSeconds - TrailSeconds);
        }
    }

    public Fix FixNow(string id)
    {
        clocks.Flush();
        double seconds = double.IsFinite(NowSeconds) ? NowSeconds : 0;
        return agents[id]?.FixAt(seconds) ?? Fix.None(seconds, id, 0);
    }

    public void Complete()
    {
        clocks.Flush();
        foreach (var agent in agents.All)
        {
            agent.EmitBefore(NowSeconds + EndSeconds);
            agent.Complete();
        }

        Monitor.Review(isFinal: true);
        NoteUnknownIds(double.PositiveInfinity);
    }

    private void PushDownlink(in Reception reception, int sender, int listener)
    {
        if (listener < 0)
        {
            strangers.HearListening(reception.RxId);
        }

        if (sender < 0)
        {
            Monitor.Audit.Ids.HearUnknown(reception.TxId);

            // A feed of nothing but tags must get its hint too, so their rows keep the time.
            if (strangers.HearSending(reception.TxId, listener, reception.TimeSeconds ?? clocks.NowSeconds) && !HasHadAgent)
            {
                Monitor.HearListener(listener, AdvanceToRow(reception));
            }

            return;
        }

        double seconds = AdvanceToRow(reception);
        Monitor.Hear(sender, seconds);
        var agent = listener < 0 ? Find(reception.RxId, seconds) : null;
        agent?.Hear(seconds);
        if (listener >= 0 || agent is not null)
        {
            clocks.Push(reception, sender, listener, agent?.Radio);
        }
    }

    private void PushUplink(in Reception reception, int sender, int listener)
    {
        if (listener < 0)
        {
            if (agents[reception.RxId] is null)
            {
                Monitor.Audit.Ids.HearUnknown(reception.RxId);
                strangers.AwaitSending(reception.RxId, reception.TimeSeconds ?? clocks.NowSeconds);
            }

            return;
        }

        double seconds = AdvanceToRow(reception);
        Monitor.Hear(listener, seconds);
        if (sender >= 0)
        {
            Monitor.Hear(sender, seconds);
            clocks.Push(reception, sender, listener, null);
        }
        else if (Find(reception.TxId, seconds) is { } tag)
        {
            tag.Hear(seconds);
            clocks.PushFromTag(reception, listener, tag.Radio);
        }
    }

    /// <summary>Moves on to a reception's time on the log's clock, and returns that.</summary>
    private double AdvanceToRow(in Reception reception)
    {
        if (reception.TimeSeconds is { } logged)
        {
            hasHostTime = true;
            clocks.FlushBefore(logged);
        }

        double seconds = reception.TimeSeconds ?? clocks.NowSeconds;
        Advance(seconds);
        return seconds;
    }

    private Agent? Find(string id, double seconds) => agents.Find(id, seconds, hasHostTime);

    private void Advance(double seconds)
    {
        NowSeconds = Math.Max(NowSeconds, seconds);
        steppedAt = double.IsNaN(steppedAt) ? seconds : steppedAt;
        if (NowSeconds - steppedAt < StepSeconds)
        {
            return;
        }

        EmitFor(NowSeconds);
        agents.Expire(NowSeconds, options.IdleSeconds + TrailSeconds);
        Monitor.Step(NowSeconds, NowSeconds - steppedAt, agents.All.Count);
        NoteUnknownIds(NowSeconds);
        skipped.ReportUrgent();
        steppedAt = NowSeconds;
    }

    /// <summary>Ids that are not in the site get a notice of their own, unless a shift of all ids explains them.</summary>
    private void NoteUnknownIds(double logSeconds)
    {
        var unknown = Monitor.Audit.Ids.Unknown;
        for (; unknownIdsNoted < unknown.Count && !Monitor.Audit.ExplainsIds; unknownIdsNoted++)
        {
            string id = unknown[unknownIdsNoted];
            if (strangers.IsUndecided(id, logSeconds))
            {
                return;
            }

            if (!options.Uplink && strangers.IsLikeTag(id))
            {
                skipped.NoteTag(id);
            }
            else if (!options.Uplink || agents[id] is null)
            {
                skipped.NoteUnknown(id);
            }
        }
    }
}
