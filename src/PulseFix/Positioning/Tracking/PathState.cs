using PulseFix.Estimation;
using PulseFix.Positioning.Errors;
using PulseFix.Positioning.Geometry;

namespace PulseFix.Positioning.Tracking;

/// <summary>
/// The path from one anchor to one agent, as two states of the agent's filter that add to its length.
/// <para>
/// The <i>bias</i> is the anchor's lasting error. The <i>excess</i> is multipath, and the detour round an obstacle. The chance that it is
/// a detour follows from its size, and sets how fast it may change: slowly while the path is clear, so that it cannot absorb real motion,
/// and fast once it is blocked, which takes the anchor out of the fix.
/// </para>
/// </summary>
internal sealed class PathState(int bias)
{
    public const int States = 2;

    /// <summary>Below this trust, a path does not count towards the anchors that a fix needs.</summary>
    public const double LeastTrusted = 0.3;

    /// <summary>Biases change so slowly that they are aged only this often.</summary>
    public const double BiasStepSeconds = 0.2;

    /// <summary>An excess is aged this often at most, which is still a small part of the time that it lasts.</summary>
    private const double ExcessStepSeconds = 0.035;

    /// <summary>A detour's change, in σ of multipath, that halves the trust; and the one from which it is taken to last. Tuned.</summary>
    private const double HalfTrustSigmas = 2;
    private const double LastingSigmas = 3.75;

    /// <summary>The weakest packet may still have come straight.</summary>
    private const double LeastConfidence = 0.1;

    /// <summary>Makes a deselected anchor's row count for nothing but its own excess.</summary>
    private const double DeselectedVariance = 1;

    private double ownVariance, detourVariance, excessAgedAt, biasAgedAt;
    private Point? sightedPoint;
    private LineOfSight sight;

    public int Bias => bias;

    public int Excess => bias + 1;

    public int Anchor { get; private set; } = -1;

    public double HeardAt { get; private set; } = double.NegativeInfinity;

    /// <summary>When a row last fitted it while it was trusted.</summary>
    public double FittedAt { get; private set; } = double.NegativeInfinity;

    /// <summary>The usual time between its rows.</summary>
    public double IntervalSeconds { get; private set; }

    /// <summary>How many of its rows in a row the gate has rejected.</summary>
    public int Rejections { get; set; }

    /// <summary>Whether it is left out of the fix for not being among the best.</summary>
    public bool IsDeselected { get; set; }

    /// <summary>That of its last row.</summary>
    public int TimeBase { get; private set; }

    /// <summary>That of its last row.</summary>
    public double WalkMetres { get; private set; }

    /// <summary>That of its last row, and never quite 0.</summary>
    public double Confidence { get; private set; } = 1;

    /// <summary>The chance that it is not clear.</summary>
    public double NlosChance { get; private set; }

    /// <summary>From 1 for a clear path towards 0 for a blocked one.</summary>
    public double Trust { get; private set; } = 1;

    public bool IsTrusted => Trust >= LeastTrusted;

    /// <summary>How much too long it reads.</summary>
    public double ErrorMetres(KalmanState state) => state[Bias] + state[Excess];

    /// <summary>The line from its anchor to a point. That point seldom changes, so the line is kept.</summary>
    public LineOfSight SightTo(Point point, Site site)
    {
        if (point != sightedPoint)
        {
            sightedPoint = point;
            sight = LineOfSight.Between(site.Anchors[Anchor].Position, point);
        }

        return sight;
    }

    /// <summary>Gives these states to another anchor.</summary>
    public void Assign(KalmanState state, int anchor, double seconds, ErrorModel model)
    {
        Anchor = anchor;
        sightedPoint = null;
        HeardAt = excessAgedAt = biasAgedAt = seconds;
        FittedAt = double.NegativeInfinity;
        IntervalSeconds = 0;
        ownVariance = 0;
        Confidence = 1;
        IsDeselected = false;
        state.Reset(Bias, 0, model.AnchorVariance);
        Restart(state, 0, model);
    }

    /// <summary>Starts the excess afresh at a known value.</summary>
    public void Restart(KalmanState state, double excessMetres, ErrorModel model)
    {
        Rejections = 0;
        detourVariance = 0;
        Weigh(excessMetres, model);
        state.Reset(Excess, excessMetres, model.MultipathVariance + detourVariance);
    }

    /// <summary>Lets the excess jump by this much.</summary>
    public void Open(KalmanState state, double metres, ErrorModel model)
    {
        state.AddNoise(Excess, metres * metres);
        Weigh(state[Excess] + metres, model);
    }

    /// <summary>Notes a row, and moves both states up to its time.</summary>
    public void Hear(KalmanState state, in Measurement row, ErrorModel model)
    {
        WalkMetres = row.WalkMetres;
        TimeBase = row.TimeBase;
        Confidence = Math.Max(row.Confidence, LeastConfidence);
        if (row.Seconds > HeardAt)
        {
            IntervalSeconds += (row.Seconds - HeardAt - IntervalSeconds) * (IntervalSeconds == 0 ? 1 : 0.1);
            HeardAt = row.Seconds;
        }

        if (row.Seconds - excessAgedAt >= ExcessStepSeconds)
        {
            AgeExcess(state, row.Seconds - excessAgedAt, model);
            excessAgedAt = row.Seconds;
        }

        if (row.Seconds - biasAgedAt > BiasStepSeconds)
        {
            state.Fade(Bias, model.AnchorBiasKept(row.Seconds - biasAgedAt, Motion.Speed(state)), model.AnchorVariance);
            biasAgedAt = row.Seconds;
        }
    }

    /// <summary>Notes that its last row has been taken.</summary>
    public void Fit()
    {
        Rejections = 0;
        FittedAt = IsTrusted ? HeardAt : FittedAt;
    }

    /// <summary>A copy for a filter whose time runs backwards from <paramref name="seconds"/>.</summary>
    public PathState Reversed(double seconds)
    {
        var copy = (PathState)MemberwiseClone();
        copy.HeardAt -= 2 * seconds;
        copy.FittedAt -= 2 * seconds;
        copy.excessAgedAt -= 2 * seconds;
        copy.biasAgedAt -= 2 * seconds;
        return copy;
    }

    private void Weigh(double excessMetres, ErrorModel model)
    {
        var error = PathError.Of(excessMetres, Math.Sqrt(model.MultipathVariance), 1 - ((1 - model.NlosShare) * Confidence));
        NlosChance = 1 - (error.Clear / error.Density);
        double variance = Math.Max(NlosChance * ErrorModel.DetourVariance(excessMetres), ErrorModel.WeakVariance(Confidence));
        detourVariance = Math.Max(detourVariance, variance);
        Trust = 1 / (1 + (detourVariance / (HalfTrustSigmas * HalfTrustSigmas * model.MultipathVariance)));
    }

    /// <summary>Multipath is a Gauss-Markov process, but a detour need not end, so a large excess is not drawn back to zero.</summary>
    private void AgeExcess(KalmanState state, double seconds, ErrorModel model)
    {
        detourVariance *= Math.Exp(-seconds / ErrorModel.DetourSeconds);
        ownVariance = ErrorModel.OwnMultipathVariance(ownVariance, state[Excess], seconds);
        Weigh(state[Excess], model);
        if (IsDeselected)
        {
            state.Reset(Excess, state[Excess], DeselectedVariance);
            return;
        }

        double kept = Math.Exp(-seconds / ErrorModel.MultipathSeconds);
        double lasting = 1 + (detourVariance / (LastingSigmas * LastingSigmas * model.MultipathVariance));
        state.Scale(Excess, 1 - ((1 - kept) / (lasting * lasting)));
        state.AddNoise(Excess, (model.MultipathVariance + ownVariance + detourVariance) * (1 - (kept * kept)));
    }
}
