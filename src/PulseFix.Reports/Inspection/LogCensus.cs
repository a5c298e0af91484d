using System.Runtime.InteropServices;
using PulseFix.Hosts;

namespace PulseFix.Reports.Inspection;

/// <summary>Counts what a log holds: who sends, who listens, for how long, and with which flaws. It needs no site.</summary>
internal sealed class LogCensus(RadioSettings radio) : IMeasurementSink
{
    /// <summary>Far above real use. Nodes and links past these numbers are not counted, so that memory stays bounded.</summary>
    public const int MaxNodes = 100_000;

    private const int MaxLinks = 1_000_000;

    /// <summary>A spreadsheet keeps six digits of a twelve-digit stamp. By chance, one stamp in a million ends so.</summary>
    private const long RoundedTicks = 1_000_000;

    private readonly Dictionary<string, NodeTally> nodes = new(StringComparer.Ordinal);
    private readonly Dictionary<(string, string), long> lastTicksByLink = [];
    private double lastSeconds = double.NegativeInfinity;

    public IReadOnlyCollection<NodeTally> Nodes => nodes.Values;

    /// <summary>Who has heard whom.</summary>
    public IEnumerable<(string Sender, string Listener)> Links => lastTicksByLink.Keys;

    public long Receptions { get; private set; }

    public long Differences { get; private set; }

    public long Ranges { get; private set; }

    /// <summary>Ranges of zero or less, which is what many kits print for an exchange that failed.</summary>
    public long EmptyRanges { get; private set; }

    public long WithTxTicks { get; private set; }

    public long WithPacket { get; private set; }

    public long WithPower { get; private set; }

    public long WithPhase { get; private set; }

    public long ZeroStamps { get; private set; }

    /// <summary>Receptions with the same stamp as the one before on their link.</summary>
    public long Repeats { get; private set; }

    public long RoundStamps { get; private set; }

    /// <summary>Rows whose time lies before that of the row above. Relayed stamps, which are late by their nature, do not count.</summary>
    public long OutOfOrder { get; private set; }

    /// <summary>The widest stamp of the listeners, among those that do not state their width.</summary>
    public int WidestRxBits { get; private set; }

    /// <summary>Known once <see cref="AllowForHosts"/> has been called, as is the end.</summary>
    public double? StartSeconds { get; private set; }

    public double? EndSeconds { get; private set; }

    /// <summary>The time that passed on the counter of the busiest listener. Gaps of more than half a wrap are missed.</summary>
    public double? CounterSeconds => Nodes.MaxBy(node => node.Heard)?.ElapsedTicks / radio.TickRateHz;

    /// <summary>By the host's clock, or without one by the counters.</summary>
    public double? DurationSeconds => EndSeconds - StartSeconds ?? CounterSeconds;

    /// <summary>Finds the log's start and end, given how far each listener's host is ahead.</summary>
    public void AllowForHosts(Func<string, double> offsetSeconds)
    {
        // A smaller offset is only the jitter of the host's times.
        double Offset(NodeTally node) =>
            offsetSeconds(node.Id) is var offset && Math.Abs(offset) > HostTimes.HarmlessSeconds ? offset : 0;
        StartSeconds = Nodes.Min(node => node.EarliestSeconds - Offset(node));
        EndSeconds = Nodes.Max(node => node.LatestSeconds - Offset(node));
    }

    public void Push(in Reception reception)
    {
        Receptions++;
        WithTxTicks += reception.TxTicks is null ? 0 : 1;
        WithPacket += reception.Packet is null ? 0 : 1;
        WithPhase += reception.PhaseRadians is null ? 0 : 1;
        WithPower += reception.FirstPathDbm is null ? 0 : 1;
        var sender = Find(reception.TxId);
        sender.Sent++;
        sender.HasTxTicks |= reception.TxTicks is not null;
        var listener = Find(reception.RxId);
        NoteRow(listener, reception.TimeSeconds, isRelayed: reception.FlightTicks is not null || reception.RxBits < radio.CounterBits);
        if (reception.RxTicks == 0)
        {
            ZeroStamps++;
            return;
        }

        RoundStamps += reception.RxTicks % RoundedTicks == 0 ? 1 : 0;
        int bits = reception.RxTicks < 0 ? 2 + (int)long.Log2(~reception.RxTicks) : 1 + (int)long.Log2(reception.RxTicks);
        WidestRxBits = reception.RxBits is null ? Math.Max(WidestRxBits, bits) : WidestRxBits;
        listener.Advance(reception.RxTicks, reception.RxBits ?? radio.CounterBits);
        if (lastTicksByLink.Count < MaxLinks)
        {
            ref long last = ref CollectionsMarshal.GetValueRefOrAddDefault(lastTicksByLink, (reception.TxId, reception.RxId), out _);
            Repeats += last == reception.RxTicks ? 1 : 0;
            last = reception.RxTicks;
        }
    }

    public void Push(in RangeDifference difference)
    {
        Differences++;
        Find(difference.AnchorA).Sent++;
        Find(difference.AnchorB).Sent++;
        NoteRow(Find(difference.Agent), difference.TimeSeconds, isRelayed: false);
    }

    public void Push(in TwoWayRange range)
    {
        Ranges++;
        EmptyRanges += range.Metres <= 0 ? 1 : 0;
        Find(range.Anchor).Sent++;
        NoteRow(Find(range.Agent), range.TimeSeconds, isRelayed: false);
    }

    private NodeTally Find(string id) =>
        nodes.GetValueOrDefault(id) ?? (nodes.Count < MaxNodes ? nodes[id] = new NodeTally(id) : new NodeTally(id));

    private void NoteRow(NodeTally listener, double? time, bool isRelayed)
    {
        listener.Heard++;
        if (time is not { } seconds)
        {
            return;
        }

        listener.EarliestSeconds = Math.Min(listener.EarliestSeconds ?? seconds, seconds);
        listener.LatestSeconds = Math.Max(listener.LatestSeconds ?? seconds, seconds);
        if (!isRelayed)
        {
            OutOfOrder += seconds < lastSeconds ? 1 : 0;
            lastSeconds = seconds;
        }
    }

    /// <summary>A sender, a listener, or both.</summary>
    internal sealed class NodeTally(string id)
    {
        private long? lastTicks;

        public string Id => id;

        /// <summary>Rows that name it as a sender or an anchor.</summary>
        public long Sent { get; set; }

        /// <summary>Rows that name it as the listener or the agent.</summary>
        public long Heard { get; set; }

        public bool HasTxTicks { get; set; }

        /// <summary>Of the rows that it heard, by its host's clock.</summary>
        public double? EarliestSeconds { get; set; }

        public double? LatestSeconds { get; set; }

        public double ElapsedTicks { get; private set; }

        /// <summary>Takes each step the short way round the counter, so that a stale stamp's step back cancels the step after it.</summary>
        public void Advance(long ticks, int bits)
        {
            ElapsedTicks += ((ticks - (lastTicks ?? ticks)) << (64 - bits)) >> (64 - bits);
            lastTicks = ticks;
        }
    }
}
