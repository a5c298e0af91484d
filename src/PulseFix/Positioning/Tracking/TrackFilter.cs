using PulseFix.Estimation;
using PulseFix.Positioning.Errors;
using PulseFix.Positioning.Geometry;

namespace PulseFix.Positioning.Tracking;

/// <summary>
/// An extended Kalman filter over one agent's motion, its clock, and the errors of its rows. Its gate cannot lock it out. Each rejected
/// row loosens the motion by the chance that a manoeuvre caused it, and a run of them on one anchor is a change in that path.
/// </summary>
/// <remarks>
/// <code>
/// State         position p and velocity v (Motion); for pseudoranges, an offset b, drift and ramp on each time base (AgentClock);
///               for each anchor i, at aᵢ, a bias βᵢ and an excess eᵢ (PathState); for each pair, a bias γᵢⱼ = −γⱼᵢ (PairSet)
/// Prediction    p ← p + v·T, with Q = q·[T³/3, T²/2; T²/2, T] on each axis and q learned; v fades (Motion);
///               β, e and γ follow the ErrorModel
/// Measurement   with ρᵢ = |p − aᵢ| + βᵢ + eᵢ:   a range is ρᵢ,   a pseudorange ρᵢ + b,   a difference ρᵢ − ρⱼ + γᵢⱼ;
///               in an uplink b is unknown again at each packet, and has no drift
/// Gate          ν = z − h(x),   S = H·P·Hᵀ + R,   accepted if ν² ≤ GateSigmas²·S
/// Update        x ← x + P·Hᵀ·ν/S,   P ← P − P·Hᵀ·H·P/S
/// </code>
/// R is the learned noise over the row's confidence, plus the row's own variance and that of the curvature. The filter and its white-noise
/// acceleration model follow Bar-Shalom, Li and Kirubarajan, "Estimation with Applications to Tracking and Navigation" (Wiley, 2001).
/// </remarks>
internal sealed class TrackFilter
{
    /// <summary>Rows nearer than this to the filter's time are taken without moving it.</summary>
    private const double StepSeconds = 0.02;

    /// <summary>More anchors than this add little to a fix, and the cost of a row grows with their square.</summary>
    public const int MostPaths = 16;

    private const int MostTerms = Motion.States + CrystalModel.States + (2 * PathState.States);

    /// <summary>A row is rejected beyond this many σ from its prediction, which costs one good row in 2,000.</summary>
    private const double GateSigmas = 3.5;

    /// <summary>
    /// Slopes are taken at a point that follows the estimate only once that has moved this far, which is about its noise. Slopes that
    /// jittered with the estimate would seem to show the anchors from many sides, and the biases would soak up position.
    /// </summary>
    private const double LinearizationMetres = 0.05;

    /// <summary>
    /// A row that reads long may also be the start of a detour, so it is this much less likely to be a manoeuvre. Tuned. With no anchor to
    /// spare, a detour could not be done without, and nothing is gained by suspecting one.
    /// </summary>
    private const double LongOdds = 6;

    /// <summary>An anchor that is heard more seldom than this says nothing of the time in which the others saw no manoeuvre.</summary>
    private const double RareSeconds = 1;

    private readonly Site site;
    private KalmanState state;
    private PathSet paths;
    private PairSet pairs = new();
    private Motion motion;
    private AgentClock? clock;
    private Point linearizedAt;
    private double startedAt;

    public TrackFilter(Site site, bool heightKnown, MeasurementKind kind, double seconds, ErrorModel model, int timeBase = 0)
    {
        this.site = site;
        Kind = kind;
        Seconds = startedAt = seconds;
        Model = model;
        AnchorsNeeded = (heightKnown ? 2 : 3) + (kind is MeasurementKind.Range or MeasurementKind.StartRange ? 0 : 1);
        int count = Math.Min(site.Anchors.Count, MostPaths);

        // The room is the part of the site that so many anchors cover.
        motion = new(heightKnown, Math.Max(1, site.DiagonalMetres * Math.Sqrt((double)count / site.Anchors.Count)));
        clock = kind == MeasurementKind.Pseudorange ? new(timeBase) : null;
        int firstPathState = Motion.States + (clock is null ? 0 : CrystalModel.States);
        paths = new(site, firstPathState, count);
        state = new(firstPathState + (count * PathState.States));
    }

    public MeasurementKind Kind { get; }

    public int AnchorsNeeded { get; }

    public double Seconds { get; private set; }

    /// <summary>How often it has been put somewhere, other than by its rows.</summary>
    public int Placements { get; private set; }

    public ErrorModel Model { get; private set; }

    public ReadOnlySpan<PathState> Paths => paths.All;

    public Point Position => PositionAt(Seconds);

    public Point Velocity => Motion.VelocityOf(state);

    /// <summary>The time since which enough trusted anchors for a fix have each fitted a row; at first, its start.</summary>
    public double SupportedSince => Math.Max(startedAt, paths.FittedSince(AnchorsNeeded));

    public double TravelledMetres => motion.TravelledMetres;

    /// <summary>The usual time between two rows of one anchor.</summary>
    public double RoundSeconds => paths.RoundSeconds(Seconds);

    /// <summary>That of its last row.</summary>
    public SharedError Shared { get; private set; }

    public Point PositionAt(double seconds) => motion.PositionAfter(state, seconds - Seconds);

    public Symmetric3 CovarianceAt(double seconds) => motion.CovarianceAfter(state, seconds - Seconds);

    /// <summary>How much too long a path reads by its own states.</summary>
    public double ErrorOf(PathState path) => path.ErrorMetres(state);

    /// <summary>The pairs among some anchors whose rows have fitted since a time.</summary>
    public int Ties(ReadOnlySpan<int> anchors, double since, Span<Tie> ties) => pairs.Ties(state, anchors, since, ties);

    /// <summary>Whether all its anchors on one time base share an unknown offset, whichever pairs have fitted.</summary>
    public bool IsAllTied => Kind == MeasurementKind.Pseudorange || pairs.IsFull;

    /// <summary>The lengths that it holds for the paths that have been heard since a time, without the anchors' biases.</summary>
    public Pseudorange[] Lengths(double since)
    {
        double sigma = Math.Sqrt((2 * Model.MultipathVariance) + Model.NoiseVariance);
        double offsetWeight = Kind == MeasurementKind.Range ? 1 / Model.MultipathVariance : 0;
        return [.. paths.HeardSince(since).Select(path =>
            new Pseudorange(path.Anchor, site.Anchors[path.Anchor].Position.DistanceTo(Position) + state[path.Excess], sigma)
            {
                OffsetWeight = offsetWeight,
            })];
    }

    public void Place(Point position, double sigmaMetres)
    {
        motion.Place(state, position, sigmaMetres);
        Placements++;
    }

    public void SetExcess(int anchor, double metres) => PathTo(anchor, Seconds)?.Restart(state, metres, Model);

    /// <summary>Moves the clock's offset and drift by so much, and makes them and its ramp so much less certain.</summary>
    public void ShiftClock((double Metres, double Sigma) offset, (double Rate, double Sigma) drift, double rampSigma = 0) =>
        clock?.Shift(state, offset, drift, rampSigma);

    /// <summary>Takes a row, which may be a little late. Null if its anchors have no states, or its clock is not known yet.</summary>
    public RowResidual? Push(in Measurement row)
    {
        Advance(row.Seconds);
        Shared = row.Shared;
        Model.Gain = row.Gain;
        var reference = row.Reference < 0 ? null : PathTo(row.Reference, row.Seconds);
        reference?.Hear(state, row, Model);
        if (paths.To(row.Anchor, state, row.Seconds, Model, reference) is not { } path || (reference is null && row.Reference >= 0))
        {
            return null;
        }

        path.Hear(state, row, Model);
        clock?.Select(state, row, paths);
        var pair = reference is null ? null : pairs.Hear(state, row, Model);
        Span<Term> terms = stackalloc Term[MostTerms];
        double innovation = row.Metres - Predict(row, path, reference, pair, ref terms);
        bool opensClock = clock?.Open(state, row, Seconds, innovation) ?? false;
        innovation = opensClock ? 0 : innovation;
        double curvature = Motion.CurvatureVariance(state, path.SightTo(linearizedAt, site).Distance);
        double variance = (Model.NoiseVariance / row.Confidence) + row.Variance + curvature, total = state.Project(terms) + variance;
        bool isRejected = innovation * innovation > GateSigmas * GateSigmas * total;
        if (isRejected && clock?.TakesBlame() == true)
        {
            return null;
        }

        if (!opensClock)
        {
            Model.LearnFromRow(innovation, total, isRejected);
        }

        if (!isRejected)
        {
            Correct(path, reference, pair, innovation, total);
        }
        else if (Reject(path, reference, innovation, total) is { } culprit)
        {
            culprit.Open(state, culprit == path ? innovation : -innovation, Model);
            Correct(path, reference, pair, innovation, state.Project(terms) + variance);
        }

        return new(
            new(innovation, path.ErrorMetres(state), path.Trust),
            reference is null ? null : new(-innovation, reference.ErrorMetres(state), reference.Trust));
    }

    /// <summary>A copy whose time is the negative of this one's, to be run over the same rows from last to first.</summary>
    public TrackFilter Reversed()
    {
        var copy = (TrackFilter)MemberwiseClone();
        copy.state = state.Copy();
        copy.Seconds = copy.startedAt = -Seconds;
        copy.Model = Model.Copy();
        copy.paths = paths.Reversed(Seconds);
        copy.pairs = pairs.Reversed(Seconds);
        Motion.Reverse(copy.state);
        copy.clock = clock?.Reversed(copy.state, Seconds);
        return copy;
    }

    private void Correct(PathState path, PathState? reference, PairState? pair, double innovation, double variance)
    {
        path.Fit();
        reference?.Fit();
        pair?.FittedAt = pair.HeardAt;
        motion.Learn(state, innovation, variance);
        clock?.Learn(state, innovation, variance);
        state.Correct(innovation, variance);
    }

    /// <summary>Allows for what may be behind a rejected row. Returns the path that has changed, once that is believed.</summary>
    private PathState? Reject(PathState path, PathState? reference, double innovation, double variance)
    {
        // A manoeuvre has had one round to show, or two if the last row was rejected too.
        bool isRepeated = path.Rejections > 0 && reference is not { Rejections: 0 };
        double round = Math.Min(path.IntervalSeconds, Math.Max(RareSeconds, Seconds - SupportedSince));
        double seconds = round * (isRepeated ? 2 : 1);
        double manoeuvre = Motion.ManoeuvreDensity(state, seconds, innovation, variance);
        bool mayBeDetour = (innovation > 0 || reference is not null) && paths.CountTrusted(Seconds) > AnchorsNeeded;
        double outlier = Model.OutlierDensity(innovation) * (mayBeDetour ? LongOdds : 1);
        double chance = manoeuvre / (manoeuvre + outlier);
        motion.AllowManoeuvre(state, seconds, chance);
        clock?.AllowManoeuvre(state, seconds, chance);

        path.Rejections++;
        reference?.Rejections += 1;
        return PathSet.Blame(state, path, reference, innovation, Model);
    }

    /// <summary>The value that the state predicts for a row, and its slopes, to which <paramref name="terms"/> is cut.</summary>
    private double Predict(in Measurement row, PathState path, PathState? reference, PairState? pair, ref Span<Term> terms)
    {
        double seconds = row.Seconds - Seconds;
        var position = PositionAt(row.Seconds);
        var moved = position - linearizedAt;
        linearizedAt = moved.Dot(moved) > LinearizationMetres * LinearizationMetres ? position : linearizedAt;
        var anchor = site.Anchors[row.Anchor].Position;
        double metres = anchor.DistanceTo(position) + path.ErrorMetres(state);
        var slope = path.SightTo(linearizedAt, site).Direction;
        int count = Motion.States;
        terms[count++] = new(path.Bias, 1);
        terms[count++] = new(path.Excess, 1);
        if (reference is not null)
        {
            var other = site.Anchors[row.Reference].Position;
            metres -= other.DistanceTo(position) + reference.ErrorMetres(state);
            slope -= reference.SightTo(linearizedAt, site).Direction;
            terms[count++] = new(reference.Bias, -1);
            terms[count++] = new(reference.Excess, -1);
        }

        if (pair is not null)
        {
            var bias = pair.TermOf(row);
            metres += bias.Slope * state[bias.State];
            terms[count++] = bias;
        }

        if (clock is not null)
        {
            metres += clock.OffsetAfter(state, seconds);
            clock.Describe(terms[count..], seconds);
            count += CrystalModel.States;
        }

        Motion.Describe(terms, slope, seconds);
        terms = terms[..count];
        return metres;
    }

    private void Advance(double seconds)
    {
        double step = seconds - Seconds;
        if (step < StepSeconds)
        {
            return;
        }

        Seconds = seconds;
        motion.Advance(state, step);
        clock?.Advance(state, step, seconds);
        if (site.Space is { } space)
        {
            motion.KeepInside(state, space);
        }

        paths.Teach(Model, state, seconds, step);
    }

    private PathState? PathTo(int anchor, double seconds) => paths.To(anchor, state, seconds, Model);
}
