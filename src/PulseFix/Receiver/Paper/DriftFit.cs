namespace PulseFix.Receiver.Paper;

/// <summary>A pseudo-delay β, with the time at which it was sent and its weight, which is zero if it is not trusted.</summary>
internal readonly record struct PseudoDelay(double SentNs, double DelayNs, double Weight);

/// <summary>
/// The paper's modified weighted least squares (MWLS), ε = (XᵀWX)⁻¹XᵀWy. y holds the steps from each pseudo-delay to the next, and X
/// their lengths in time. A step weighs as its later end, or nothing if either end is untrusted. With equal weights it is plain least
/// squares (LS). Equal steps telescope, so the estimate rests on little more than the ends of each unbroken run.
/// </summary>
internal struct DriftFit
{
    private PseudoDelay last;
    private double xwy;
    private double xwx;

    /// <summary>ε, as a ratio. Null while no step has any weight.</summary>
    public readonly double? Drift => xwx > 0 ? xwy / xwx : null;

    public void Add(PseudoDelay next)
    {
        double weight = last.Weight > 0 ? next.Weight : 0;
        double lengthNs = next.SentNs - last.SentNs;
        xwy += lengthNs * weight * (next.DelayNs - last.DelayNs);
        xwx += lengthNs * weight * lengthNs;
        last = next;
    }
}
