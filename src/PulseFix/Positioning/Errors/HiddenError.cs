namespace PulseFix.Positioning.Errors;

/// <summary>
/// The part of the clear paths' errors that looks like a move of the agent. It leaves no residual, so no filter can see or average it. But
/// errors do not know the geometry, so it is as large as the part that no position explains, whether or not the filter has absorbed that.
/// </summary>
/// <remarks>
/// With f spare anchors and a misfit of variance s², a path's variance is taken as (σ₀ / (1 + k·f))² + s²·f / (1 + f). The errors last, so
/// time adds no degrees of freedom: the prior always counts, and much more so with few anchors to spare, where a small misfit is luck.
/// </remarks>
internal struct HiddenError
{
    /// <summary>σ₀, as on the uncalibrated kit of the take-offs; and k, tuned on clear flights with six and eight anchors.</summary>
    private const double PriorSigmaMetres = 0.2;
    private const double PriorDecline = 1.2;

    /// <summary>Errors change over a few metres of travel. A new filter needs about a second to show its misfit.</summary>
    private const double AveragingSeconds = 5;
    private const double SettlingSeconds = 1.5;

    /// <summary>
    /// What tells a clear path from a blocked one: a floor, and shares of the noise's variance and of s². Tuned. The last is small and
    /// capped, or detours taken for clear would raise s² until all of them were.
    /// </summary>
    private const double ClearSigmaMetres = 0.05;
    private const double ClearShareOfNoise = 2.5;
    private const double ClearShareOfMisfit = 0.3;
    private const double LargestClearMisfitMetres = 0.25;

    private double squares, freedom, seconds;

    private readonly double Misfit => freedom > 0 ? squares / freedom : 0;

    /// <summary>The variance of a path beyond what the filter already allows for.</summary>
    public readonly double Variance(ErrorModel model)
    {
        // The weights of the average sum to AveragingSeconds × (1 − e^(−t/AveragingSeconds)).
        double weights = AveragingSeconds * (1 - Math.Exp(-seconds / AveragingSeconds));
        double spare = seconds > 0 ? freedom / weights * (1 - Math.Exp(-seconds / SettlingSeconds)) : 0;
        double prior = PriorSigmaMetres / (1 + (PriorDecline * spare));
        double shown = Misfit + model.Gain.UnseenVariance;
        double whole = (prior * prior * model.Gain.LastingShare) + (shown * spare / (1 + spare));
        return Math.Max(0, whole - model.AnchorVariance - model.MultipathVariance);
    }

    /// <summary>The σ within which a path's error is taken for that of a clear path.</summary>
    public readonly double ClearSigma(ErrorModel model) => Math.Sqrt(
        (ClearSigmaMetres * ClearSigmaMetres) + (ClearShareOfNoise * model.NoiseVariance)
        + (ClearShareOfMisfit * Math.Min(Misfit, LargestClearMisfitMetres * LargestClearMisfitMetres)));

    /// <summary>Takes the sum of the clear paths' squared residuals, and how many of those paths are spare.</summary>
    public void Learn(double step, double squaredMisfit, double spare)
    {
        double kept = Math.Exp(-step / AveragingSeconds), weight = AveragingSeconds * (1 - kept);
        squares = (squares * kept) + (weight * squaredMisfit);
        freedom = (freedom * kept) + (weight * spare);
        seconds += step;
    }
}
