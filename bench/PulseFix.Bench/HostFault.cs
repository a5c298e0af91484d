namespace PulseFix.Bench;

/// <summary>What the hosts of a site do to its rows. Each listener has a host of its own.</summary>
[Flags]
internal enum HostFault
{
    None = 0,

    /// <summary>
    /// Each host's rows are late by a constant of its own, up to 0.45 s, and by up to 0.05 s of jitter. They keep their order.
    /// </summary>
    Late = 1,

    /// <summary>Each row is late by up to 0.5 s, so that one host's rows overtake each other.</summary>
    Shuffled = 2,

    /// <summary>Each host sends its rows in batches, 0.1 to 0.5 s apart.</summary>
    Batched = 4,

    /// <summary>One host is off by 0.2 s to a day, either way.</summary>
    OneOff = 8,

    /// <summary>So are as many as leave a majority.</summary>
    SeveralOff = 16,

    /// <summary>So are all.</summary>
    AllOff = 32,

    /// <summary>One host's clock steps by such an amount in the middle of the run.</summary>
    Step = 64,

    /// <summary>One host's clock gains or loses 2 %.</summary>
    Drift = 128,

    /// <summary>Rows are stamped when they arrive, and not at the radio.</summary>
    OnArrival = 256,

    WholeSeconds = 512,

    NoTimes = 1024,
}

/// <summary>One listener's host, as drawn for a trial.</summary>
internal sealed class DrawnHost(HostFault fault, bool isWrong, double stepSeconds, Random random)
{
    private readonly double delay = 0.45 * random.NextDouble();
    private readonly double period = 0.1 + (0.4 * random.NextDouble());
    private readonly double phase = random.NextDouble();
    private readonly double error = isWrong ? ((2 * random.Next(2)) - 1) * 0.2 * Math.Pow(5 * 86_400, Math.Pow(random.NextDouble(), 2)) : 0;
    private double last;

    /// <summary>The least that its rows are late by.</summary>
    public double LeastDelay => fault.HasFlag(HostFault.Late) ? delay : 0;

    public double OffsetAt(double seconds) => fault switch
    {
        _ when fault.HasFlag(HostFault.Step) => seconds > stepSeconds ? error : 0,
        _ when fault.HasFlag(HostFault.Drift) => Math.Sign(error) * 0.02 * seconds,
        _ => error,
    };

    /// <summary>When the row of a packet at this time arrives, and the time that it bears.</summary>
    public (double Arrival, double? Stamp) Report(double seconds)
    {
        double arrival = fault switch
        {
            _ when fault.HasFlag(HostFault.Late) => last = Math.Max(last, seconds + delay + (0.05 * random.NextDouble())),
            _ when fault.HasFlag(HostFault.Shuffled) => seconds + (0.5 * random.NextDouble()),
            _ when fault.HasFlag(HostFault.Batched) => period * (Math.Ceiling((seconds / period) - phase) + phase),
            _ => seconds,
        };
        double stamp = Math.Round((fault.HasFlag(HostFault.OnArrival) ? arrival : seconds) + OffsetAt(seconds), 3);
        return (arrival, fault.HasFlag(HostFault.NoTimes) ? null : fault.HasFlag(HostFault.WholeSeconds) ? Math.Floor(stamp) : stamp);
    }
}
