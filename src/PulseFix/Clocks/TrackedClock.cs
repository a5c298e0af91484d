using PulseFix.Estimation;

namespace PulseFix.Clocks;

/// <summary>One anchor's clock in a Kalman state, and how its stamps have fared at that filter's gate.</summary>
/// <param name="anchor">The anchor.</param>
/// <param name="crystal">Its states.</param>
/// <param name="tickRateHz">The nominal rate of its counter.</param>
internal sealed class TrackedClock(int anchor, CrystalModel crystal, double tickRateHz)
{
    /// <summary>Stamps nearer than this to a filter's time are taken without moving it.</summary>
    public const double StepSeconds = 0.005;

    /// <summary>A clock that has not been checked for this long is quicker to find afresh.</summary>
    private const double ForgetSeconds = 10;

    /// <summary>One bad packet spoils a few rows. A clock with more stamps rejected than accepted for longer is lost.</summary>
    private const int RejectionsForLoss = 4;
    private const double LossSeconds = 0.3;

    /// <summary>A drift is known once its σ is below 0.1 ppm, in m/s.</summary>
    private const double KnownDrift = 0.1e-6 * Physics.SpeedOfLight;

    private CrystalModel crystal = crystal;
    private long rejectedSince;

    public int Anchor => anchor;

    public ref CrystalModel Crystal => ref crystal;

    /// <summary>That of the counter which it follows.</summary>
    public int Epoch { get; private set; }

    /// <summary>When a stamp of it was last accepted, on its filter's time.</summary>
    public long CheckedAt { get; set; }

    /// <summary>How many more of its latest stamps were rejected than accepted.</summary>
    public int Rejections { get; private set; }

    public bool IsTrusted => Rejections < RejectionsForLoss;

    /// <summary>Starts afresh, from an offset that one stamp gave. One that defines its filter's time has no doubt.</summary>
    public void Start(KalmanState state, int epoch, double offsetMetres, long now, bool definesTime = false)
    {
        crystal.Start(state, offsetMetres, definesTime ? 0 : 1);
        Epoch = epoch;
        CheckedAt = now;
        Rejections = 0;
    }

    /// <summary>The time of one of its stamps, in seconds after its filter's time <paramref name="now"/>.</summary>
    public double SecondsAt(KalmanState state, long ticks, long now)
    {
        double apparent = ((ticks - now) / tickRateHz) - (state[crystal.Offset] / Physics.SpeedOfLight);
        return apparent / (1 + (state[crystal.Drift] / Physics.SpeedOfLight));
    }

    /// <summary>How far it was ahead of its filter's time at one of its stamps, and the variance of that.</summary>
    public (double Metres, double Variance) OffsetAt(KalmanState state, long ticks, long now)
    {
        double seconds = SecondsAt(state, ticks, now);
        return (crystal.OffsetAfter(state, seconds), crystal.VarianceAfter(state, seconds));
    }

    /// <summary>In m/s; null until it is known.</summary>
    public double? Drift(KalmanState state) => state.Variance(crystal.Drift) < KnownDrift * KnownDrift ? state[crystal.Drift] : null;

    public bool IsStaleAt(long now) => (now - CheckedAt) / tickRateHz > ForgetSeconds;

    public void Accept(long now)
    {
        CheckedAt = now;
        Rejections = Math.Max(0, Rejections - 1);
    }

    /// <summary>Notes that a stamp of it was rejected at a time on the timeline. True once the clock is lost.</summary>
    public bool Reject(long time)
    {
        rejectedSince = Rejections == 0 ? time : rejectedSince;
        Rejections = Math.Min(Rejections + 1, RejectionsForLoss + 1);
        return !IsTrusted && Math.Abs((time - rejectedSince) / tickRateHz) >= LossSeconds;
    }

    public TrackedClock Copy() => (TrackedClock)MemberwiseClone();
}
