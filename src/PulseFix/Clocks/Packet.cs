namespace PulseFix.Clocks;

/// <summary>What one counter showed when a packet left or arrived.</summary>
/// <param name="Counter">Whose stamp it is.</param>
/// <param name="Raw">The stamp as the radio gave it.</param>
/// <param name="Bits">Its width.</param>
internal record struct Stamp(Counter Counter, long Raw, int Bits)
{
    /// <summary>The anchor that made it, as sender or listener; -1 for an agent.</summary>
    public int Anchor { get; init; } = -1;

    /// <summary>The agent that made it.</summary>
    public AgentRadio? Agent { get; init; }

    public double Confidence { get; init; } = 1;

    public double? FirstPathDbm { get; init; }

    public double? TotalDbm { get; init; }

    public long? FlightTicks { get; init; }

    public Carrier Carrier { get; init; }

    /// <summary>Whether its sender or its listener is not where the site has it.</summary>
    public bool IsDisplaced { get; init; }

    /// <summary>Until it is confirmed, the time on the timeline that it claims. From then on, its unwrapped ticks.</summary>
    public long Ticks { get; set; }

    /// <summary>The counter's <see cref="Counter.Epoch"/> when the stamp was read.</summary>
    public int Epoch { get; set; }
}

/// <summary>One transmission, and the stamps that have come in for it. Packets are reused.</summary>
internal sealed class Packet(int sender)
{
    /// <summary>The <see cref="Sender"/> of a tag's packet.</summary>
    public const int FromTag = -1;

    public int Sender => sender;

    /// <summary>The tag that sent it, if no anchor did.</summary>
    public TagRadio? Tag { get; set; }

    /// <summary>When the first row of a tag's packet came, on the log's clock.</summary>
    public double OpenedSeconds { get; set; }

    /// <summary>Tells this transmission from every other.</summary>
    public long Serial { get; private set; }

    /// <summary>How many packets its sender has sent, counting those that only a gap in the sequence numbers shows.</summary>
    public long Ordinal { get; private set; }

    public long? Number { get; private set; }

    public long? RawTxTicks { get; set; }

    /// <summary>When it was sent, on the timeline; only a guess until <see cref="IsConfirmed"/>.</summary>
    public long Time { get; set; }

    /// <summary>Whether the guess is only the time of the packet before, so that it likelier lies ahead than behind.</summary>
    public bool LiesAhead { get; set; }

    /// <summary>Whether two counters have agreed on <see cref="Time"/>.</summary>
    public bool IsConfirmed { get; set; }

    /// <summary>The stamp that gave it its time, once it is confirmed; an anchor's if there is one.</summary>
    public Reading Reference { get; set; }

    /// <summary>Stamps that no other has borne out yet.</summary>
    public List<Stamp> Unconfirmed { get; } = [];

    /// <summary>The sender's confirmed stamp.</summary>
    public Stamp? Departure { get; set; }

    /// <summary>Confirmed stamps of the anchors that overheard it.</summary>
    public List<Stamp> Overheard { get; } = [];

    /// <summary>Agents' confirmed stamps, which wait for those of the anchors.</summary>
    public List<Stamp> Waiting { get; } = [];

    /// <summary>Whether the clock filter has accepted any two of its stamps.</summary>
    public bool IsCredible { get; set; }

    /// <summary>How many stamps the clock filter has rejected.</summary>
    public int Rejections { get; set; }

    public void Reuse(long serial, long ordinal, long? number, long time)
    {
        Serial = serial;
        Ordinal = ordinal;
        Number = number;
        Time = time;
        RawTxTicks = null;
        IsConfirmed = false;
        Departure = null;
        IsCredible = false;
        Rejections = 0;
        Unconfirmed.Clear();
        Overheard.Clear();
        Waiting.Clear();
    }

    public Stamp? OverheardBy(Counter counter)
    {
        foreach (var stamp in Overheard)
        {
            if (stamp.Counter == counter)
            {
                return stamp;
            }
        }

        return null;
    }
}
