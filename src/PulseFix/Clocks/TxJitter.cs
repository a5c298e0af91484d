namespace PulseFix.Clocks;

/// <summary>
/// Finds TX stamps that are not the times at which their packets left. A DW1000 or DW3000 sends on every 512th tick only, and ignores the
/// low 9 bits of the time that it is asked for, so a log of that time is up to 2.4 m late.
/// <para>
/// Over three packets, RX less TX stamp lies on a line. With y the middle one's distance from it, noise and the listeners' crystals give
/// each listener a y of its own, and a wrong TX stamp gives all the same. So does a sender's crystal as it warms up, but that y keeps
/// its sign. If y is what the stamps' own low bits come to, the true stamps are known. The bits are counted from a phase, since the
/// antenna delay may have been added. Each packet is one trial of Wald's sequential test, for its sender and for all senders of its group.
/// </para>
/// </summary>
/// <param name="anchors">How many anchors the site has.</param>
/// <param name="groupOf">An anchor that stands for a sender's group, whose anchors likely run the same code.</param>
internal sealed class TxJitter(int anchors, Func<int, int> groupOf)
{
    private const int StepTicks = 512;

    /// <summary>A jitter of one step gives y a σ of 181 ticks, and noise one of 8. Beyond two steps, the cause is another.</summary>
    private const double LeastTicks = 64;
    private const double MostTicks = 2 * StepTicks;

    /// <summary>Two values of y are the same if they differ by less than this share.</summary>
    private const double SameShare = 1 / 3.0;

    /// <summary>
    /// A y that is shared and has changed its sign comes in 45 % of packets with jitter, and in at most 6 % without, however the crystals
    /// wander. One that is not shared comes in 35 % and 85 %. These are log₂ of those odds, and a bound that chance reaches once in 2²⁴.
    /// </summary>
    private const int ScoreFor = 3;
    private const int ScoreAgainst = -1;
    private const int Decisive = 24;

    /// <summary>When the senders together prove it, one is spared if this many of its own packets speak against.</summary>
    private const int Spared = -6;

    /// <summary>The low bits explain the jitter if they fit this share of the packets. Unrelated ones fit a quarter.</summary>
    private const double ExplainedShare = 0.75;

    /// <summary>By then each phase has been tried a few times against its neighbours.</summary>
    private const int PacketsForPhase = 4 * StepTicks;

    /// <summary>A listener that misses this many packets of a sender gives its place to another.</summary>
    private const int MostMissed = 4;

    /// <summary>A sender with jitter shows it again within this many of its packets, 99 times in 100.</summary>
    private const int DoubtRounds = 8;

    private readonly Sender?[] senders = new Sender?[anchors];
    private readonly int[] fits = new int[StepTicks];
    private readonly int[] pools = new int[anchors];
    private int fitted, phase;

    /// <summary>Counts the times that more senders have been found at fault.</summary>
    public int Findings { get; private set; }

    /// <summary>Whether clearing the low bits gives the true stamps.</summary>
    public bool IsExplained { get; private set; }

    /// <summary>The serial of the packet up to which a sender is under suspicion.</summary>
    public long InDoubtUntil { get; private set; }

    public bool Affects(int sender) => Findings > 0 && (senders[sender]?.IsAtFault ?? pools[groupOf(sender)] >= Decisive);

    /// <summary>A TX stamp without the bits that the chip ignored, if it is known to have them.</summary>
    public long Correct(int sender, long raw) => IsExplained && Affects(sender) ? raw - LowBits(raw, phase) : raw;

    /// <summary>Whether there is more to learn from a sender's packets.</summary>
    public bool Watches(int sender) =>
        senders[sender] is not { } known || (known.IsAtFault ? IsExplained && fitted < PacketsForPhase : known.Score > -Decisive);

    /// <summary>Takes a confirmed pair of stamps, of a sender that it watches.</summary>
    /// <param name="packet">Their packet.</param>
    /// <param name="departure">The sender's stamp.</param>
    /// <param name="logged">The same, before <see cref="Correct"/>.</param>
    /// <param name="arrival">A listener's stamp.</param>
    public void Watch(Packet packet, in Stamp departure, long logged, in Stamp arrival)
    {
        var sender = senders[packet.Sender] ??= new() { IsAtFault = Affects(packet.Sender) };
        long sent = departure.Ticks + logged - departure.Raw;
        var crossing = new Crossing(packet.Ordinal, sent, arrival.Ticks - sent, logged, departure.Epoch + arrival.Epoch);
        if (sender.Follow(arrival.Counter, packet.Ordinal) is not { } own || !own.Add(crossing))
        {
            return;
        }

        var other = own == sender.First ? sender.Second : sender.First;
        if (other.Listener is null)
        {
            Count(packet, sender, own, own.FromLowBits(0));
        }
        else if (other.HasSamePackets(own))
        {
            Count(packet, sender, own, other.OffLine);
        }
    }

    private static long LowBits(long raw, int phase) => (raw - phase) & (StepTicks - 1);

    private void Count(Packet packet, Sender sender, Triple triple, double secondOpinion)
    {
        double y = triple.OffLine;
        bool showsJitter = Math.Abs(y) is > LeastTicks and < MostTicks && Math.Abs(y - secondOpinion) < SameShare * Math.Abs(y);
        if (showsJitter && fitted < PacketsForPhase)
        {
            FitPhase(triple);
        }

        if (sender.IsAtFault)
        {
            return;
        }

        int score = !showsJitter ? ScoreAgainst : y * sender.LastShared < 0 ? ScoreFor : 0;
        sender.LastShared = showsJitter ? y : sender.LastShared;
        int group = groupOf(packet.Sender);
        ref int pooled = ref pools[group];
        bool isPooling = Math.Abs(pooled) < Decisive;
        sender.Score += score;
        pooled += isPooling ? score : 0;
        InDoubtUntil = score > 0 && sender.Score > 0 ? packet.Serial + (DoubtRounds * anchors) : InDoubtUntil;
        if (sender.Score < Decisive && !(isPooling && pooled >= Decisive))
        {
            return;
        }

        sender.IsAtFault = true;
        for (int other = 0; other < anchors && isPooling && pooled >= Decisive; other++)
        {
            senders[other]?.IsAtFault |= groupOf(other) == group && senders[other]!.Score > Spared;
        }

        IsExplained = Findings++ == 0 ? fits[phase] >= ExplainedShare * fitted : IsExplained;
    }

    private void FitPhase(Triple triple)
    {
        fitted++;
        for (int trial = 0; trial < StepTicks; trial++)
        {
            fits[trial] += Math.Abs(triple.OffLine - triple.FromLowBits(trial)) < LeastTicks ? 1 : 0;
        }

        phase = Array.IndexOf(fits, fits.Max());
    }

    /// <summary>A packet on its way to one listener: its unwrapped TX stamp, the RX stamp less that, and the TX stamp as logged.</summary>
    private readonly record struct Crossing(long Ordinal, long Sent, long Lag, long Logged, int Epoch);

    /// <summary>The last three packets that one listener heard from a sender.</summary>
    private sealed class Triple
    {
        private Crossing first, middle, last;
        private int count;

        public Counter? Listener { get; private set; }

        public long Ordinal => last.Ordinal;

        public double OffLine => FromLine(first.Lag, middle.Lag, last.Lag);

        public double FromLowBits(int phase) =>
            -FromLine(LowBits(first.Logged, phase), LowBits(middle.Logged, phase), LowBits(last.Logged, phase));

        public bool HasSamePackets(Triple other) =>
            count == 3 && (first.Ordinal, middle.Ordinal, last.Ordinal) == (other.first.Ordinal, other.middle.Ordinal, other.last.Ordinal);

        public Triple StartFor(Counter listener)
        {
            Listener = listener;
            count = 0;
            return this;
        }

        /// <summary>True if the packet is new, and the third or later.</summary>
        public bool Add(in Crossing crossing)
        {
            if (count > 0 && crossing.Ordinal <= last.Ordinal)
            {
                return false;
            }

            count = crossing.Epoch == last.Epoch && crossing.Sent > last.Sent ? Math.Min(count + 1, 3) : 1;
            (first, middle, last) = (middle, last, crossing);
            return count == 3;
        }

        private double FromLine(long before, long at, long after) =>
            at - before - ((double)(after - before) * (middle.Sent - first.Sent) / (last.Sent - first.Sent));
    }

    /// <summary>One sender's score, and two of its listeners.</summary>
    private sealed class Sender
    {
        public Triple First { get; } = new();

        public Triple Second { get; } = new();

        public int Score { get; set; }

        /// <summary>The last y that its listeners shared.</summary>
        public double LastShared { get; set; }

        public bool IsAtFault { get; set; }

        public Triple? Follow(Counter listener, long ordinal)
        {
            if (First.Listener == listener || Second.Listener == listener)
            {
                return First.Listener == listener ? First : Second;
            }

            bool IsFree(Triple triple) => triple.Listener is null || ordinal - triple.Ordinal > MostMissed;
            return IsFree(First) ? First.StartFor(listener) : IsFree(Second) ? Second.StartFor(listener) : null;
        }
    }
}
