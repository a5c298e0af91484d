using PulseFix.Estimation;

namespace PulseFix.Positioning.Phase;

/// <summary>
/// An anchor that hears the same packets as the agent, as the base of an RTK survey does. Its phase less the agent's is free of the
/// sender's oscillator, and leaves two things: the agent's clock against its own, which their stamps measure too; and the angle between
/// their synthesizers, which is new at each change of carrier. Both are states of the filter, as lengths.
/// </summary>
/// <param name="first">The index of the first of its states.</param>
internal sealed class BaseStation(int first)
{
    public const int States = CrystalModel.States + 1;

    /// <summary>0.003 ppm in a second, in m²/s³: a crystal at rest. A vaguer guess would put off the first lock.</summary>
    private const double FirstWander = 1;

    /// <summary>Between packets a crystal is far smoother than its stamps can show. Tuned on the rail.</summary>
    private const double WhiteShareSeconds2 = 1e-4;

    /// <summary>A run of rejected stamps that is longer than one sender's outliers means that a counter has restarted.</summary>
    private const int MostRejections = 8;

    private CrystalModel crystal = CrystalModel.From(first, FirstWander, WhiteShareSeconds2);
    private MeasurementNoise noise = new();
    private int rejections;
    private (PhaseLink Link, double Agreement)? dissent;

    /// <summary>Whether the state of the synthesizers' angle still holds.</summary>
    public bool IsTuned { get; set; }

    /// <summary>The link whose row gave that angle, until another row bears it out.</summary>
    public PhaseLink? Opener { get; set; }

    public int Clock => first;

    public int Angle => first + CrystalModel.States;

    public void Forget()
    {
        crystal = CrystalModel.From(first, FirstWander, WhiteShareSeconds2);
        noise = new();
        rejections = MostRejections;
    }

    /// <summary>Makes the synthesizers' angle unknown if it has been lost, so that the next row gives it.</summary>
    public void Tune(KalmanState state)
    {
        if (!IsTuned)
        {
            state.Reset(Angle, 0, PhaseErrors.UnknownVariance);
            IsTuned = true;

            // No third row has come to settle a dispute.
            if (dissent is var (link, agreement))
            {
                link.Reject(agreement);
                Opener?.Reject(agreement);
            }

            Opener = null;
            dissent = null;
        }
    }

    /// <summary>Notes a row that fits the angle. That bears out the row which gave it, against any that did not fit.</summary>
    public void Confirm(double agreement, double seconds)
    {
        Opener?.Fit(agreement, seconds);
        dissent?.Link.Reject(dissent.Value.Agreement);
        Opener = null;
        dissent = null;
    }

    /// <summary>Notes a row that misfits an angle which rests on one other row. Either may be wrong, so a third decides.</summary>
    public void Dispute(PhaseLink link, double agreement)
    {
        if (dissent is null)
        {
            dissent = (link, agreement);
            return;
        }

        Opener!.Reject(agreement);
        dissent = null;
        IsTuned = false;
    }

    public void Advance(KalmanState state, double seconds) => crystal.Advance(state, seconds);

    public void Learn(KalmanState state, double innovation, double variance) => crystal.Learn(state, innovation, variance);

    /// <summary>Takes the agent's clock less this one, as two stamps have it, and tells whether they fit.</summary>
    public bool PushStamps(KalmanState state, double offsetMetres)
    {
        if (rejections >= MostRejections)
        {
            crystal.Start(state, offsetMetres);
            rejections = 0;
            IsTuned = false;
            return false;
        }

        double innovation = offsetMetres - state[crystal.Offset];
        double variance = state.Project([new(crystal.Offset, 1)]) + noise.Variance;
        noise.Learn(innovation, variance);
        if (PhaseErrors.IsBeyondGate(innovation, variance))
        {
            rejections++;
            return false;
        }

        rejections = 0;
        Learn(state, innovation, variance);
        state.Correct(innovation, variance);
        return true;
    }
}
