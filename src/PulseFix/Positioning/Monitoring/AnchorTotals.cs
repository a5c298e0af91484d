namespace PulseFix.Positioning.Monitoring;

/// <summary>Sums over one anchor's rows. The difference of two gives exact means for the time between them, however long that is.</summary>
/// <param name="Rows">The rows that name it.</param>
/// <param name="Residuals">Those that an agent's track has weighed.</param>
/// <param name="Bias">The sum of how long those read, in metres.</param>
/// <param name="Miss">The sum of their distances from the prediction, in metres.</param>
/// <param name="Trust">The sum of their trust.</param>
/// <param name="Delivered">The packets that arrived, where packets can be counted.</param>
/// <param name="Missed">Those that did not.</param>
internal readonly record struct AnchorTotals(long Rows, long Residuals, double Bias, double Miss, double Trust, long Delivered, long Missed)
{
    /// <summary>The σ of a Gaussian for each unit of its mean absolute value.</summary>
    public const double SigmaForMeanMiss = 1.2533;

    public double? BiasMetres => Residuals > 0 ? Bias / Residuals : null;

    public double? ResidualMetres => Residuals > 0 ? SigmaForMeanMiss * Miss / Residuals : null;

    public double? Confidence => Residuals > 0 ? Trust / Residuals : null;

    public double? LossFraction => Delivered > 0 ? Missed / (double)(Delivered + Missed) : null;

    /// <summary>These sums, and a multiple of others.</summary>
    public AnchorTotals Plus(in AnchorTotals other, int times = 1) => new(
        Rows + (times * other.Rows),
        Residuals + (times * other.Residuals),
        Bias + (times * other.Bias),
        Miss + (times * other.Miss),
        Trust + (times * other.Trust),
        Delivered + (times * other.Delivered),
        Missed + (times * other.Missed));

    /// <summary>What has been added since earlier sums. A locator that starts afresh counts from 0 again.</summary>
    public AnchorTotals Since(in AnchorTotals earlier) =>
        Rows < earlier.Rows || Residuals < earlier.Residuals ? this : Plus(earlier, times: -1);
}
