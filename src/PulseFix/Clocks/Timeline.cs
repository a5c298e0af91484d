using System.Runtime.InteropServices;

namespace PulseFix.Clocks;

/// <summary>
/// A coarse time, in ticks, that all counters are tied to. The stamps of one packet are made within a microsecond of each other, so they
/// must all read the same time on it. A stamp counts only once another counter bears it out. That sorts out wraps, stale and wild
/// stamps, and restarts, with or without a host's clock, and no counter is special.
/// <para>
/// Groups that share no packets are each tied by a guess, and then steered towards the log's time, so they stand milliseconds apart. Where
/// two of them meet, in an agent or over a new link, two counters bear each other out by keeping the same lead from packet to packet.
/// </para>
/// </summary>
internal sealed class Timeline(RadioSettings radio, Action<Packet, Stamp> confirmed)
{
    /// <summary>
    /// Counters that have found no agreement in this many packets in a row are tied afresh: twice what it takes to find one restart. Those
    /// that were never tied wait only a little, for a tie to reach them.
    /// </summary>
    private const int MissesForNewTie = 8;
    private const int MissesForFirstTie = 4;

    /// <summary>One counter alone is enough to tie a new one by, if it is this near the time that was expected.</summary>
    private const double LoneCounterSeconds = 2;

    /// <summary>Steering begins beyond what rounds a host's times, and is too gentle to make counters disagree.</summary>
    private const double UnsteeredSeconds = 0.003;
    private const double SteeringRate = CounterCheck.MostRelativeDrift / 2;
    private const double LargestSteerSeconds = CounterCheck.SameInstantSeconds / 2;

    private const int MostUnconfirmed = 4;

    private readonly CounterCheck check = new(radio);
    private int era = -1;
    private bool seeded, hasConfirmed, hasSeveralGroups;

    /// <summary>The time of the latest packet.</summary>
    public long Now { get; private set; }

    /// <summary>Weighs a stamp against the others of its packet, and passes on those that agree.</summary>
    /// <param name="packet">Its packet, whose time says which wrap is meant.</param>
    /// <param name="stamp">The stamp.</param>
    public void Offer(Packet packet, Stamp stamp)
    {
        if (!seeded)
        {
            era++;
            seeded = true;
            hasConfirmed = hasSeveralGroups = packet.IsConfirmed = false;
            stamp.Counter.Tie(stamp.Raw, stamp.Bits, packet.Time, era);
        }

        if (packet.IsConfirmed || Confirm(packet, stamp) || Seed(packet, stamp))
        {
            Judge(packet, stamp);
        }
        else if (packet.Unconfirmed.Count < MostUnconfirmed)
        {
            packet.Unconfirmed.Add(Claimed(packet, stamp));
        }
    }

    /// <summary>Whether a tied counter puts this stamp after the packet, which is then an older one with the same number.</summary>
    public bool IsAfter(Packet packet, in Stamp stamp) =>
        IsTied(stamp.Counter) && (packet.Unconfirmed.Count > 0 ? packet.Unconfirmed[0].Ticks : packet.Time) is var time
        && stamp.Counter.Read(stamp.Raw, stamp.Bits, time) - time > 2 * check.Tolerance(stamp.Counter, time);

    /// <summary>Voids all ties. The time runs on.</summary>
    public void StartAfresh() => seeded = false;

    /// <summary>
    /// A stamp with the time that it claims. A packet that lies ahead is sought from an eighth of a wrap before its guess to seven eighths
    /// after, unless the guess may be from another group.
    /// </summary>
    private Stamp Claimed(Packet packet, in Stamp stamp)
    {
        long ahead = packet.LiesAhead && !hasSeveralGroups ? 3L << (KnownBits(stamp) - 3) : 0;
        return stamp with { Ticks = stamp.Counter.Read(stamp.Raw, stamp.Bits, packet.Time + ahead), Epoch = stamp.Counter.Epoch };
    }

    private static int KnownBits(in Stamp stamp) => stamp.Counter.KnownBits(stamp.Bits);

    private bool IsTied(Counter counter) => counter.Era == era;

    private bool IsLost(Counter counter) =>
        IsTied(counter) ? counter is { Misses: >= MissesForNewTie, HasMissedRound: true } : counter.Misses >= MissesForFirstTie;

    /// <summary>Whether its word alone can show that another has restarted. If both had, the time that it claims would be any.</summary>
    private bool IsSound(Counter counter) => IsTied(counter) && Math.Max(counter.Misses, counter.Doubts) < CounterCheck.PacketsForDoubt;

    private bool Confirm(Packet packet, in Stamp stamp)
    {
        foreach (ref readonly var earlier in CollectionsMarshal.AsSpan(packet.Unconfirmed))
        {
            if (earlier.Counter != stamp.Counter && Reference(packet, earlier, stamp) is { } reference)
            {
                SetTime(packet, reference);
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Counts a miss. Where no counter of a packet has agreed with any for long, ties this one to the packet's guessed time.
    /// </summary>
    private bool Seed(Packet packet, in Stamp stamp)
    {
        bool hasCompany = false, areAllMissing = true;
        foreach (ref readonly var earlier in CollectionsMarshal.AsSpan(packet.Unconfirmed))
        {
            if (earlier.Counter != stamp.Counter)
            {
                hasCompany = true;
                earlier.Counter.Miss(packet, earlier.Raw);
                stamp.Counter.Miss(packet, stamp.Raw);
                areAllMissing &= !IsSound(earlier.Counter);
            }
        }

        if (!hasCompany || !areAllMissing || !IsLost(stamp.Counter))
        {
            return false;
        }

        hasSeveralGroups |= hasConfirmed && !IsTied(stamp.Counter);
        foreach (ref readonly var earlier in CollectionsMarshal.AsSpan(packet.Unconfirmed))
        {
            if (IsLost(earlier.Counter))
            {
                earlier.Counter.Untie();
            }
        }

        // Without a host's clock, the time has stood still over the packets that were missed.
        long ahead = packet.LiesAhead ? stamp.Counter.SinceFirstMiss(stamp.Raw, stamp.Bits) - packet.Time : 0;
        long time = packet.Time + (ahead > 0 && check.IsNear(ahead) ? ahead : 0);
        stamp.Counter.Untie();
        stamp.Counter.Tie(stamp.Raw, stamp.Bits, time, era);
        SetTime(packet, stamp with { Ticks = time });
        return true;
    }

    /// <summary>Gives a packet the time that one of its stamps claims, and judges those that have waited.</summary>
    private void SetTime(Packet packet, in Stamp reference)
    {
        packet.Time = reference.Ticks + Steer(packet, reference);
        packet.Reference = Reading.Of(reference);
        packet.IsConfirmed = hasConfirmed = true;
        Now = packet.Time - Now > 0 ? packet.Time : Now;
        foreach (ref readonly var waiting in CollectionsMarshal.AsSpan(packet.Unconfirmed))
        {
            Judge(packet, waiting);
        }

        packet.Unconfirmed.Clear();
    }

    /// <summary>
    /// A small step towards the packet's guessed time. A guess that is only the packet before says nothing of a later claim.
    /// </summary>
    private long Steer(Packet packet, in Stamp reference)
    {
        double lag = (double)packet.Time - reference.Ticks;
        double step = Math.Clamp(SteeringRate * (reference.Ticks - reference.Counter.AgreedAt), 0, LargestSteerSeconds * radio.TickRateHz);
        return (packet.LiesAhead ? lag : Math.Abs(lag)) > UnsteeredSeconds * radio.TickRateHz ? (long)Math.CopySign(step, lag) : 0;
    }

    /// <summary>The one of two stamps whose claim stands: they agree, or the other's counter is new or has restarted.</summary>
    private Stamp? Reference(Packet packet, in Stamp first, in Stamp second)
    {
        if (!IsTied(first.Counter) || first.Epoch != first.Counter.Epoch)
        {
            return IsTied(second.Counter) ? IfExpected(packet, Claimed(packet, second)) : null;
        }

        if (!IsTied(second.Counter))
        {
            return IfExpected(packet, first);
        }

        // The wider stamp tells the other's wrap.
        return KnownBits(second) > KnownBits(first) ? Agreed(packet, Claimed(packet, second), first) : Agreed(packet, first, second);
    }

    private Stamp? Agreed(Packet packet, in Stamp first, in Stamp unread)
    {
        var second = unread with { Ticks = unread.Counter.Read(unread.Raw, unread.Bits, first.Ticks) };
        long error = second.Ticks - first.Ticks;
        long tolerance = check.Tolerance(first.Counter, first.Ticks) + check.Tolerance(second.Counter, first.Ticks);
        if (Math.Abs((double)error) <= tolerance)
        {
            // Among many wild stamps two agree by chance, and would move the time for all.
            return check.IsNear(first.Ticks - packet.Time) || IsSound(first.Counter) || IsSound(second.Counter) ? first : null;
        }

        return check.History(Reading.Of(first), Reading.Of(second), error, first.Ticks) switch
        {
            PairHistory.Steady => Math.Abs(second.Ticks - packet.Time) < Math.Abs(first.Ticks - packet.Time) ? second : first,
            PairHistory.Jumped when second.Counter.Disagree(packet.Serial, error, tolerance) && Stands(packet, first) => first,
            PairHistory.Jumped when first.Counter.Disagree(packet.Serial, -error, tolerance) && Stands(packet, second) => second,
            _ => null,
        };
    }

    /// <summary>Whether one counter's claim may overrule another's. One far from the guess would part its group from the others.</summary>
    private bool Stands(Packet packet, in Stamp claim) => IsSound(claim.Counter) && check.IsNear(claim.Ticks - packet.Time);

    private Stamp? IfExpected(Packet packet, in Stamp claim) =>
        IsSound(claim.Counter) && Math.Abs((double)claim.Ticks - packet.Time) < LoneCounterSeconds * radio.TickRateHz ? claim : null;

    private void Judge(Packet packet, in Stamp stamp)
    {
        var counter = stamp.Counter;
        long reading = counter.Read(stamp.Raw, stamp.Bits, packet.Time);
        long error = reading - packet.Time, tolerance = 2 * check.Tolerance(counter, packet.Time);
        var history = !IsTied(counter) ? PairHistory.Jumped
            : Math.Abs((double)error) <= tolerance ? PairHistory.Steady
            : check.History(new(counter, stamp.Anchor, counter.Unwrap(reading)), packet.Reference, error, packet.Time);
        if (history == PairHistory.Steady)
        {
            Pass(packet, stamp, counter.Agree(reading, packet.Time));
        }
        else if (history == PairHistory.Jumped && (!IsTied(counter) || counter.Disagree(packet.Serial, error, tolerance)))
        {
            counter.Tie(stamp.Raw, stamp.Bits, packet.Time, era);
            Pass(packet, stamp, counter.Agree(packet.Time, packet.Time));
        }
        else
        {
            counter.ForgetMisses();
        }
    }

    private void Pass(Packet packet, in Stamp stamp, long unwrapped)
    {
        var own = new Reading(stamp.Counter, stamp.Anchor, unwrapped);
        CounterCheck.Record(own, packet.Reference, packet.Time);
        packet.Reference = packet.Reference.Anchor < 0 ? own : packet.Reference;
        stamp.Counter.Widen(stamp.Raw, stamp.Bits, unwrapped);
        confirmed(packet, stamp with { Ticks = unwrapped, Epoch = stamp.Counter.Epoch });
    }
}
