using PulseFix.Rows;

namespace PulseFix.Clocks;

/// <summary>
/// Turns receptions into observations. It gathers the rows of each packet, has the <see cref="Timeline"/> unwrap and check their stamps,
/// feeds the anchors' stamps to the <see cref="ClockNetwork"/>, and delivers the agents' once the packet's other rows have had time to come
/// in. The rows of a tag's packet go the same way, but are gathered by <see cref="TagPackets"/>.
/// </summary>
internal sealed class Synchronizer
{
    /// <summary>Rows this close in time are one burst, and its anchors' rows are used before its agents'.</summary>
    private const double BurstSeconds = 0.005;

    /// <summary>Bounds what a feed can pile up while its time stands still.</summary>
    private const int MostWaiting = 16_384;

    /// <summary>Links that are measured afresh have a steady length after this many rounds: half of the samples that they keep.</summary>
    private const int SettlingRounds = 16;

    private readonly Site site;
    private readonly bool uplink;
    private readonly Timeline timeline;
    private readonly HostClock host;
    private readonly StampReader reader;
    private readonly TxJitter jitter;
    private readonly Counter[] counters;
    private readonly PacketMatcher packets;
    private readonly TagPackets tags;
    private readonly Arrivals arrivals;
    private readonly PacketDating dating;
    private readonly List<Packet> burst = [];
    private long burstTime, lastMisread;
    private int waiting, jitterFindings;
    private bool ignoresJittered;

    /// <param name="site">The anchors and their radios.</param>
    /// <param name="synchronized">Whether all TX stamps are from one counter, which leaves no clocks to track.</param>
    /// <param name="uplink">Whether the agents send. It is then the anchors' RX stamps that may be synchronized.</param>
    public Synchronizer(Site site, bool synchronized, bool uplink = false)
    {
        this.site = site;
        this.uplink = uplink;
        timeline = new(site.Radio, Accept);
        host = new(site.Radio);
        jitter = new(site.Anchors.Count, anchor => Network?.Links.Groups.Of(anchor)?[0] ?? 0);
        Network = synchronized ? null : new(site);

        // A stamp must be borne out by another counter, and a tag has none to offer.
        var shared = synchronized && !uplink ? new Counter() : null;
        counters = [.. site.Anchors.Select(_ => shared ?? new())];
        tags = new(site.Anchors.Count, DeliverFromTag);
        arrivals = new(site, HasUnknownDelay, fault => FaultFound?.Invoke(fault));
        dating = new(site);
        Tally = new(site.Anchors.Count);
        reader = new(site.Radio, counters, fault => FaultFound?.Invoke(fault), Place, StartAfresh);
        packets = new(site.Anchors.Count, timeline, host, reader, tags);
    }

    /// <summary>Raised for stamps that are held, or logged the wrong way.</summary>
    public event Action<RowFault>? FaultFound;

    /// <summary>The anchors' clocks; null if they share one. It is replaced when the stamps turn out to have been misread.</summary>
    public ClockNetwork? Network { get; private set; }

    /// <summary>The time of the latest packet, on the log's clock.</summary>
    public double NowSeconds => host.ToSeconds(timeline.Now);

    /// <summary>It is replaced with the <see cref="Network"/>.</summary>
    public StampTally Tally { get; private set; }

    /// <summary>Whether any row has been from one anchor to another.</summary>
    public bool HasOverheard { get; private set; }

    /// <summary>Whether the stamps are in doubt, or too rough to judge a site by.</summary>
    public bool AreStampsSuspect => reader.AreSuspect || packets.Serial < jitter.InDoubtUntil
        || (jitter.Findings > 0 && !HasOutlivedJitter);

    private bool HasOutlivedJitter =>
        packets.Serial >= lastMisread + (SettlingRounds * counters.Length) && (jitter.IsExplained || ignoresJittered);

    public int Restarts(int anchor) => Network is null ? 0 : counters[anchor].Restarts;

    public long PacketsSent(int anchor) => packets.PacketsSent(anchor);

    /// <summary>Whether an anchor of an uplink sends sync packets with an antenna delay that is neither stated nor measured.</summary>
    public bool HasUnknownDelay(int anchor) =>
        uplink && PacketsSent(anchor) > 0 && site.Anchors[anchor].AntennaDelayMetres is null
        && Network is { } network && network.Links.Delays.SharedBy(anchor) is null;

    /// <summary>Takes a row whose listener is either the anchor <paramref name="listener"/> or <paramref name="agent"/>.</summary>
    public void Push(in Reception row, int sender, int listener, AgentRadio? agent)
    {
        HasOverheard |= agent is null;
        if (agent is not null || Network is not null)
        {
            reader.Push(row, sender, listener, agent);
        }
    }

    /// <summary>Takes an anchor's stamp of a tag's packet. The tag's own stamp serves only to name the packet.</summary>
    public void PushFromTag(in Reception row, int listener, AgentRadio tag) =>
        reader.Push(row with { Packet = row.Packet ?? row.TxTicks, TxTicks = null }, Packet.FromTag, listener, tag);

    private void Place(in Reception row, int sender, int listener, AgentRadio? agent)
    {
        if (jitter.Findings != jitterFindings)
        {
            AllowForJitter();
        }

        var (arrival, departure) = (reader.Arrival(row, isAgent: listener < 0), reader.Departure(row));
        var stamp = new Stamp(listener < 0 ? agent!.Counter : counters[listener], arrival.Ticks, arrival.Bits)
        {
            Anchor = listener,
            Agent = listener < 0 ? agent : null,
            Confidence = Math.Min(row.Confidence ?? 1, 1),
            FirstPathDbm = row.FirstPathDbm,
            TotalDbm = row.TotalDbm,
            FlightTicks = row.FlightTicks,
            Carrier = Carrier.Of(row),
            IsDisplaced = row.IsDisplaced,
        };
        long? txTicks = departure.Ticks == 0 ? null : departure.Ticks;
        var packet = sender == Packet.FromTag
            ? packets.MatchFromTag(row, agent!.Tag!, stamp)
            : packets.Match(row, sender, txTicks, stamp);
        if (packet is null)
        {
            return;
        }

        long before = timeline.Now;
        Tally.Offer(listener);
        Offer(packet, stamp, packet.RawTxTicks is null ? txTicks : null, departure.Bits);
        if (row.TimeSeconds is { } seconds && packet.IsConfirmed && (timeline.Now != before || !host.IsTied))
        {
            host.Follow(packet.Time, seconds);
        }

        CloseTagPackets(row.TimeSeconds ?? NowSeconds);
    }

    /// <summary>Delivers the waiting observations if their burst is over by this time on the host's clock.</summary>
    public void FlushBefore(double seconds)
    {
        if (burst.Count > 0 && seconds - host.ToSeconds(burstTime) > BurstSeconds)
        {
            DeliverBurst();
        }

        CloseTagPackets(seconds);
    }

    /// <summary>Delivers the tags' packets that have waited long enough by this time on the log's clock.</summary>
    public void CloseTagPackets(double seconds) => tags.CloseBefore(seconds);

    /// <summary>Delivers all that waits.</summary>
    public void Flush()
    {
        reader.Release();
        CloseTagPackets(double.PositiveInfinity);
        DeliverBurst();
    }

    private void DeliverBurst()
    {
        foreach (var packet in burst)
        {
            Deliver(packet);
        }

        burst.Clear();
        waiting = 0;
    }

    /// <summary>Forgets all that was learned from stamps which were misread.</summary>
    private void StartAfresh()
    {
        DeliverBurst();
        CloseTagPackets(double.PositiveInfinity);
        timeline.StartAfresh();
        Array.ForEach(counters, each => each.ForgetRestarts());
        Network = Network is null ? null : new(site, Network.Clocks.LastId);
        Tally = new(site.Anchors.Count);
    }

    /// <summary>
    /// Jitter is taken out if the low bits explain it. Else anchors that overhear can date packets without the TX stamps.
    /// </summary>
    private void AllowForJitter()
    {
        jitterFindings = jitter.Findings;
        ignoresJittered |= !jitter.IsExplained && Network is { IsTied: true };
        string[] ids = [.. site.Anchors.Where((_, anchor) => jitter.Affects(anchor)).Select(anchor => $"'{anchor.Id}'")];
        string outcome = jitter.IsExplained ? "they are read without those bits"
            : ignoresJittered ? "packets are dated by their listeners instead"
            : "this blurs the fixes";
        FaultFound?.Invoke(RowFault.TxJitter(2 * ids.Length > site.Anchors.Count ? "the anchors" : string.Join(", ", ids), outcome));
        Network?.Links.Forget(jitter.Affects);
        lastMisread = packets.Serial;
    }

    private void WatchJitter(Packet packet, in Stamp arrival)
    {
        // Coarse RX stamps hide it.
        if (jitter.Watches(packet.Sender) && !reader.AreSuspect && packet.Departure is { } departure)
        {
            jitter.Watch(packet, departure, packet.RawTxTicks!.Value, arrival);
        }
    }

    /// <summary>Offers the row's stamps, the wider first, since it tells the other's wrap.</summary>
    private void Offer(Packet packet, in Stamp arrival, long? txTicks, int txBits)
    {
        if (txTicks is not { } raw)
        {
            timeline.Offer(packet, arrival);
            return;
        }

        packets.Name(packet, raw);
        var departure = new Stamp(counters[packet.Sender], jitter.Correct(packet.Sender, raw), txBits) { Anchor = packet.Sender };
        bool arrivalFirst = arrival.Agent is not null && arrival.Bits >= txBits;
        timeline.Offer(packet, arrivalFirst ? arrival : departure);
        timeline.Offer(packet, arrivalFirst ? departure : arrival);
    }

    private void Accept(Packet packet, Stamp stamp)
    {
        if (packet.Tag is null && stamp.Anchor == packet.Sender)
        {
            packet.Departure = ignoresJittered && jitter.Affects(packet.Sender) ? null : stamp;
            return;
        }

        Tally.Confirm(stamp.Anchor);
        if (packet.Tag is not null)
        {
            TagPackets.Add(packet, stamp, host.IsTied ? null : NowSeconds);
            return;
        }

        if (waiting >= MostWaiting || (timeline.Now - burstTime) / site.Radio.TickRateHz > BurstSeconds)
        {
            DeliverBurst();
        }

        if (stamp.IsDisplaced || packet.Serial <= lastMisread)
        {
            return;
        }

        if (stamp.Agent is null)
        {
            WatchJitter(packet, stamp);
            Network!.Overhear(packet, stamp);
        }
        else if (packet.Waiting.Count < MostWaiting)
        {
            packet.Waiting.Add(stamp);
        }

        if (packet.Waiting.Count > 0)
        {
            burstTime = waiting++ == 0 ? timeline.Now : burstTime;
            if (burst.Count == 0 || burst[^1] != packet)
            {
                burst.Add(packet);
            }
        }

        // A row that comes after its packet's burst has nothing to wait for. Holding it would pile a crowd's work up into one pause.
        if (stamp.Agent is not null && (timeline.Now - packet.Time) / site.Radio.TickRateHz > BurstSeconds)
        {
            DeliverBurst();
        }
    }

    private void DeliverFromTag(Packet packet)
    {
        var heard = arrivals.Of(packet, Network, host.ToSeconds(packet.Time), Tally);
        packet.Tag!.Deliver(heard);
    }

    private void Deliver(Packet packet)
    {
        // With no stamp from any anchor, the packet stays undated, and its agents wait for one to be relayed.
        if (packet.Waiting.Count == 0 || (packet.Departure is null && packet.Overheard.Count == 0))
        {
            return;
        }

        var departure = packet.Departure;
        var emissions = dating.Emissions(packet, Network);
        double logSeconds = host.ToSeconds(packet.Time), metresPerTick = site.Radio.MetresPerTick;
        foreach (var stamp in packet.Waiting)
        {
            WatchJitter(packet, stamp);
            var emission = stamp.Agent!.Choose(packet.Sender, emissions);
            stamp.Agent.Deliver(packet.Ordinal, new(packet.Sender, stamp.Ticks / site.Radio.TickRateHz, logSeconds, stamp.Confidence)
            {
                PseudorangeMetres = ((stamp.Ticks - emission?.Ticks) * metresPerTick) - emission?.Metres,
                TimeBase = emission?.TimeBase ?? 0,
                Variance = emission?.Variance ?? 0,
                StampToStampMetres = (stamp.Ticks - departure?.Ticks) * metresPerTick,
                Epoch = stamp.Epoch + (departure?.Epoch ?? 0),
                FirstPathDbm = stamp.FirstPathDbm,
                TotalDbm = stamp.TotalDbm,
                Carrier = stamp.Carrier,
                Overheard = packet.Overheard,
            });
        }

        packet.Waiting.Clear();
    }
}
