using PulseFix.Estimation;
using PulseFix.Positioning.Geometry;
using PulseFix.Positioning.Integrity;
using PulseFix.Positioning.Tracking;

namespace PulseFix.Positioning.Phase;

/// <summary>
/// The filter along which an agent's carrier phase is unwrapped. It neither starts a track nor judges one. Its place is the mean of the
/// tracker's over the last second, and the phase adds how the agent has moved since, as in the carrier smoothing of GNSS.
/// </summary>
/// <remarks>
/// <code>
/// State         position p and velocity (Motion); the agent's noise n in the present packet; for each base w, the clocks' difference b
///               and the synthesizers' angle θ (BaseStation); for each sender i, base and carrier, an ambiguity N (PhaseLink). All are
///               lengths.
/// Prediction    p and b as in the TrackFilter; N follows the PhaseErrors; θ is unknown again at each change of carrier
/// Measurement   the tracker's position:   p
///               two stamps:               b, once the flights are taken off
///               two phases:               (φ_w − φ_agent)·λ/2π = |p − aᵢ| − |a_w − aᵢ| + b + θ + N + n,   modulo λ (Unwrapper)
/// </code>
/// The ambiguities stay real numbers, as in the float filter of RTK. <see cref="CycleSearch"/> finds their whole cycles and never feeds
/// them back, so a wrong count cannot take hold.
/// </remarks>
internal sealed class PhaseFilter
{
    /// <summary>The state n. Between packets it serves to add one noise to several states.</summary>
    public const int SharedNoise = Motion.States;

    /// <summary>A longer mean would be steadier, and would keep a slip that passed for a move as much longer.</summary>
    private const double AveragingSeconds = 1;

    /// <summary>After a loss of lock the mean spans only this share of the time since, as the tracker still lags behind the turn.</summary>
    private const double AveragedShare = 0.3;

    /// <summary>The σ of the tracker's velocity, in m/s, as it lags behind a walker's turns.</summary>
    private const double TrackSpeedSigma = 0.5;

    /// <summary>
    /// Slopes are taken at a point that follows the agent in strides of this length, and travel is counted in them. Slopes that jittered
    /// with the estimate would seem to show the anchors from many sides.
    /// </summary>
    private const double StrideMetres = 0.01;

    private readonly double[] lastingVariances = new double[3];
    private Motion motion;
    private Point linearizedAt;
    private double followedAt, metresSinceFollowed;

    /// <param name="site">The site.</param>
    /// <param name="heightKnown">Whether the tracker's height is the user's.</param>
    /// <param name="track">Where the tracker has the agent.</param>
    /// <param name="seconds">When, on the agent's clock.</param>
    public PhaseFilter(Site site, bool heightKnown, in TrackEstimate track, double seconds)
    {
        Site = site;
        HeightKnown = heightKnown;
        Seconds = seconds;
        motion = new(heightKnown, Math.Max(1, site.DiagonalMetres));
        Network = new(site, State);
        Place(track);
    }

    public Site Site { get; }

    public bool HeightKnown { get; }

    /// <summary>How many senders give a position: one more than it has coordinates.</summary>
    public int SendersNeeded => Axes + 1;

    public KalmanState State { get; } = new(SharedNoise + 1);

    public PhaseNetwork Network { get; }

    public Motion Motion => motion;

    public double Seconds { get; private set; }

    public Point Position => motion.PositionAfter(State, 0);

    /// <summary>
    /// The variance, on each axis, of the lasting error that its place shares with the tracker's. The state leaves it out.
    /// </summary>
    public ReadOnlySpan<double> LastingVariances => lastingVariances;

    /// <summary>Whether its speed is beyond its own noise.</summary>
    public bool IsMoving => PhaseErrors.IsBeyondGate(Motion.Speed(State), State.Variance(3) + State.Variance(4));

    private int Axes => HeightKnown ? 2 : 3;

    /// <summary>How a link's length changes as the agent moves.</summary>
    public Point SlopeOf(PhaseLink link) => LineOfSight.Between(Network.Senders.PositionOf(link.Sender), linearizedAt).Direction;

    /// <summary>Forgets the links, and starts again from the tracker's position.</summary>
    public void Place(in TrackEstimate track)
    {
        Network.Drop(_ => true);
        motion.Place(State, track.Position, Math.Sqrt(PhaseErrors.UnknownVariance));
        State.AddNoise(2, HeightKnown ? PhaseErrors.HeightVariance : 0);
        followedAt = Seconds;
        linearizedAt = track.Position;
        Follow(track, lockedSeconds: 0);
    }

    /// <summary>Takes the tracker's estimate for the filter's time. Without a lock, that is all there is to go by.</summary>
    /// <param name="track">The estimate.</param>
    /// <param name="lockedSeconds">For how long the phase has been locked; 0 if it is not.</param>
    public void Follow(in TrackEstimate track, double lockedSeconds)
    {
        bool isLocked = lockedSeconds > 0;
        var sigmas = track.Bounds * (1 / Symmetric3.CircleSigmas);
        double step = Seconds - followedAt;
        double renewed = isLocked ? Math.Min(1, step / Math.Min(AveragingSeconds, AveragedShare * lockedSeconds)) : 1;
        for (int axis = 0; axis < Axes; axis++)
        {
            // A lock carries the best that the tracker has known over a time in which it knows less, as when a path is blocked.
            double variance = Math.Pow(axis < 2 ? sigmas.Across : sigmas.Up, 2);
            double carried = lastingVariances[axis] + (PhaseErrors.SenderVariancePerMetre * metresSinceFollowed);
            lastingVariances[axis] = isLocked ? Math.Min(variance, carried) : variance;
            LoosenPlace(axis, lastingVariances[axis] * renewed * renewed);
            Measure(axis, track.Position.Along(axis), variance);
            if (!isLocked)
            {
                Measure(3 + axis, track.Velocity.Along(axis), TrackSpeedSigma * TrackSpeedSigma);
            }
        }

        if (HeightKnown)
        {
            double kept = Math.Exp(-metresSinceFollowed / PhaseErrors.UnevenMetres);
            State.Fade(2, kept, PhaseErrors.HeightVariance);
            State[2] += track.Position.Z * (1 - kept);
        }

        LoosenLinks(PhaseErrors.PathVariancePerSecond * step, 0);
        followedAt = Seconds;
        metresSinceFollowed = 0;
    }

    public void Advance(double seconds)
    {
        motion.Advance(State, seconds - Seconds);
        foreach (var station in Network.Stations)
        {
            station.Advance(State, seconds - Seconds);
        }

        Seconds = seconds;
        if (Position.DistanceTo(linearizedAt) is > StrideMetres and var metres)
        {
            linearizedAt = Position;
            metresSinceFollowed += metres;
            LoosenLinks(PhaseErrors.PathVariancePerMetre * metres, PhaseErrors.SenderVariancePerMetre * metres);
        }
    }

    /// <summary>Takes note of the correction that the projected phase is about to make.</summary>
    public void Learn(double innovation, double variance) => motion.Learn(State, innovation, variance);

    /// <summary>The tracker's estimate for a time, with the position and the velocity of this filter's state, or of a part of it.</summary>
    public TrackEstimate Move(in TrackEstimate track, KalmanState state, double seconds)
    {
        var position = motion.PositionAfter(state, seconds - Seconds);
        return track.MovedTo(HeightKnown ? position with { Z = track.Position.Z } : position) with { Velocity = Motion.VelocityOf(state) };
    }

    private void Measure(int index, double value, double variance) =>
        State.Correct(value - State[index], State.Project([new(index, 1)]) + variance);

    /// <summary>Adds variance to each ambiguity by itself, and to those of each sender together.</summary>
    private void LoosenLinks(double own, double shared)
    {
        foreach (var link in Network.Links)
        {
            State.AddNoise(link.Ambiguity, own + shared);
            foreach (var other in Network.LinksOf(link.Sender))
            {
                State.AddNoise(link.Ambiguity, other.Ambiguity, other.Ambiguity < link.Ambiguity ? shared : 0);
            }
        }
    }

    /// <summary>
    /// Adds variance to the position, and to the ambiguities as would make up for it, so that no phase is predicted worse.
    /// </summary>
    private void LoosenPlace(int axis, double variance)
    {
        State.Reset(SharedNoise, 0, variance);
        State.Integrate(axis, SharedNoise, 1);
        foreach (var link in Network.Links)
        {
            if (link.IsStarted)
            {
                State.Integrate(link.Ambiguity, SharedNoise, -SlopeOf(link).Along(axis));
            }
        }
    }
}
