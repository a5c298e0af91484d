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
}

/// <summary>How far one counter's unwrapped ticks led another's.</summary>
/// <param name="Ticks">The lead.</param>
/// <param name="Time">When, on the timeline.</param>
/// <param name="Epochs">The sum of both counters' epochs.</param>
/// <param name="IsProven">Whether more than one packet, or the timeline, has borne it out.</param>
internal readonly record struct CounterLead(long Ticks, long Time, int Epochs, bool IsProven);
