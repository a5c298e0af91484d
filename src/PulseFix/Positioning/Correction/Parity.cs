using PulseFix.Estimation;
using PulseFix.Positioning.Geometry;

namespace PulseFix.Positioning.Correction;

/// <summary>What may be unknown in a round besides its anchors' errors.</summary>
/// <param name="HasOffset">Whether the errors share an unknown offset.</param>
/// <param name="MayMove">Whether the place is only an estimate.</param>
/// <param name="HeightKnown">Whether its height is beyond doubt even so.</param>
internal readonly record struct Unknowns(bool HasOffset, bool MayMove, bool HeightKnown)
{
    public int Count => (HasOffset ? 1 : 0) + (MayMove ? (HeightKnown ? 2 : 3) : 0);
}

/// <summary>
/// The part of a round's errors that no offset and no move of the agent explain: the residuals of weighted least squares, which GNSS
/// integrity calls the parity space.
/// </summary>
internal sealed class Parity
{
    /// <summary>With less, the other anchors hardly check this one.</summary>
    private const double LeastRedundancy = 0.15;

    private readonly double[] weights;
    private readonly Point[] directions;
    private readonly double offsetVariance;
    private readonly Symmetric3 moveCovariance;

    public Parity(Site site, ErrorRound round, double[] weights, Unknowns unknowns)
    {
        this.weights = weights;
        directions = new Point[weights.Length];
        offsetVariance = unknowns.HasOffset ? 1 / weights.Sum() : 0;
        Point mean = default;
        for (int i = 0; i < weights.Length && unknowns.MayMove; i++)
        {
            directions[i] = LineOfSight.Between(site.Anchors[round.Anchors[i]].Position, round.Position).Direction;
            mean += directions[i] * (weights[i] * offsetVariance);
        }

        Symmetric3 information = default;
        for (int i = 0; i < weights.Length; i++)
        {
            directions[i] -= mean;
            information += Symmetric3.Outer(directions[i]) * weights[i];
        }

        moveCovariance = Symmetric3.BoundedInverse(information, unknowns.HeightKnown);
    }

    /// <summary>
    /// Each anchor's error as the other anchors see it, under weights that discount the large ones; NaN where they cannot check it.
    /// </summary>
    public static double[] LeftOutErrors(Site site, ErrorRound round, Unknowns unknowns, double scaleMetres)
    {
        double[] errors = unknowns.HasOffset ? Robust.LessMedian(round.Metres) : round.Metres;
        double[] weights = Array.ConvertAll(errors, metres => 1 / (1 + (metres * metres / (scaleMetres * scaleMetres))));
        var parity = new Parity(site, round, weights, unknowns);
        errors = parity.Of(errors);
        for (int i = 0; i < errors.Length; i++)
        {
            errors[i] = parity.Redundancy(i) is > LeastRedundancy and var redundancy ? errors[i] / redundancy : double.NaN;
        }

        return errors;
    }

    /// <summary>What is left of one value for each anchor.</summary>
    public double[] Of(ReadOnlySpan<double> metres)
    {
        double offset = 0;
        Point pull = default;
        for (int i = 0; i < metres.Length; i++)
        {
            offset += weights[i] * metres[i] * offsetVariance;
            pull += directions[i] * (weights[i] * metres[i]);
        }

        var move = moveCovariance * pull;
        double[] left = new double[metres.Length];
        for (int i = 0; i < left.Length; i++)
        {
            left[i] = metres[i] - offset - directions[i].Dot(move);
        }

        return left;
    }

    /// <summary>The share of an error of this anchor alone that stays in its own residual.</summary>
    public double Redundancy(int i) => 1 - (weights[i] * (offsetVariance + directions[i].Dot(moveCovariance * directions[i])));
}
