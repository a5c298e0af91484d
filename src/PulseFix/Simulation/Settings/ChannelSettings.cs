namespace PulseFix.Simulation;

/// <summary>A direct path alone, or one of the multipath models of IEEE 802.15.4a.</summary>
public enum ChannelModel
{
    /// <summary>The direct path and white noise.</summary>
    Awgn,

    /// <summary>Residential, line of sight.</summary>
    CM1,

    /// <summary>Residential, no line of sight.</summary>
    CM2,

    /// <summary>Office, line of sight.</summary>
    CM3,

    /// <summary>Office, no line of sight.</summary>
    CM4,

    /// <summary>Outdoor, line of sight.</summary>
    CM5,

    /// <summary>Outdoor, no line of sight.</summary>
    CM6,

    /// <summary>Industrial, line of sight.</summary>
    CM7,

    /// <summary>Industrial, no line of sight.</summary>
    CM8,

    /// <summary>Open outdoor, no line of sight.</summary>
    CM9,
}

/// <summary>What lies between an anchor and an agent's samples.</summary>
public sealed record ChannelSettings
{
    /// <summary>The most rays, or points of a pulse's shape, that can be given.</summary>
    internal const int MaxTaps = 100_000;

    /// <summary>
    /// The received energy of one pulse, all its echoes together, over N0. Under path loss it holds for the longest link that the
    /// agent can have in the run. <see cref="SimulatedAnchor.PowerDb"/> and faults come on top.
    /// </summary>
    public double EbN0Db { get; init; } = 15;

    /// <summary>Energy falls with distance to this power: 2 in free space. At 0 all anchors arrive equally strong.</summary>
    public double PathLossExponent { get; init; }

    /// <summary>The model from which each link's rays are drawn.</summary>
    public ChannelModel Model { get; init; }

    /// <summary>Rays for every link, in place of a model.</summary>
    public IReadOnlyList<Tap>? Rays { get; init; }

    /// <summary>The shape that anchors really send, in rising time, in place of the site's pulse.</summary>
    public IReadOnlyList<Tap>? PulseShape { get; init; }

    /// <summary>Whether noise is added. It has a standard deviation of 1 in each sample.</summary>
    public bool Noise { get; init; } = true;

    /// <summary>Narrowband interferers.</summary>
    public IReadOnlyList<Tone> Tones { get; init; } = [];

    /// <summary>The agent's filters and converter.</summary>
    public FrontEndSettings FrontEnd { get; init; } = new();

    internal void Validate()
    {
        Bounds.Require(EbN0Db, "ebn0_db", -200, 100);
        Bounds.Require(PathLossExponent, "path_loss_exponent", 0, 6);
        InputException.Require(Enum.IsDefined(Model), "the channel model must be awgn or one of CM1 to CM9");
        if (Rays is not null)
        {
            InputException.Require(Model == ChannelModel.Awgn, "a channel has either a model or rays of your own, not both");
            ValidateRays(Rays);
        }

        if (PulseShape is not null)
        {
            ValidatePulseShape(PulseShape);
        }
    }

    /// <summary>Checks what must suit the sample rate.</summary>
    internal void ValidateSampling(double sampleRateHz)
    {
        FrontEnd.Validate(sampleRateHz);
        Bounds.Require(Tones.Count, "the number of tones", 0, Tone.MaxCount);
        foreach (var tone in Tones)
        {
            tone.Validate(sampleRateHz);
        }
    }

    internal static void ValidateRays(IReadOnlyList<Tap> rays) => ValidateTaps(rays, "rays", minCount: 1, earliestNs: 0, latestNs: 10_000);

    internal static void ValidatePulseShape(IReadOnlyList<Tap> shape)
    {
        ValidateTaps(shape, "points of the pulse", minCount: 5, earliestNs: -100, latestNs: 100);
        InputException.Require(
            shape.Zip(shape.Skip(1)).All(pair => pair.First.TimeNs < pair.Second.TimeNs),
            "the times of the pulse's points must rise");
    }

    private static void ValidateTaps(IReadOnlyList<Tap> taps, string name, int minCount, double earliestNs, double latestNs)
    {
        Bounds.Require(taps.Count, $"the number of {name}", minCount, MaxTaps);
        string timeKey = $"the times of the {name}, in ns,";
        foreach (var tap in taps)
        {
            Bounds.Require(tap.TimeNs, timeKey, earliestNs, latestNs);
        }

        InputException.Require(
            taps.All(tap => double.IsFinite(tap.Amplitude)) && taps.Any(tap => tap.Amplitude != 0),
            $"the amplitudes of the {name} must be finite, and not all zero");
    }
}
