using PulseFix.Clocks;
using PulseFix.Positioning.Integrity;

namespace PulseFix.Positioning.Phase;

/// <summary>
/// One reading of an agent's phases, and what it may add to the tracker's estimate. It is locked while the phases of enough senders are
/// followed. When it strays from the tracker, the tracker wins and it starts again.
/// </summary>
/// <param name="filter">Its filter.</param>
/// <param name="radiansPerUnit">What the logged phases are multiplied by.</param>
internal sealed class PhaseLock(PhaseFilter filter, double radiansPerUnit)
{
    /// <summary>It has strayed once it is this many of the tracker's bounds away, for longer than the tracker lags in a turn.</summary>
    private const double StrayBounds = 1.5;
    private const double StraySeconds = 0.15;

    /// <summary>Whole cycles are used if their radius is under this share of the stamps'. Else either may be the better by luck.</summary>
    private const double WorthwhileShare = 0.6;

    /// <summary>Longer after the last packet, the filter's velocity is too noisy to go on by.</summary>
    private const double GapSeconds = 0.06;

    /// <summary>A new lock jitters for about this long.</summary>
    private const double SteadySeconds = 0.25;

    private readonly Unwrapper unwrapper = new(filter, radiansPerUnit);
    private readonly WholeCycles cycles = new(filter);
    private MoveTest moves;
    private RestingPlace rest;
    private int lockedCarriers;
    private double agreedAt = filter.Seconds, unlockedAt = filter.Seconds;

    public double RadiansPerUnit => radiansPerUnit;

    public bool IsLocked => lockedCarriers > 0;

    /// <inheritdoc cref="WholeCycles.Evidence"/>
    public double Evidence => cycles.Evidence;

    /// <inheritdoc cref="WholeCycles.SurveySigmaMetres"/>
    public double SurveySigmaMetres => cycles.SurveySigmaMetres;

    /// <summary>Whether it has moved with the stamps; null until the agent has moved far enough to tell.</summary>
    public bool? MovesWithStamps => moves.HasPassed;

    /// <inheritdoc cref="Unwrapper.Push"/>
    public void Push(in Observation packet, bool isClear)
    {
        unwrapper.Push(packet, isClear);
        lockedCarriers = filter.Network.CountLockedCarriers(filter.SendersNeeded, filter.Seconds);
        cycles.Step(canSearch: lockedCarriers > 1);
        if (!IsLocked)
        {
            // When all links slip together, the agent has turned, and its paths are as sound as before.
            Array.ForEach(filter.Network.Links, link => link.ForgetSlip(after: filter.Seconds - SteadySeconds));
            unlockedAt = filter.Seconds;
        }
    }

    /// <summary>Takes the tracker's estimate for the time of the last packet.</summary>
    public void Follow(in TrackEstimate track)
    {
        var before = filter.Position;
        if (IsWithin(before, track, StrayBounds))
        {
            filter.Follow(track, filter.Seconds - unlockedAt);
            agreedAt = filter.Seconds;
        }
        else if (!IsLocked || filter.Seconds - agreedAt > StraySeconds)
        {
            filter.Place(track);
            agreedAt = filter.Seconds;
        }

        if (filter.Seconds - unlockedAt < SteadySeconds)
        {
            moves.Restart();
            return;
        }

        moves.Follow(track.Position, track.Bounds.Across, before, filter.Position - before);
        if (cycles.Resolve(track, filter.Seconds) is { } resolved && IsWorthwhile(resolved, track))
        {
            rest.Follow(resolved.Position, filter.Seconds);
        }
        else if (filter.IsMoving)
        {
            rest = default;
        }
    }

    /// <summary>The tracker's estimate for a time near the last packet's, with all that the phase can add. It changes nothing.</summary>
    public TrackEstimate Refine(in TrackEstimate track, double seconds)
    {
        bool isLocked = IsLocked && seconds - filter.Seconds < GapSeconds;
        var resolved = isLocked ? cycles.Resolve(track, seconds) : null;
        if (resolved is { } sharp && IsWorthwhile(sharp, track))
        {
            // The stamps' bounds hold whatever the count. They stand too if the track is in doubt, as between mirror positions.
            bool isCertain = cycles.IsCertain && track.Status is (FixStatus.Ok or FixStatus.Coasting);
            var wide = track.MovedTo(sharp.Position).Bounds;
            return isCertain ? sharp : sharp with { Margin = wide.Beyond(ErrorBounds.Of(sharp.Covariance)) };
        }

        var smooth = filter.Move(track, filter.State, seconds) with
        {
            Phase = resolved is not null ? PhaseUse.RoughSurvey
                : filter.Network.CountCarriers(filter.Seconds) > 1 ? PhaseUse.CyclesInDoubt
                : PhaseUse.OneCarrier,
        };
        return rest.Draw(isLocked && IsWithin(smooth.Position, track, 1) ? smooth : track with { Phase = PhaseUse.NoLock }, seconds);
    }

    private bool IsWorthwhile(in TrackEstimate resolved, in TrackEstimate track) =>
        IsWithin(resolved.Position, track, StrayBounds) && resolved.Bounds.Across < WorthwhileShare * track.Bounds.Across;

    private bool IsWithin(Point position, in TrackEstimate track, double bounds)
    {
        var apart = ErrorBounds.Reaching(position - track.Position);
        return apart.Across <= bounds * track.Bounds.Across && (filter.HeightKnown || apart.Up <= bounds * track.Bounds.Up);
    }
}
