using PulseFix.Clocks;

namespace PulseFix.Positioning;

/// <summary>What one row said of its anchor.</summary>
/// <param name="ResidualMetres">How far it was from the prediction.</param>
/// <param name="BiasMetres">How much too long the path reads.</param>
/// <param name="Trust">How far the path is trusted, from 0 to 1.</param>
internal readonly record struct Verdict(double ResidualMetres, double BiasMetres, double Trust);

/// <summary>
/// An extended Kalman filter over one agent's position, velocity and clock, and the state of its path to each anchor. It has no gate that
/// could lock it out: a row that does not fit is put down to one anchor's path, and the <see cref="Tracker"/> watches for a position
/// that would explain the paths better.
/// </summary>
internal sealed class TrackFilter
{
    /// <summary>Rows nearer than this to the filter's time are taken without moving it.</summary>
    public const double StepSeconds = 0.01;

    /// <summary>More anchors than this add little to a fix, and the cost of a row grows with their square.</summary>
    public const int MostPaths = 16;

    private const int Velocity = 3, FirstClockState = 6, FirstPathState = FirstClockState + Crystal.States;

    /// <summary>People, carts and small drones change speed by some 0.5 m/s in a second, and less so vertically; in m²/s³.</summary>
    private const double HorizontalAgility = 0.3;
    private const double VerticalAgility = 0.1;
    private const double FirstSpeed = 1;

    /// <summary>A row this many σ from its prediction shows an outlier, or a jump in the length of a path.</summary>
    private const double JumpSigmas = 3.5;

    /// <summary>A surprising row is set aside only if the next from its anchor is due this soon.</summary>
    private const double ProbationSeconds = 0.15;

    /// <summary>An anchor that has not been heard for this long gives up its states to one that is.</summary>
    private const double ReplaceSeconds = 1;

    /// <summary>Makes a benched anchor's row count for nothing but its own excess.</summary>
    private const double BenchedVariance = 1;

    private readonly Site site;
    private readonly bool heightKnown;
    private GaussianState state;
    private PathState[] paths;
    private Crystal clock = new(FirstClockState);
    private NoiseLevel noise = new();

    public TrackFilter(Site site, bool heightKnown, MeasurementKind kind, double seconds)
    {
        (this.site, this.heightKnown, Kind, Seconds) = (site, heightKnown, kind, seconds);
        paths = [.. Enumerable.Range(0, Math.Min(site.Anchors.Count, MostPaths)).Select(i => new PathState(FirstPathState + (i * PathState.States)))];
        state = new(FirstPathState + (paths.Length * PathState.States));
    }

    public MeasurementKind Kind { get; }

    public double Seconds { get; private set; }

    public ReadOnlySpan<PathState> Paths => paths;

    public double NoiseVariance => noise.Variance;

    public double ExcessMetres(PathState path) => state[path.Excess];

    public double BiasMetres(PathState path) => state[path.Bias];

    public Point PositionAt(double seconds) => Vector(0) + (Vector(Velocity) * (seconds - Seconds));

    public Symmetric3 CovarianceAt(double seconds)
    {
        double t = seconds - Seconds, cube = Math.Max(0, t * t * t / 3);
        return new Symmetric3(Entry(0, 0), Entry(0, 1), Entry(0, 2), Entry(1, 1), Entry(1, 2), Entry(2, 2))
            + (Symmetric3.Diagonal(Agility(0), Agility(1), Agility(2)) * cube);

        double Entry(int a, int b) => state.Covariance(a, b) + (t * (state.Covariance(a, Velocity + b) + state.Covariance(Velocity + a, b)))
            + (t * t * state.Covariance(Velocity + a, Velocity + b));
    }

    /// <summary>Puts the agent at a position, with its speed unknown.</summary>
    public void Place(Point position, double sigmaMetres)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            double free = axis == 2 && heightKnown ? 0 : 1;
            state.Reset(axis, axis switch { 0 => position.X, 1 => position.Y, _ => position.Z }, free * sigmaMetres * sigmaMetres);
            state.Reset(Velocity + axis, 0, free * FirstSpeed * FirstSpeed);
        }
    }

    /// <summary>Moves the clock's offset and drift by so much, and makes them so much less certain.</summary>
    public void ShiftClock((double Metres, double Sigma) offset, (double Rate, double Sigma) drift, double rampSigma)
    {
        if (Kind == MeasurementKind.Pseudorange)
        {
            state[clock.Offset] += offset.Metres;
            state[clock.Drift] += drift.Rate;
            state.AddNoise(clock.Offset, offset.Sigma * offset.Sigma);
            state.AddNoise(clock.Drift, drift.Sigma * drift.Sigma);
            state.AddNoise(clock.Ramp, rampSigma * rampSigma);
        }
    }

    public void SetExcess(int anchor, double metres) => PathTo(anchor, Seconds)?.Restart(state, metres);

    /// <summary>Takes a row, which may be a little late. Null if its anchor has no states.</summary>
    public Verdict? Push(in Measurement row)
    {
        Advance(row.Seconds);
        var reference = row.Reference < 0 ? null : PathTo(row.Reference, row.Seconds);
        reference?.Hear(state, row, noise.Variance);
        if (PathTo(row.Anchor, row.Seconds) is not { } path || (reference is null && row.Reference >= 0))
        {
            return null;
        }

        path.Hear(state, row, noise.Variance);
        path.WalkMetres = row.WalkMetres;
        Span<Term> terms = stackalloc Term[FirstPathState + (2 * PathState.States)];
        double innovation = row.Metres - Predict(row, path, reference, ref terms);
        double variance = (noise.Variance / row.Confidence) + row.Variance + (path.IsBenched || reference is { IsBenched: true } ? BenchedVariance : 0);
        double total = state.Project(terms) + variance;
        noise.Learn(innovation, total);
        if (innovation * innovation > JumpSigmas * JumpSigmas * total)
        {
            if (Blame(path, reference, innovation) is not { } culprit)
            {
                return new(innovation, state[path.Bias] + state[path.Excess], path.Trust);
            }

            culprit.Open(state, culprit == path ? innovation : -innovation);
            total = state.Project(terms) + variance;
        }

        path.IsOnProbation = false;
        reference?.IsOnProbation = false;
        if (Kind == MeasurementKind.Pseudorange)
        {
            clock.Learn(state, innovation, total);
        }

        state.Correct(innovation, total);
        return new(innovation, state[path.Bias] + state[path.Excess], path.Trust);
    }

    /// <summary>A copy whose time is the negative of this one's, to be run over the same rows from last to first.</summary>
    public TrackFilter Reversed()
    {
        var copy = (TrackFilter)MemberwiseClone();
        (copy.state, copy.paths, copy.Seconds) = (state.Copy(), [.. paths.Select(path => path.Reversed(Seconds))], -Seconds);
        foreach (int rate in (ReadOnlySpan<int>)[Velocity, Velocity + 1, Velocity + 2, clock.Drift])
        {
            copy.state.Scale(rate, -1);
        }

        return copy;
    }

    /// <summary>The path whose jump best explains a surprising row; null if the next row is to decide.</summary>
    private PathState? Blame(PathState path, PathState? reference, double innovation)
    {
        bool again = path.IsOnProbation, referenceAgain = reference is { IsOnProbation: true };
        if (!again && !referenceAgain && path.IntervalSeconds < ProbationSeconds)
        {
            path.IsOnProbation = true;
            reference?.IsOnProbation = true;
            return null;
        }

        if (reference is null || again != referenceAgain)
        {
            return referenceAgain ? reference : path;
        }

        // A detour that ends is likelier than one that begins, and either is likelier than a path that reads short.
        return Oddity(state[path.Excess], innovation) <= Oddity(state[reference.Excess], -innovation) ? path : reference;

        static double Oddity(double excess, double jump) => Math.Max(excess + jump, -3 * (excess + jump)) - Math.Abs(excess);
    }

    /// <summary>The value that the state predicts for a row, and its slopes, to which <paramref name="terms"/> is cut.</summary>
    private double Predict(in Measurement row, PathState path, PathState? reference, ref Span<Term> terms)
    {
        double seconds = row.Seconds - Seconds;
        var position = PositionAt(row.Seconds);
        var (metres, slope) = Geometry.Sight(site.Anchors[row.Anchor].Position, position);
        metres += state[path.Bias] + state[path.Excess];
        (terms[6], terms[7]) = (new(path.Bias, 1), new(path.Excess, 1));
        int count = 8;
        if (reference is not null)
        {
            var (distance, direction) = Geometry.Sight(site.Anchors[row.Reference].Position, position);
            (metres, slope) = (metres - distance - state[reference.Bias] - state[reference.Excess], slope - direction);
            (terms[count++], terms[count++]) = (new(reference.Bias, -1), new(reference.Excess, -1));
        }
        else if (Kind == MeasurementKind.Pseudorange)
        {
            metres += clock.OffsetAfter(state, seconds);
            clock.Describe(terms[count..], seconds, 1);
            count += Crystal.States;
        }

        (terms[0], terms[1], terms[2]) = (new(0, slope.X), new(1, slope.Y), new(2, slope.Z));
        (terms[3], terms[4], terms[5]) = (new(3, slope.X * seconds), new(4, slope.Y * seconds), new(5, slope.Z * seconds));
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
        for (int axis = 0; axis < (heightKnown ? 2 : 3); axis++)
        {
            double gained = Agility(axis) * step;
            state.Integrate(axis, Velocity + axis, step);
            state.AddNoise(axis, gained * step * step / 3);
            state.AddNoise(axis, Velocity + axis, gained * step / 2);
            state.AddNoise(Velocity + axis, gained);
        }

        if (Kind == MeasurementKind.Pseudorange)
        {
            clock.Advance(state, step);
        }

        KeepInside();
    }

    /// <summary>A wall that the estimate has crossed acts as a measurement of that coordinate.</summary>
    private void KeepInside()
    {
        var inward = (site.Space?.Clamp(Vector(0)) ?? Vector(0)) - Vector(0);
        ReadOnlySpan<double> misses = [inward.X, inward.Y, inward.Z];
        for (int axis = 0; axis < misses.Length; axis++)
        {
            if (misses[axis] != 0 && state.Variance(axis) > SnapshotFit.WallSigmaMetres * SnapshotFit.WallSigmaMetres)
            {
                state.Correct(misses[axis], state.Project([new(axis, 1)]) + (SnapshotFit.WallSigmaMetres * SnapshotFit.WallSigmaMetres));
            }
        }
    }

    private PathState? PathTo(int anchor, double seconds)
    {
        var stalest = paths[0];
        foreach (var path in paths)
        {
            if (path.Anchor == anchor)
            {
                return path;
            }

            stalest = path.HeardAt < stalest.HeardAt ? path : stalest;
        }

        if (seconds - stalest.HeardAt < ReplaceSeconds)
        {
            return null;
        }

        stalest.Assign(state, anchor, seconds);
        return stalest;
    }

    private double Agility(int axis) => axis < 2 ? HorizontalAgility : heightKnown ? 0 : VerticalAgility;

    private Point Vector(int first) => new(state[first], state[first + 1], state[first + 2]);
}
