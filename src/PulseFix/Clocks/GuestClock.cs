using PulseFix.Estimation;

namespace PulseFix.Clocks;

/// <summary>
/// The clock of an anchor outside a <see cref="Neighbourhood"/>, on that neighbourhood's time. It follows the members and never corrects
/// them, so no error can travel from one neighbourhood to the next, and no loop can ring however large the site is.
/// </summary>
/// <remarks>
/// <code>
/// State         one CrystalModel: offset b, drift and ramp against the host's time
/// Measurement   z = b(t) + v:  a member's offset, plus the guest's lead over that member in one packet
///               the variance of v is that of the member's offset plus that of the stamps
/// </code>
/// </remarks>
internal sealed class GuestClock
{
    private readonly KalmanState state = new(CrystalModel.States);
    private readonly TrackedClock clock;
    private readonly RadioSettings radio;
    private long now;

    /// <summary>Starts to follow a clock that was <paramref name="offsetMetres"/> ahead of the host's time at this stamp.</summary>
    public GuestClock(Neighbourhood host, in Stamp stamp, double offsetMetres, RadioSettings radio)
    {
        Host = host;
        this.radio = radio;
        now = stamp.Ticks - (long)(offsetMetres / radio.MetresPerTick);
        clock = new(stamp.Anchor, new(0), radio.TickRateHz);
        clock.Start(state, stamp.Epoch, offsetMetres, now);
    }

    public Neighbourhood Host { get; }

    public TrackedClock Clock => clock;

    public double? Drift => clock.Drift(state);

    public double Ramp => state[clock.Crystal.Ramp];

    /// <summary>Whether it has lately been checked, on a time that still runs.</summary>
    public bool IsLive => Host.Count > 0 && !clock.IsStaleAt(Host.Now);

    public bool Follows(int epoch) => clock.Epoch == epoch && IsLive;

    public (double Metres, double Variance) OffsetAt(in Stamp stamp) => clock.OffsetAt(state, stamp.Ticks, now);

    /// <summary>Moves up to a stamp's time, and says what offset it expects there. It readies <see cref="Correct"/>.</summary>
    public (double Metres, double Variance) Expect(in Stamp stamp)
    {
        ref var crystal = ref clock.Crystal;
        double seconds = clock.SecondsAt(state, stamp.Ticks, now);
        if (seconds >= TrackedClock.StepSeconds)
        {
            long ticks = (long)(seconds * radio.TickRateHz);
            now += ticks;
            crystal.Advance(state, ticks / radio.TickRateHz);
            seconds = clock.SecondsAt(state, stamp.Ticks, now);
        }

        Span<Term> row = stackalloc Term[CrystalModel.States];
        crystal.Describe(row, seconds, 1);
        return (crystal.OffsetAfter(state, seconds), state.Project(row) + crystal.NoiseUnmodelled(seconds));
    }

    public void Correct(double innovation, double innovationVariance)
    {
        clock.Crystal.Learn(state, innovation, innovationVariance);
        state.Correct(innovation, innovationVariance);
        clock.Accept(now);
    }
}
