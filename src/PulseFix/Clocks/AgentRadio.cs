namespace PulseFix.Clocks;

/// <summary>A reception by an agent, or of a tag by an anchor, with its stamps unwrapped and turned into distances.</summary>
/// <param name="Anchor">The anchor at the other end.</param>
/// <param name="OwnSeconds">When it arrived, by the agent's counter; a tag's by the timeline.</param>
/// <param name="LogSeconds">The same time on the log's clock.</param>
/// <param name="Confidence">The front end's trust in the stamp.</param>
internal readonly record struct Observation(int Anchor, double OwnSeconds, double LogSeconds, double Confidence)
{
    /// <summary>The distance to the sender plus the agent's offset from a neighbourhood's time; null until one is known.</summary>
    public double? PseudorangeMetres { get; init; }

    /// <summary>Names that time. Pseudoranges share the agent's offset only if they share this.</summary>
    public int TimeBase { get; init; }

    /// <summary>What the anchors' clocks add to the variance of <see cref="PseudorangeMetres"/>.</summary>
    public double Variance { get; init; }

    /// <summary>The distance plus the agent's offset from the sender's own clock; null without a TX stamp.</summary>
    public double? StampToStampMetres { get; init; }

    /// <summary>Changes when either counter restarts.</summary>
    public int Epoch { get; init; }

    /// <summary>How many of the sender's packets the agent missed just before this one.</summary>
    public int Missed { get; init; }

    /// <summary>The time since a tag's packet before; 0 for its first.</summary>
    public double GapSeconds { get; init; }

    public double? FirstPathDbm { get; init; }

    public double? TotalDbm { get; init; }

    public Carrier Carrier { get; init; }

    /// <summary>The anchors' stamps of the same packet. The list is reused once the observation has been delivered.</summary>
    public List<Stamp>? Overheard { get; init; }
}

/// <summary>An agent as the clocks see it: a counter, and somewhere to deliver its observations.</summary>
internal sealed class AgentRadio(Action<Observation> deliver)
{
    /// <summary>An agent that missed more of an anchor's packets than this was out of its range.</summary>
    private const int LongestLoss = 16;

    private readonly Dictionary<int, long> latestOrdinals = [];
    private readonly Preference timeBases = new();

    public Counter Counter { get; } = new();

    /// <summary>Its other side, if it is a tag that sends.</summary>
    public TagRadio? Tag { get; init; }

    /// <summary>Of the times that an anchor's packet is dated on, the one that serves most of what the agent hears; null of none.</summary>
    public Instant? Choose(int sender, ReadOnlySpan<Instant> emissions)
    {
        timeBases.Hear(sender);
        Instant? chosen = null;
        int best = int.MaxValue;
        foreach (ref readonly var emission in emissions)
        {
            int rank = timeBases.Vote(emission.TimeBase, emission.Worth);
            chosen = rank < best ? emission : chosen;
            best = Math.Min(rank, best);
        }

        return chosen;
    }

    /// <summary>Passes an observation on, unless it repeats a packet or is older than the last from its sender.</summary>
    public void Deliver(long ordinal, in Observation observation)
    {
        long step = latestOrdinals.TryGetValue(observation.Anchor, out long latest) ? ordinal - latest : 1;
        if (step > 0)
        {
            latestOrdinals[observation.Anchor] = ordinal;
            deliver(observation with { Missed = step > LongestLoss ? 0 : (int)step - 1 });
        }
    }
}
