using PulseFix.Estimation;

namespace PulseFix.Positioning.Phase;

/// <summary>
/// The phases of one sender's packets on one carrier, at the agent less at one base. Its state in the filter is the ambiguity: a whole
/// number of wavelengths, plus the lasting errors of the two paths. It holds for as long as the link is followed without a slip.
/// </summary>
/// <param name="ambiguity">The index of its state.</param>
/// <param name="sender">The sender's slot.</param>
/// <param name="station">The base's slot.</param>
/// <param name="carrier">The carrier's slot.</param>
internal sealed class PhaseLink(int ambiguity, int sender, int station, int carrier)
{
    public const int Groups = PhaseNetwork.MostBases * PhaseNetwork.MostCarriers;

    /// <summary>A link that has not fitted for this long says nothing of the present.</summary>
    private const double FreshSeconds = 0.25;

    /// <summary>The coherence of rows that scatter by a radian. Junk has 0, and a clear path over 0.9.</summary>
    private const double LockedCoherence = 0.6;

    /// <summary>A new link is a few good rows short of a lock.</summary>
    public const double FirstCoherence = 0.5;

    /// <summary>So many rows are averaged that one outlier does not break a lock, and two do.</summary>
    private const double CoherenceRows = 8;

    private const int FitsToLock = 2;

    private int fits;

    public int Ambiguity => ambiguity;

    public int Sender => sender;

    public int Base => station;

    public int Carrier => carrier;

    /// <summary>The links of one base and carrier make a group.</summary>
    public int Group => (station * PhaseNetwork.MostCarriers) + carrier;

    public double WavelengthMetres { get; private set; }

    public bool IsStarted => WavelengthMetres > 0;

    /// <summary>When it last started afresh because its rows were rejected.</summary>
    public double SlippedAt { get; private set; } = double.NegativeInfinity;

    public double FittedAt { get; private set; }

    /// <summary>The running mean of the cosine of its innovations.</summary>
    public double Coherence { get; private set; } = FirstCoherence;

    /// <summary>How many of its rows in a row the gate has rejected.</summary>
    public int Rejections { get; private set; }

    /// <summary>Its ambiguity in whole cycles, as a length, up to an offset that its group shares.</summary>
    public double? ResolvedMetres { get; set; }

    public bool IsLocked => fits >= FitsToLock && Rejections == 0 && Coherence > LockedCoherence;

    public bool IsLockedAt(double seconds) => IsLocked && seconds - FittedAt < FreshSeconds;

    /// <summary>Takes its ambiguity afresh from a row, which therefore moves no other state.</summary>
    public void Restart(KalmanState state, double wavelengthMetres, double innovation, double seconds)
    {
        state.Reset(ambiguity, state[ambiguity] + innovation, PhaseErrors.UnknownVariance);
        WavelengthMetres = wavelengthMetres;
        SlippedAt = Rejections > 0 ? seconds : SlippedAt;
        FittedAt = seconds;
        fits = 0;
        Rejections = 0;
        ResolvedMetres = null;
    }

    /// <summary>Forgets all of it.</summary>
    public void Drop()
    {
        WavelengthMetres = 0;
        Coherence = FirstCoherence;
        ForgetSlip(double.NegativeInfinity);
        fits = 0;
        Rejections = 0;
        ResolvedMetres = null;
    }

    /// <summary>Forgets its last slip, if that came after a time.</summary>
    public void ForgetSlip(double after) => SlippedAt = SlippedAt > after ? double.NegativeInfinity : SlippedAt;

    public void Fit(double agreement, double seconds)
    {
        Score(agreement);
        fits = Math.Min(fits + 1, FitsToLock);
        Rejections = 0;
        FittedAt = seconds;
    }

    public void Reject(double agreement)
    {
        Score(Math.Min(agreement, 0));
        Rejections++;
    }

    public void Score(double agreement, double weight = 1) => Coherence += (agreement - Coherence) * weight / CoherenceRows;
}
