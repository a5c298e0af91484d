namespace PulseFix.Reports.Charts;

/// <summary>One agent's fixes, as a chart shows them.</summary>
internal sealed record DrawnTrack(string Id, IReadOnlyList<Fix> Fixes, int Colour)
{
    /// <summary>The true height at a time, or NaN; null where there is no truth.</summary>
    public Func<double, double>? TrueHeight { get; init; }

    public IEnumerable<Fix> Placed => Fixes.Where(fix => fix.Position is not null);

    /// <summary>The fixes that have a position, but are not ok.</summary>
    public IEnumerable<Fix> Doubtful => Placed.Where(fix => fix.Status != FixStatus.Ok);

    /// <summary>The true heights at the times of its fixes, where there are any.</summary>
    public IEnumerable<double> TrueHeights => Fixes.Select(fix => TrueHeight?.Invoke(fix.TimeSeconds) ?? double.NaN).Where(double.IsFinite);

    /// <summary>The one height of all its fixes, if that was given and not solved for. Fixes without a bound do not say which.</summary>
    public double? GivenHeightMetres =>
        Placed.All(fix => fix.Vertical95Metres is null or 0) && Placed.Select(fix => fix.Position!.Value.Z).Distinct().Take(2).ToArray()
            is [var only] ? only : null;
}
