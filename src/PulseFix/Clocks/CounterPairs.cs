using System.Runtime.InteropServices;

namespace PulseFix.Clocks;

/// <summary>How a stamp stands to what its counter and another have shown together before.</summary>
internal enum PairHistory
{
    /// <summary>They have shown nothing that it could be held against.</summary>
    None,

    /// <summary>The one leads the other by as much as it did.</summary>
    Steady,

    /// <summary>The lead has changed by more than crystals drift.</summary>
    Jumped,
}

/// <summary>The unwrapped ticks of one counter at a packet.</summary>
/// <param name="Counter">The counter.</param>
/// <param name="Anchor">Its anchor; -1 for an agent.</param>
/// <param name="Ticks">The ticks.</param>
internal readonly record struct Reading(Counter Counter, int Anchor, long Ticks)
{
    /// <summary>That of a stamp which holds the time that it claims.</summary>
    public static Reading Of(in Stamp claim) => new(claim.Counter, claim.Anchor, claim.Counter.Unwrap(claim.Ticks));

    /// <summary>First the one of two that keeps their history: an agent, so that it leaves nothing behind, or the earlier anchor.</summary>
    public static (Reading Keeper, Reading Other) Order(in Reading a, in Reading b) => a.Anchor < b.Anchor ? (a, b) : (b, a);
}

/// <summary>How far one counter's unwrapped ticks lead those of each anchor that it has shared a packet with.</summary>
internal sealed class CounterPairs
{
    private readonly Dictionary<int, Pair> byAnchor = [];

    /// <summary>Notes a lead that is beyond doubt, at a time on the timeline, with the sum of both counters' epochs.</summary>
    public void Record(int anchor, long lead, long time, int epochs) => byAnchor[anchor] = new(lead, time, epochs, IsProven: true);

    /// <summary>Holds a lead against the last. A new one is proved by coming again in another packet, if they may meet.</summary>
    public PairHistory Check(int anchor, long lead, long time, int epochs, Func<long, long> toleranceAfter, bool mayMeet)
    {
        ref var pair = ref CollectionsMarshal.GetValueRefOrAddDefault(byAnchor, anchor, out bool isKnown);
        isKnown &= pair.Epochs == epochs;
        long gap = Math.Abs(time - pair.Time);
        bool isSame = isKnown && Math.Abs((double)lead - pair.Lead) <= toleranceAfter(gap);
        if (isKnown && pair.IsProven ? !isSame : !mayMeet)
        {
            return PairHistory.Jumped;
        }

        pair = new(lead, time, epochs, isSame && (pair.IsProven || gap > toleranceAfter(0)));
        return pair.IsProven ? PairHistory.Steady : PairHistory.None;
    }

    private readonly record struct Pair(long Lead, long Time, int Epochs, bool IsProven);
}
