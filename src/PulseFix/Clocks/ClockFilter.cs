using PulseFix.Estimation;

namespace PulseFix.Clocks;

/// <summary>
/// One Kalman filter over the clocks of a <see cref="Neighbourhood"/>. Only differences between clocks can be observed, so each is measured
/// from the weighted mean of all: the neighbourhood's time. It runs on smoothly when any anchor joins, fails or restarts.
/// </summary>
/// <remarks>
/// <code>
/// State         for each anchor, a CrystalModel: offset b (m), drift d (m/s) and ramp r (m/s²)
/// Prediction    b ← b + d·T + r·T²/2,   d ← d + r·T,   r ← r / (1 + T/τ),   P ← F·P·Fᵀ + Q
///               then P ← A·P·Aᵀ, A = I − 1·wᵀ, for each of b, d and r; the weights w sum to 1 and favour steady clocks
/// Measurement   z = c·(stamp of j − stamp of i) − (flight to j − flight to i), for one packet; the sender's flight is 0
///               z = bⱼ(t) − bᵢ(t) + v,   b(t) = b + d·t + r·t²/2,   t being the stamp's time less the filter's
/// Update        ν = z − h·x,   S = h·P·hᵀ + R,   x ← x + P·hᵀ·ν/S,   P ← P − P·hᵀ·h·P/S
/// </code>
/// <see cref="CrystalModel"/> gives τ and Q. <see cref="ClockNetwork"/> forms z and R, gates the innovation ν, and inflates S for a large
/// one. The clock model is that of Zucca and Tavella, "The clock model and its relationship with the Allan and related variances", IEEE
/// Trans. UFFC 52(2), 2005, with a ramp that decays. The mean of all clocks as the time scale follows K. R. Brown, "The theory of the GPS
/// composite clock", ION GPS-91.
/// </remarks>
internal sealed class ClockFilter(Districts districts, RadioSettings radio)
{
    /// <summary>A clock has a full say in the mean if it can be predicted this well for this long.</summary>
    private const double SteadyMetres = 0.3;
    private const double SteadySeconds = 0.3;

    /// <summary>A clock that has been dropped keeps its states and its learned wander, for when it comes back.</summary>
    private readonly (TrackedClock? Clock, bool IsMember)[] bySlot = new (TrackedClock?, bool)[Neighbourhood.MostMembers];
    private KalmanState state = new(0);

    public List<TrackedClock> Members { get; } = [];

    /// <summary>The time that the state holds for.</summary>
    public long Now { get; private set; }

    public TrackedClock? ClockOf(int anchor) =>
        bySlot[districts.Slot(anchor)] is ({ } clock, true) && clock.Anchor == anchor ? clock : null;

    /// <summary>Whether the filter tracks the counter that made this stamp.</summary>
    public bool Knows(in Stamp stamp) => ClockOf(stamp.Anchor)?.Epoch == stamp.Epoch;

    /// <summary>Starts to track a clock, which was <paramref name="offsetMetres"/> ahead of the filter's time at this stamp.</summary>
    public void Join(in Stamp stamp, double offsetMetres)
    {
        ref var slot = ref bySlot[districts.Slot(stamp.Anchor)];
        if (slot.Clock is null)
        {
            slot.Clock = new(stamp.Anchor, new(state.Size), radio.TickRateHz);
            state.Grow(state.Size + CrystalModel.States);
        }

        Now = Members.Count == 0 ? stamp.Ticks : Now;
        slot.Clock.Start(state, stamp.Epoch, offsetMetres, Now, definesTime: Members.Count == 0);
        slot.IsMember = true;
        Members.Add(slot.Clock);
    }

    public void Drop(int anchor)
    {
        if (ClockOf(anchor) is { } member)
        {
            bySlot[districts.Slot(anchor)].IsMember = false;
            Members.Remove(member);
        }
    }

    public void DropAll()
    {
        Members.Clear();
        Array.Clear(bySlot);
    }

    /// <summary>Hands some members, one bit for each slot, to a new filter that goes on from this one's state.</summary>
    public ClockFilter SplitOff(int slots)
    {
        var split = new ClockFilter(districts, radio) { state = state.Copy(), Now = Now };
        for (int slot = 0; slot < bySlot.Length; slot++)
        {
            bool leaves = bySlot[slot].IsMember && ((slots >> slot) & 1) != 0;
            split.bySlot[slot] = (bySlot[slot].Clock?.Copy(), leaves);
            if (leaves)
            {
                split.Members.Add(split.bySlot[slot].Clock!);
                Drop(bySlot[slot].Clock!.Anchor);
            }
        }

        return split;
    }

    /// <summary>How far a known clock was ahead of the filter's time at its stamp, and the variance of that.</summary>
    public (double Metres, double Variance) OffsetAt(in Stamp stamp) => ClockOf(stamp.Anchor)!.OffsetAt(state, stamp.Ticks, Now);

    public double Ramp(int anchor) => ClockOf(anchor) is { } member ? state[member.Crystal.Ramp] : 0;

    public double? Drift(TrackedClock member) => member.Drift(state);

    /// <summary>Moves the filter up to the time of a known clock's stamp.</summary>
    public void AdvanceTo(in Stamp stamp)
    {
        var own = ClockOf(stamp.Anchor)!;
        double ahead = own.SecondsAt(state, stamp.Ticks, Now);
        if (ahead < TrackedClock.StepSeconds)
        {
            return;
        }

        // A clock that is alone is the filter's time, and needs no other to check it.
        own.CheckedAt = Members.Count == 1 ? Now : own.CheckedAt;
        long ticks = (long)(ahead * radio.TickRateHz);
        Now += ticks;
        for (int i = Members.Count - 1; i >= 0; i--)
        {
            if (Members[i].IsStaleAt(Now))
            {
                Drop(Members[i].Anchor);
            }
            else
            {
                Members[i].Crystal.Advance(state, ticks / radio.TickRateHz);
            }
        }

        ReferToMean();
    }

    /// <summary>What the filter expects for the second clock's offset less the first's. It readies <see cref="Correct"/>.</summary>
    public (double Metres, double Variance) Expect(in Stamp first, in Stamp second)
    {
        var clock = ClockOf(first.Anchor)!;
        CrystalModel a = clock.Crystal, b = ClockOf(second.Anchor)!.Crystal;
        double seconds = clock.SecondsAt(state, first.Ticks, Now);
        Span<Term> row = stackalloc Term[2 * CrystalModel.States];
        a.Describe(row, seconds, -1);
        b.Describe(row[CrystalModel.States..], seconds, 1);
        double unmodelled = a.NoiseUnmodelled(seconds) + b.NoiseUnmodelled(seconds);
        return (b.OffsetAfter(state, seconds) - a.OffsetAfter(state, seconds), state.Project(row) + unmodelled);
    }

    public void Correct(int first, int second, double innovation, double innovationVariance)
    {
        foreach (var member in Members)
        {
            member.Crystal.Learn(state, innovation, innovationVariance);
        }

        state.Correct(innovation, innovationVariance);
        ClockOf(first)!.Accept(Now);
        ClockOf(second)!.Accept(Now);
    }

    /// <summary>Notes that a member's stamp was rejected at a time on the timeline, and drops a clock that is lost.</summary>
    public void Reject(int anchor, long time)
    {
        if (ClockOf(anchor)?.Reject(time) != true)
        {
            return;
        }

        // When most clocks disagree, as after a wrap that went unseen, none can serve to bring the others back.
        if (2 * Members.Count(member => member.Rejections > 1) > Members.Count)
        {
            DropAll();
        }

        Drop(anchor);
    }

    private void ReferToMean()
    {
        Span<Term> shares = stackalloc Term[Members.Count];
        double total = 0;
        for (int i = 0; i < shares.Length; i++)
        {
            double weight = 1 / (Members[i].Crystal.VarianceAfter(state, SteadySeconds) + (SteadyMetres * SteadyMetres));
            shares[i] = new(Members[i].Crystal.Offset, weight);
            total += weight;
        }

        for (int part = 0; part < CrystalModel.States; part++)
        {
            foreach (ref var share in shares)
            {
                share = part == 0 ? share with { Slope = share.Slope / total } : share with { State = share.State + 1 };
            }

            state.ReferToMean(shares);
        }
    }
}
