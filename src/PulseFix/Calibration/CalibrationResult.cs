namespace PulseFix.Calibration;

/// <summary>Errors on stretches of a log that the calibration for each had not seen, in metres.</summary>
/// <param name="PathMetres">
/// The σ of a clear path's error; without a reference, only as far as the other paths show it.
/// </param>
/// <param name="PairMetres">The RMS of the errors that belong to a pair of anchors; null except for range differences.</param>
public sealed record HeldOutError(double PathMetres, double? PairMetres)
{
    /// <summary>The horizontal error that 90 % of the fixes stay within; null without a reference.</summary>
    public double? HorizontalP90Metres { get; init; }

    /// <summary>The same in 3-D.</summary>
    public double? SpatialP90Metres { get; init; }
}

/// <summary>What a <see cref="Calibrator"/> found.</summary>
public sealed class CalibrationResult
{
    internal CalibrationResult(Site site, HeldOutError before, HeldOutError after)
    {
        Site = site;
        Before = before;
        After = after;
    }

    /// <summary>The site, ready for a locator. It has no <see cref="Site.Calibration"/> if what was learned did not help.</summary>
    public Site Site { get; }

    /// <summary>The errors without a calibration.</summary>
    public HeldOutError Before { get; }

    /// <summary>The errors with what was learned, whether or not that was kept.</summary>
    public HeldOutError After { get; }

    /// <summary>What was added to the reference's times to put them on the log's clock; null without a reference.</summary>
    public double? ReferenceDelaySeconds { get; internal init; }

    /// <summary>How much of the log it learned from.</summary>
    public double TaughtSeconds { get; internal init; }

    /// <summary>The places that it learned from.</summary>
    internal IReadOnlyList<Point> Places { get; init; } = [];
}
