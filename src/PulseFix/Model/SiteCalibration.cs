namespace PulseFix;

/// <summary>The kinds of row. Each passes through other parts of the radios, and so has biases of its own.</summary>
internal enum RowKind
{
    Differences,
    Ranges,
    Downlink,
    Uplink,
}

/// <summary>How much too long an anchor reads everywhere, and where the site had it when that was learned.</summary>
internal sealed record AnchorBias(string Id, Point Position, double Metres);

/// <summary>How much too large a pair's range difference reads, beyond its anchors' biases. It changes sign with the order.</summary>
internal sealed record PairBias(string AnchorA, string AnchorB, double Metres);

/// <summary>A place where the agent spent some time, and how much longer than its bias each anchor read there.</summary>
internal sealed record TaughtSpot(Point Position, double Seconds, string[] Anchors, double[] Metres)
{
    public double? MetresOf(string anchor) => Array.IndexOf(Anchors, anchor) is >= 0 and var i ? Metres[i] : null;
}

/// <summary>
/// The lasting errors of a site's radios, as a <see cref="Calibration.Calibrator"/> learned them. A locator takes them off its rows. It is
/// stored in the site's file, and names its anchors by id, so it outlives changes to the others.
/// </summary>
public sealed record SiteCalibration
{
    internal SiteCalibration(RowKind rows, bool hasReference)
    {
        Rows = rows;
        HasReference = hasReference;
    }

    /// <summary>Whether it was taught with the agent's true positions. Only then does it narrow the bounds.</summary>
    public bool HasReference { get; }

    /// <summary>The rows that taught it, and that it applies to.</summary>
    internal RowKind Rows { get; }

    /// <summary>The σ of a clear path's error on held-out stretches, without the corrections.</summary>
    internal double SigmaBeforeMetres { get; init; }

    /// <summary>The same with them.</summary>
    internal double SigmaAfterMetres { get; init; }

    /// <summary>
    /// A two-way range reads this much, plus (1 + <see cref="RangeScale"/>) times the distance, plus its anchor's errors.
    /// </summary>
    internal double RangeOffsetMetres { get; init; }

    internal double RangeScale { get; init; }

    internal IReadOnlyList<AnchorBias> Anchors { get; init; } = [];

    internal IReadOnlyList<PairBias> Pairs { get; init; } = [];

    internal IReadOnlyList<TaughtSpot> Spots { get; init; } = [];

    /// <summary>The same with no correction but those of the pairs.</summary>
    internal SiteCalibration PairsOnly() => new(Rows, HasReference)
    {
        SigmaBeforeMetres = SigmaBeforeMetres,
        SigmaAfterMetres = SigmaBeforeMetres,
        Anchors = [.. Anchors.Select(anchor => anchor with { Metres = 0 })],
        Pairs = Pairs,
    };

    internal static string Describe(RowKind rows) => rows switch
    {
        RowKind.Differences => "range differences",
        RowKind.Ranges => "two-way ranges",
        RowKind.Downlink => "an agent's receptions",
        _ => "the receptions of an uplink",
    };
}
