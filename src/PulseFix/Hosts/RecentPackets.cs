namespace PulseFix.Hosts;

/// <summary>A packet, and when the first listener to report it heard it, in that listener's own time.</summary>
internal readonly record struct Sighting(Listener Listener, double OwnSeconds)
{
    /// <summary>On the clock of the fixes.</summary>
    public double Seconds => OwnSeconds + Listener.Shift;

    /// <summary>In the own time of another listener of the same group.</summary>
    public double SecondsOf(Listener other) => OwnSeconds + (Listener.Shift - other.Shift);
}

/// <summary>One sender's latest packets, by their TX stamps and their numbers.</summary>
internal sealed class RecentPackets
{
    /// <summary>Enough to recognize rows that are too late to be used, and to say so.</summary>
    private const double KeptSeconds = 3 * Lateness.MostSeconds;

    /// <summary>Half of the 128 at which the shortest sequence numbers, Bitcraze's, repeat.</summary>
    private const int MostKept = 64;

    /// <summary>The median of this many intervals is a sender's usual one, though two packets were lost or misdated.</summary>
    private const int Intervals = 5;

    private const long Unknown = long.MinValue;

    private (long TxTicks, long Number, Sighting First)[] ring = new (long, long, Sighting)[4];
    private int newest = -1, count;
    private long largestNumber;

    /// <summary>The number of the last review before it was heard.</summary>
    public long HeardAt { get; set; }

    /// <summary>
    /// The row's packet, if it has been reported before. Numbers come round again, so one from over half a cycle ago needs the counter to bear it out.
    /// </summary>
    public Sighting? Find(in Reception row, Listener listener, int bits)
    {
        long txTicks = TxTicks(row), number = row.Packet ?? Unknown;
        Sighting? disputed = null;
        for (int age = 0; age < count; age++)
        {
            ref var packet = ref At(age);
            if (txTicks != Unknown && packet.TxTicks != Unknown)
            {
                if (txTicks == packet.TxTicks)
                {
                    return packet.First;
                }
            }
            else if (number != Unknown && number == packet.Number && IsRecent(packet.First))
            {
                if (packet.First.Listener.Group != listener.Group || listener.Shows(row.RxTicks, bits, packet.First.SecondsOf(listener)))
                {
                    return packet.First;
                }

                disputed ??= age <= largestNumber / 2 ? packet.First : null;
            }
        }

        return disputed;
    }

    /// <summary>When a new packet is next due after this own time of a listener, if the sender keeps to its usual interval.</summary>
    public double? NextDue(Listener listener, double after)
    {
        if (count <= Intervals || At(0).First.Listener.Group != listener.Group)
        {
            return null;
        }

        Span<double> intervals = stackalloc double[Intervals];
        for (int age = 0; age < Intervals; age++)
        {
            intervals[age] = At(age).First.Seconds - At(age + 1).First.Seconds;
        }

        intervals.Sort();
        double period = intervals[Intervals / 2], last = At(0).First.SecondsOf(listener), periods = Math.Ceiling((after - last) / period);
        return period > 0 ? last + ((periods == 0 ? 1 : periods) * period) : null;
    }

    public void Add(in Reception row, Sighting first)
    {
        int next = (newest + 1) & (ring.Length - 1);
        if (count == ring.Length && count < MostKept && IsRecent(ring[next].First))
        {
            ring = [.. ring.AsSpan(next), .. ring.AsSpan(0, next), .. new (long, long, Sighting)[count]];
            next = count;
        }

        largestNumber = Math.Max(largestNumber, row.Packet ?? 0);
        newest = next;
        count = Math.Min(count + 1, ring.Length);
        ring[newest] = (TxTicks(row), row.Packet ?? Unknown, first);
    }

    private ref (long TxTicks, long Number, Sighting First) At(int age) => ref ring[(newest - age) & (ring.Length - 1)];

    private static long TxTicks(in Reception row) => row.TxTicks is { } ticks and not 0 ? ticks : Unknown;

    private static bool IsRecent(in Sighting packet) => Math.Abs(packet.Listener.Group.NewestSeconds - packet.Seconds) < KeptSeconds;
}
