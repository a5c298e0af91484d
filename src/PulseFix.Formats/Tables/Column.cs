namespace PulseFix.Formats;

/// <summary>A column that our tables can have, with the other names that it goes by.</summary>
internal sealed class Column
{
    private readonly Dictionary<string, Meaning> meanings = [];
    private Dictionary<string, double> units;

    private Column(string name, params string[] aliases)
    {
        Name = name;
        Slot = Count++;
        (units, int suffixLength) = name.Split('_') switch
        {
            [.., "m", "s"] => (Units.Speed, "m_s".Length),
            [.., "m"] => (Units.Length, 1),
            [.., "s"] => (Units.Time, 1),
            [.., "rad"] => (Units.Angle, "rad".Length),
            [.., "hz"] => (Units.Frequency, "hz".Length),
            _ => (new Dictionary<string, double>(), 0),
        };
        IsLength = units == Units.Length;
        foreach (string alias in aliases)
        {
            meanings[Spelling.Normalize(alias)] = new(Rank.Alias);
        }

        // A heading that states another unit, such as x_mm or "time (ms)", leaves no doubt, and is converted.
        AddWithUnits(name[..^suffixLength], Rank.Alias);
        meanings[Spelling.Normalize(name)] = new(Rank.Own, 1);
    }

    /// <summary>Of several headings that name a column, the one of the first rank is read.</summary>
    internal enum Rank
    {
        /// <summary>Our own name.</summary>
        Own,

        /// <summary>Another name that it has in this kind of table.</summary>
        OfTable,

        /// <summary>Another name that it has everywhere.</summary>
        Alias,

        /// <summary>A common word, which could also stand for something else.</summary>
        Loose,
    }

    public static int Count { get; private set; }

    public static Column Time { get; } =
        new Column("time_s", "t_tdoa", "t_pose").OrNamed(Rank.Loose, "time", "timestamp", "ts", "t", "datetime", "unix_time");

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

    public static Column Range { get; } = new Column("range_m").OrNamed(Rank.Alias, "range", "distance", "dist");

    public static Column Agent { get; } = new("agent");

    public static Column Id { get; } = new("id", "anchor", "anchor_id");

    public static Column X { get; } = Coordinate("x");

    public static Column Y { get; } = Coordinate("y");

    public static Column Z { get; } = Coordinate("z");

    /// <summary>The parts of a body's attitude, as a quaternion.</summary>
    public static Column Qx { get; } = new("qx", "pose_qx");

    public static Column Qy { get; } = new("qy", "pose_qy");

    public static Column Qz { get; } = new("qz", "pose_qz");

    public static Column Qw { get; } = new("qw", "pose_qw");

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

    public bool IsLength { get; }

    /// <summary>Whether another program may count it the other way round.</summary>
    public bool IsSigned => IsLength || this == Phase || this == Qx || this == Qy || this == Qz || this == Qw;

    /// <summary>What a heading means, if it names this column.</summary>
    public Meaning? Match(Heading heading)
    {
        if (!meanings.TryGetValue(heading.Name, out var meaning))
        {
            return null;
        }

        // "pose.position.x" must give way to a plain "x" beside it.
        var rank = heading.Name == Spelling.Normalize(heading.Text) || meaning.Rank == Rank.Own ? meaning.Rank : Rank.Loose;
        return new(rank, meaning.PerUnit ?? MatchUnit(heading.Unit));
    }

    /// <summary>If a word is a unit in which this column can be given, how many of it make one of ours.</summary>
    public double? MatchUnit(string? unit) => unit is not null && units.TryGetValue(Units.Word(unit), out double perUnit) ? perUnit : null;

    public override string ToString() => Name;

    private static Column Coordinate(string axis) => new Column($"{axis}_m", axis, $"pose_{axis}").OrNamed(Rank.Loose, $"pos_{axis}");

    /// <summary>Lets it go by other words, bare or with any of its units.</summary>
    private Column OrNamed(Rank rank, params string[] words)
    {
        foreach (string word in words)
        {
            meanings.TryAdd(Spelling.Normalize(word), new(rank));
            AddWithUnits(word, rank);
        }

        return this;
    }

    private void AddWithUnits(string stem, Rank rank)
    {
        foreach (var (unit, perUnit) in units)
        {
            meanings.TryAdd(Spelling.Normalize(stem + unit), new(rank, perUnit));
        }
    }

    /// <summary>Lets a length be given as the time that light takes to cover it.</summary>
    private Column OrFlightTime()
    {
        units = units.Concat(Units.Time.Select(unit => KeyValuePair.Create(unit.Key, unit.Value / Physics.SpeedOfLight))).ToDictionary();
        AddWithUnits(Name[..^1], Rank.Alias);
        return this;
    }

    /// <summary>How surely a heading names a column, and how many of its units make one of ours, if it states them.</summary>
    internal readonly record struct Meaning(Rank Rank, double? PerUnit = null);
}
