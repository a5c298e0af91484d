namespace PulseFix.Positioning;

/// <summary>
/// One agent's trackers. With a known start there are two: one on ranges from calibrated clocks, which is sharp while those clocks hold,
/// and the usual one, which does not depend on them. The first is reported for as long as the second, if it has a fix, bears it out.
/// </summary>
internal sealed class Navigator(Tracker usual, Tracker? ranged)
{
    public Tracker Usual => usual;

    public Verdict? Push(in Measurement row) => row.Kind == MeasurementKind.Range ? ranged?.Push(row) : usual.Push(row);

    public Estimate? At(double seconds)
    {
        var (free, calibrated) = (usual.At(seconds), ranged?.At(seconds));
        if (free is not { } check || calibrated is not { } sharp)
        {
            return free ?? calibrated;
        }

        double apart = (sharp.Position - check.Position).HorizontalLength;
        return apart > check.Radius95Metres || sharp.Covariance.Radius95 > check.Radius95Metres
            ? check
            : sharp with { DoubtMetres = Math.Min(sharp.DoubtMetres, check.Radius95Metres + apart - sharp.Covariance.Radius95) };
    }

    /// <summary>A navigator that goes on from here with time negated.</summary>
    public Navigator Reversed() => new(usual.Reversed(), ranged?.Reversed());
}
