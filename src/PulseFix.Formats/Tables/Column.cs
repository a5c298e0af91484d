namespace PulseFix.Formats;

/// <summary>A column that our tables can have, with the other names that it goes by.</summary>
internal sealed class Column
{
    private static readonly (string Suffix, double PerUnit)[] Lengths = [("m", 1), ("cm", 1e2), ("mm", 1e3)];
    private static readonly (string Suffix, double PerUnit)[] Speeds = [("m_s", 1), ("cm_s", 1e2), ("mm_s", 1e3)];
    private static readonly (string Suffix, double PerUnit)[] Times =
        [("s", 1), ("ms", 1e3), ("us", 1e6), ("\u00B5s", 1e6), ("\u03BCs", 1e6), ("ns", 1e9), ("ps", 1e12)];

    private static readonly (string Suffix, double PerUnit)[] Angles = [("rad", 1), ("deg", 180 / Math.PI), ("cycles", 1 / Math.Tau)];
    private static readonly (string Suffix, double PerUnit)[] Frequencies = [("hz", 1), ("khz", 1e-3), ("mhz", 1e-6), ("ghz", 1e-9)];

    private readonly Dictionary<string, double> perUnitByName = [];

    /// <summary>The name before its unit, if that unit can be converted.</summary>
    private readonly string? stem;

    private Column(string name, params string[] aliases)
    {
        Name = name;
        Slot = Count++;
        foreach (string alias in aliases.Append(name))
        {
            perUnitByName[Spelling.Normalize(alias)] = 1;
        }

        // A heading that states another unit, such as x_mm or "time (ms)", leaves no doubt, and is converted.
        var units = name.Split('_') switch
        {
            [.., "m", "s"] => Speeds,
            [.., "m"] => Lengths,
            [.., "s"] => Times,
            [.., "rad"] => Angles,
            [.., "hz"] => Frequencies,
            _ => [],
        };
        stem = units is [var own, ..] ? name[..^own.Suffix.Length] : null;
        foreach (var (suffix, perUnit) in units)
        {
            perUnitByName[Spelling.Normalize(stem + suffix)] = perUnit;
        }
    }

    public static int Count { get; private set; }

    public static Column Time { get; } = new("time_s", "t_tdoa", "t_pose");

    public static Column TxId { get; } = new("tx_id");

    public static Column RxId { get; } = new("rx_id");

    public static Column Packet { get; } = new("packet");

    public static Column TxTicks { get; } = new("tx_ticks");

    public static Column RxTicks { get; } = new("rx_ticks");

    public static Column FirstPathPower { get; } = new("fp_dbm");

    public static Column TotalPower { get; } = new("rx_dbm");

    public static Column Confidence { get; } = new("confidence");

    public static Column TxBits { get; } = new("tx_bits");

    public static Column RxBits { get; } = new("rx_bits");

    public static Column FlightTicks { get; } = new("flight_ticks");

    public static Column Phase { get; } = new("phase_rad");

    public static Column Carrier { get; } = new("carrier_hz");

    public static Column AnchorA { get; } = new("anchor_a", "idA");

    public static Column AnchorB { get; } = new("anchor_b", "idB");

    public static Column Difference { get; } = new Column("tdoa_m", "tdoa_meas").OrFlightTime();

    public static Column Anchor { get; } = new("anchor", "anchor_id");

    public static Column Range { get; } = new Column("range_m").OrLengthNamed("range", "distance", "dist");

    public static Column Agent { get; } = new("agent");

    public static Column Id { get; } = new("id", "anchor", "anchor_id");

    public static Column X { get; } = new("x_m", "x", "pose_x");

    public static Column Y { get; } = new("y_m", "y", "pose_y");

    public static Column Z { get; } = new("z_m", "z", "pose_z");

    public static Column AntennaDelay { get; } = new("antenna_delay_m");

    public static Column Radius { get; } = new("radius95_m");

    public static Column AnchorCount { get; } = new("anchors");

    public static Column Status { get; } = new("status");

    public static Column VerticalBound { get; } = new("vertical95_m");

    public static Column VelocityX { get; } = new("vx_m_s");

    public static Column VelocityY { get; } = new("vy_m_s");

    public static Column VelocityZ { get; } = new("vz_m_s");

    public static Column RayDelay { get; } = new("delay_ns");

    public static Column PulseTime { get; } = new("time_ns");

    public static Column Amplitude { get; } = new("amplitude");

    /// <summary>The name that we write.</summary>
    public string Name { get; }

    /// <summary>Its own index among all columns, by which a row finds it without a look-up.</summary>
    public int Slot { get; }

    /// <summary>If a normalized heading names this column, how many of the heading's units make one of ours.</summary>
    public double? Match(string heading) => perUnitByName.TryGetValue(heading, out double perUnit) ? perUnit : null;

    /// <summary>If a word is a unit in which this column can be given, how many of it make one of ours.</summary>
    public double? MatchUnit(string unit) => stem is null ? null : Match(Spelling.Normalize(stem + unit));

    public override string ToString() => Name;

    /// <summary>Lets a length go by other words, bare or with any unit of length.</summary>
    private Column OrLengthNamed(params string[] words)
    {
        foreach (string word in words)
        {
            perUnitByName[word] = 1;
            foreach (var (suffix, perUnit) in Lengths)
            {
                perUnitByName[word + suffix] = perUnit;
            }
        }

        return this;
    }

    /// <summary>Lets a length be given as the time that light takes to cover it.</summary>
    private Column OrFlightTime()
    {
        foreach (var (suffix, perSecond) in Times)
        {
            perUnitByName[Spelling.Normalize(stem + suffix)] = perSecond / Physics.SpeedOfLight;
        }

        return this;
    }
}
