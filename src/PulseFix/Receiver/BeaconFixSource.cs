using PulseFix.Positioning;
using PulseFix.Waveform;

namespace PulseFix.Receiver;

/// <summary>
/// Turns beacons into the receptions that a radio would log, and has a <see cref="Locator"/> track the clocks and the agent. What the
/// anchors heard of one round is relayed by the next, so a round's fix waits for that one, which halves its error.
/// </summary>
internal sealed class BeaconFixSource : IFixSource
{
    /// <summary>A first path that is timed this well is beyond doubt, as the anchors' own stamps are no better.</summary>
    private const double SureMetres = 0.03;

    /// <summary>A relayed stamp this close to a round is of that round. An agent does not move in this time.</summary>
    private const double RoundSeconds = 1e-3;

    /// <summary>It takes about this many rounds to relay enough stamps for the clocks' offsets and drifts, and to start a track.</summary>
    private const int RoundsToFirstFix = 5;

    private readonly Site site;
    private readonly BeaconCodec codec;
    private readonly Locator locator;
    private readonly string agent;
    private readonly long tickMask;
    private readonly Action<Notice> onNotice;
    private double? waitingSeconds;
    private long rounds;
    private bool hasPosition;

    public BeaconFixSource(Site site, ReceiverOptions options, Action<Notice> onNotice)
    {
        this.site = site;
        this.onNotice = onNotice;
        codec = new(site);
        agent = options.Agent;
        tickMask = (long)((1UL << site.Radio.CounterBits) - 1);
        locator = new(site, new() { HeightMetres = options.HeightMetres, Agent = agent }) { HasSureTimes = true };
        locator.NoticeRaised += Relay;
    }

    public IReadOnlyList<Fix> Locate(IReadOnlyList<Frame> round)
    {
        List<Reception> relayed = [], own = [];
        foreach (var frame in round)
        {
            if (codec.Decode(frame.Bits) is { } beacon && beacon.Sender == site.IndexOf(frame.Anchor))
            {
                relayed.AddRange(beacon.Heard.Select(heard => Relayed(frame, beacon, heard)));
                own.Add(Own(frame, beacon));
            }
        }

        var isOfLastRound = relayed.ToLookup(row => row.TimeSeconds < waitingSeconds + RoundSeconds);
        Push(isOfLastRound[true]);
        var fixes = TakeWaiting();
        Push(isOfLastRound[false].Concat(own));
        rounds += own.Count > 0 ? 1 : 0;
        waitingSeconds = own.Count > 0 ? own[0].TimeSeconds : null;
        return own.Count > 0 ? fixes : [.. fixes, Fix.None(round[0].ArrivalSeconds, agent, anchorCount: 0)];
    }

    public IReadOnlyList<Fix> Complete()
    {
        var fixes = TakeWaiting();
        locator.Complete();
        if (!hasPosition && rounds < RoundsToFirstFix)
        {
            onNotice(ReceiverNotices.TooFewBursts(rounds, RoundsToFirstFix));
        }

        return fixes;
    }

    private Fix[] TakeWaiting()
    {
        if (waitingSeconds is not { } seconds)
        {
            return [];
        }

        var fix = locator.FixNow(agent) with { TimeSeconds = seconds };
        hasPosition |= fix.Position is not null;
        return [fix];
    }

    /// <summary>The locator's advice on untied clocks is meant for logs, and a capture that is too short has a notice of its own.</summary>
    private void Relay(Notice notice)
    {
        if (notice.Code != "clocks_untied")
        {
            onNotice(notice);
        }
        else if (rounds >= RoundsToFirstFix)
        {
            onNotice(notice with { Message = "no beacon reports having heard another anchor, so the anchors' clocks cannot be tied" });
        }
    }

    private void Push(IEnumerable<Reception> rows)
    {
        foreach (var row in rows)
        {
            locator.Push(row);
        }
    }

    private Reception Relayed(Frame frame, Beacon beacon, HeardBeacon heard) =>
        new(site.Anchors[heard.Anchor].Id, frame.Anchor, heard.RxTicks)
        {
            Packet = heard.Sequence,
            RxBits = site.Radio.CounterBits,
            TimeSeconds = frame.ArrivalSeconds - (((beacon.TxTicks - heard.RxTicks) & tickMask) / site.Radio.TickRateHz),
        };

    private Reception Own(Frame frame, Beacon beacon) =>
        new(frame.Anchor, agent, (long)Math.Round(frame.ArrivalSeconds * site.Radio.TickRateHz) & tickMask)
        {
            TxTicks = beacon.TxTicks,
            TxBits = site.Radio.CounterBits,
            RxBits = site.Radio.CounterBits,
            Packet = beacon.Sequence,
            TimeSeconds = frame.ArrivalSeconds,
            Confidence = Math.Min(1, Math.Pow(SureMetres / (frame.ArrivalSigmaSeconds * Physics.SpeedOfLight), 2)),
        };
}
