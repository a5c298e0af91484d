namespace PulseFix.Clocks;

/// <summary>
/// How far the counters that stamp one packet may disagree, and what two that disagree by more have shown together before.
/// </summary>
internal sealed class CounterCheck(RadioSettings radio)
{
    /// <summary>Far more than any flight time, and far less than the time between two packets.</summary>
    public const double SameInstantSeconds = 50e-6;

    /// <summary>Two crystals at the ends of a ±100 ppm tolerance, and as much again.</summary>
    public const double MostRelativeDrift = 400e-6;

    /// <summary>A counter is in doubt after this many bad packets in a row: one fewer than prove a restart.</summary>
    public const int PacketsForDoubt = 3;

    /// <summary>A group is tied by a host's time or by the packet before, and neither is farther off than this.</summary>
    private const double FarthestApartSeconds = 0.3;

    /// <summary>How far a counter may have strayed from the timeline by this time.</summary>
    public long Tolerance(Counter counter, long time) => ToleranceAfter(time - counter.AgreedAt);

    /// <summary>Whether the times of two groups can stand this far apart.</summary>
    public bool IsNear(long ticks) => Math.Abs((double)ticks) < FarthestApartSeconds * radio.TickRateHz;

    /// <summary>Notes the lead between two counters that agree on a packet.</summary>
    public static void Record(in Reading a, in Reading b, long time)
    {
        var (keeper, other) = Order(a, b);
        if (other.Anchor >= 0 && other.Counter != keeper.Counter)
        {
            keeper.Counter.Leads[other.Anchor] = new(keeper.Ticks - other.Ticks, time, a.Counter.Epoch + b.Counter.Epoch, IsProven: true);
        }
    }

    /// <summary>
    /// Holds two counters that disagree by <paramref name="error"/> against their last lead. Two that have none prove one by showing it
    /// again in another packet, unless either is in doubt: a counter that has restarted keeps its new lead too.
    /// </summary>
    public PairHistory History(in Reading a, in Reading b, long error, long time)
    {
        var (keeper, other) = Order(a, b);
        if (other.Anchor < 0 || !IsNear(error))
        {
            return PairHistory.Jumped;
        }

        long ticks = keeper.Ticks - other.Ticks;
        int epochs = a.Counter.Epoch + b.Counter.Epoch;
        bool isKnown = keeper.Counter.Leads.TryGetValue(other.Anchor, out var last) && last.Epochs == epochs;
        bool isSame = isKnown && Math.Abs((double)ticks - last.Ticks) <= 2 * ToleranceAfter(time - last.Time);
        if (isKnown && last.IsProven ? !isSame : Math.Max(a.Counter.Doubts, b.Counter.Doubts) >= PacketsForDoubt)
        {
            return PairHistory.Jumped;
        }

        bool isProven = isSame && (last.IsProven || Math.Abs(time - last.Time) > 2 * ToleranceAfter(0));
        keeper.Counter.Leads[other.Anchor] = new(ticks, time, epochs, isProven);
        return isProven ? PairHistory.Steady : PairHistory.None;
    }

    /// <summary>First the one of two that keeps their lead: an agent, so that it leaves nothing behind, or the earlier anchor.</summary>
    private static (Reading Keeper, Reading Other) Order(in Reading a, in Reading b) => a.Anchor < b.Anchor ? (a, b) : (b, a);

    private long ToleranceAfter(long gap) => (long)((SameInstantSeconds * radio.TickRateHz) + (MostRelativeDrift * Math.Abs((double)gap)));
}
