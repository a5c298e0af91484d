namespace PulseFix.Positioning.Errors;

/// <summary>
/// What all of one agent's two-way ranges have in common: each reads offset + (1 + scale) × the distance. The offset is the agent's antenna
/// delay. The scale is a stamp that comes later as the signal weakens, or a site that was measured short.
/// </summary>
/// <remarks>
/// It is a regression of the misfit that no position explains on the offset and the scale, with a prior. Where a bias looks like a move, as
/// it does from outside the anchors, nothing is left to regress on and the prior stays. Paths' errors last, so more rounds average out only
/// the noise. As states of the track's filter the two would drift: a larger scale makes all motion smaller, which a filter takes for a
/// better fit.
/// </remarks>
internal sealed class RangeBias
{
    /// <summary>The recorded kits have offsets of −0.1 to 0.3 m, and scales of −1 to 7 %. Uncalibrated antennas add more.</summary>
    public const double OffsetSigmaMetres = 0.3;
    public const double ScaleSigma = 0.04;

    /// <summary>A larger scale is a mistake in the site, which the test of the set-up is left to name.</summary>
    public const double LargestScale = 0.1;

    /// <summary>What is left of the paths' own errors however long they are averaged. Tuned.</summary>
    private const double LastingSigmaMetres = 0.1;

    /// <summary>Kits report centimetres.</summary>
    private const double LeastSigmaMetres = 0.01;

    /// <summary>The rounds that are remembered: a few minutes, in which antenna delays drift with temperature.</summary>
    private const double MostRounds = 600;

    private Misfit mean;
    private double rounds;
    private double offsetVariance = OffsetSigmaMetres * OffsetSigmaMetres, covariance;

    public double OffsetMetres { get; private set; }

    public double Scale { get; private set; }

    public double ScaleVariance { get; private set; } = ScaleSigma * ScaleSigma;

    /// <summary>The distance that a range stands for.</summary>
    public double Correct(double metres) => (metres - OffsetMetres) / (1 + Scale);

    /// <summary>The σ of the bias of a range of this length.</summary>
    public double SigmaAt(double metres) =>
        Math.Max(LeastSigmaMetres, Math.Sqrt(Math.Abs(offsetVariance + (2 * covariance * metres) + (ScaleVariance * metres * metres))));

    public void Learn(in Misfit round)
    {
        rounds = Math.Min(rounds + 1, MostRounds);
        mean = mean.Towards(round, 1 / rounds);
        double weight = 1 / ((LastingSigmaMetres * LastingSigmaMetres) + (mean.Variance / rounds));
        double a = (weight * mean.OffsetOffset) + (1 / (OffsetSigmaMetres * OffsetSigmaMetres));
        double b = weight * mean.OffsetScale;
        double c = (weight * mean.ScaleScale) + (1 / (ScaleSigma * ScaleSigma));
        double determinant = (a * c) - (b * b);
        offsetVariance = c / determinant;
        covariance = -b / determinant;
        ScaleVariance = a / determinant;
        OffsetMetres = weight * ((offsetVariance * mean.OffsetError) + (covariance * mean.ScaleError));
        Scale = Math.Clamp(weight * ((covariance * mean.OffsetError) + (ScaleVariance * mean.ScaleError)), -LargestScale, LargestScale);
    }

    /// <summary>
    /// One round's normal equations: the products of the offset's column, the scale's and the raw errors', once what a move can imitate has
    /// been taken out of each; and the variance of a range's passing error.
    /// </summary>
    public readonly record struct Misfit(
        double OffsetOffset, double OffsetScale, double ScaleScale, double OffsetError, double ScaleError, double Variance)
    {
        public Misfit Towards(in Misfit other, double share) => new(
            double.Lerp(OffsetOffset, other.OffsetOffset, share),
            double.Lerp(OffsetScale, other.OffsetScale, share),
            double.Lerp(ScaleScale, other.ScaleScale, share),
            double.Lerp(OffsetError, other.OffsetError, share),
            double.Lerp(ScaleError, other.ScaleError, share),
            double.Lerp(Variance, other.Variance, share));
    }
}
