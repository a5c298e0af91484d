using PulseFix.Rows;

namespace PulseFix.Clocks;

/// <summary>
/// One radio's wrapping counter, tied to the <see cref="Timeline"/> to within microseconds. Stamps are unwrapped against the timeline and
/// never against the stamp before, so late, repeated and wild ones leave no trace. All of it is exact integer arithmetic.
/// </summary>
internal sealed class Counter
{
    /// <summary>A counter has restarted once this many packets in a row show it off by the same amount.</summary>
    private const int PacketsForRestart = 4;

    /// <summary>More packets than a radio hears in a round, for when the sender that it first missed does not come again.</summary>
    private const int MissesForRound = 64;

    private long rawOffset, skew, lastError, lastPacket, lastMissed;
    private int tiedBits = 63, disagreements, agreements;
    private (int Sender, long Raw, long Time) firstMiss;

    /// <summary>The era of the timeline in which it was tied; it says nothing about any other.</summary>
    public int Era { get; private set; } = -1;

    /// <summary>Changes whenever unwrapped ticks from before can no longer be compared with new ones.</summary>
    public int Epoch { get; private set; }

    public int Restarts { get; private set; }

    /// <summary>When it last agreed with another counter, on the timeline.</summary>
    public long AgreedAt { get; private set; }

    /// <summary>In how many packets in a row no stamp agreed with its own, nor any two others.</summary>
    public int Misses { get; private set; }

    /// <summary>In how many packets in a row it has disagreed with another counter, by whatever amount.</summary>
    public int Doubts { get; private set; }

    /// <summary>Whether its latest misses span a round, so that they are not just those of one faulty group among several.</summary>
    public bool HasMissedRound { get; private set; }

    /// <summary>Its lead over each anchor that it has shared a packet with, where it is the one to keep that.</summary>
    public Dictionary<int, CounterLead> Leads { get; } = [];

    /// <summary>What its RX stamps have shown of how they are logged.</summary>
    public ListenerStamps Logged { get; } = new();

    /// <summary>How many bits of a stamp this wide it can read: no more than it was tied by.</summary>
    public int KnownBits(int width) => Math.Min(tiedBits, width);

    /// <summary>The time nearest to <paramref name="near"/> at which the counter showed this stamp.</summary>
    public long Read(long raw, int width, long near)
    {
        int unused = 64 - KnownBits(width);
        return near + (((raw - rawOffset - skew - near) << unused) >> unused);
    }

    /// <summary>The unwrapped ticks of a stamp that read <paramref name="reading"/>.</summary>
    public long Unwrap(long reading) => reading + skew;

    /// <summary>Accepts a stamp that read <paramref name="reading"/> as being from <paramref name="time"/>, and unwraps it.</summary>
    public long Agree(long reading, long time)
    {
        long unwrapped = Unwrap(reading);
        if (time - AgreedAt >= 0)
        {
            skew = unwrapped - time;
            AgreedAt = time;
        }

        disagreements = 0;
        Misses = 0;

        // The stamp that it was tied by agrees whatever it is.
        Doubts = agreements > 0 ? 0 : Doubts;
        agreements = Math.Min(agreements + 1, PacketsForRestart);
        return unwrapped;
    }

    public void Miss(Packet packet, long raw)
    {
        if (packet.Serial == lastMissed)
        {
            return;
        }

        HasMissedRound = Misses > 0 && (HasMissedRound || packet.Sender == firstMiss.Sender || Misses >= MissesForRound);
        firstMiss = Misses++ == 0 ? (packet.Sender, raw, packet.Time) : firstMiss;
        lastMissed = packet.Serial;
    }

    /// <summary>The time of a stamp, if the first packet that it missed was at the time guessed for that.</summary>
    public long SinceFirstMiss(long raw, int width) => firstMiss.Time + ((raw - firstMiss.Raw) & (long)((1UL << width) - 1));

    /// <summary>For when other counters agree on a packet that it stamped, so that the fault is its own.</summary>
    public void ForgetMisses() => Misses = 0;

    /// <summary>Voids its tie, without taking that for a restart.</summary>
    public void Untie()
    {
        Era = -1;
        disagreements = 0;
    }

    /// <summary>Declares that the counter showed this stamp at this time. Its unwrapped ticks run on without a jump.</summary>
    public void Tie(long raw, int width, long time, int era)
    {
        Restarts += disagreements >= PacketsForRestart && agreements >= PacketsForRestart ? 1 : 0;
        rawOffset = raw - time - skew;
        tiedBits = width;
        AgreedAt = time;
        Era = era;
        disagreements = 0;
        agreements = 0;
        Epoch++;
    }

    /// <summary>Learns the upper bits from an accepted stamp that is wider than the one it was tied by.</summary>
    public void Widen(long raw, int width, long unwrapped)
    {
        if (width > tiedBits)
        {
            rawOffset = raw - unwrapped;
            tiedBits = width;
        }
    }

    /// <summary>For when what looked like restarts were wraps.</summary>
    public void ForgetRestarts()
    {
        Restarts = 0;
        agreements = 0;
    }

    /// <summary>Notes that it disagreed about a packet's time. True once that can only be a restart.</summary>
    public bool Disagree(long packet, long error, long tolerance)
    {
        if (packet != lastPacket)
        {
            disagreements = Math.Abs((double)error - lastError) <= tolerance ? disagreements + 1 : 1;
            Doubts++;
            lastError = error;
            lastPacket = packet;
        }

        return disagreements >= PacketsForRestart;
    }
}
