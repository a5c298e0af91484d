using PulseFix.Clocks;

namespace PulseFix.Positioning.Tracking;

/// <summary>What one row said of its anchor.</summary>
/// <param name="ResidualMetres">How far it was from the prediction.</param>
/// <param name="BiasMetres">How much too long the path reads.</param>
/// <param name="Trust">How far the path is trusted, from 0 to 1.</param>
internal readonly record struct Verdict(double ResidualMetres, double BiasMetres, double Trust);

/// <summary>
/// An extended Kalman filter over one agent's motion, its clock, and its path to each anchor. It has no gate that could lock it out. A
/// row that does not fit is set aside; if more follow from one anchor, that path has changed its length; if from many, the agent has
/// changed its course.
/// </summary>
internal sealed class TrackFilter
{
    /// <summary>Rows nearer than this to the filter's time are taken without moving it.</summary>
    public const double StepSeconds = 0.01;

    /// <summary>More anchors than this add little to a fix, and the cost of a row grows with their square.</summary>
    public const int MostPaths = 16;

    private const int FirstPathState = Motion.States + Crystal.States;

    /// <summary>Multipath on a clear path: a floor, and shares of the radio's own noise and of the errors that all paths show.</summary>
    private const double ClearSigmaMetres = 0.015;
    private const double ClearShareOfNoise = 0.2;
    private const double ClearShareOfRoughness = 0.03;
    private const double RoughnessSeconds = 3;

    /// <summary>A row is a surprise beyond this many σ from its prediction.</summary>
    private const double SurpriseSigmas = 3.5;

    /// <summary>Outliers come in short runs. Surprises that go on for this many rows, or this long, are believed.</summary>
    private const int LongestRunRows = 4;
    private const double LongestRunSeconds = 0.35;

    /// <summary>The share of surprises in a round that shows a change of course. No obstacle makes a row short, so those weigh more.</summary>
    private const double JoltShare = 0.35;
    private const double ShortWeight = 1.5;
    private const double LongWeight = 0.7;
    private const double PairWeight = 0.6;

    /// <summary>A change of course shows within a round or two. If one allowance for it does not help, more would only hide another fault.</summary>
    private const double JoltRounds = 1.5;
    private const double RoundsBetweenJolts = 5;

    /// <summary>A crystal feels a knock too: 1 g moves its drift by about 0.002 ppm, in m/s.</summary>
    private const double ClockJolt = 0.6;

    /// <summary>An anchor that has not been heard for this long gives up its states to one that is.</summary>
    private const double ReplaceSeconds = 1;

    private readonly Site site;
    private readonly int anchorsNeeded;
    private GaussianState state;
    private PathState[] paths;
    private Motion motion;
    private Crystal clock = new(Motion.States);
    private NoiseLevel noise = new();
    private bool anchorToSpare;
    private double joltedAt = double.NegativeInfinity;

    public TrackFilter(Site site, bool heightKnown, MeasurementKind kind, double seconds)
    {
        (this.site, motion, Kind, Seconds) = (site, new(heightKnown), kind, seconds);
        int count = Math.Min(site.Anchors.Count, MostPaths);
        paths = [.. Enumerable.Range(0, count).Select(i => new PathState(FirstPathState + (i * PathState.States)))];
        state = new(FirstPathState + (count * PathState.States));
        anchorsNeeded = (heightKnown ? 2 : 3) + (kind == MeasurementKind.Range ? 0 : 1);
        Roughness = noise.Variance;
    }

    public MeasurementKind Kind { get; }

    public double Seconds { get; private set; }

    public ReadOnlySpan<PathState> Paths => paths;

    /// <summary>The recent mean of <see cref="PathState.Roughness"/> over the paths: how hard this place is on radio.</summary>
    public double Roughness { get; private set; }

    /// <summary>The variance of the excess of a clear path.</summary>
    private double ClearVariance =>
        (ClearSigmaMetres * ClearSigmaMetres) + (ClearShareOfNoise * noise.Variance) + (ClearShareOfRoughness * Roughness);

    public Point Position => PositionAt(Seconds);

    public Point PositionAt(double seconds) => Motion.PositionAfter(state, seconds - Seconds);

    public Symmetric3 CovarianceAt(double seconds) => motion.CovarianceAfter(state, seconds - Seconds);

    /// <summary>The lengths that it holds for the paths that have been heard since a time.</summary>
    public Pseudorange[] Lengths(double since, bool withBiases)
    {
        double sigma = Math.Sqrt((2 * ClearVariance) + noise.Variance);
        return [.. paths.Where(path => path.HeardAt >= since).Select(path => new Pseudorange(
            path.Anchor,
            site.Anchors[path.Anchor].Position.DistanceTo(Position) + (withBiases ? path.ErrorMetres(state) : state[path.Excess]),
            sigma))];
    }

    public void Place(Point position, double sigmaMetres) => motion.Place(state, position, sigmaMetres);

    public void SetExcess(int anchor, double metres) => PathTo(anchor, Seconds)?.Restart(state, metres, ClearVariance);

    /// <summary>Moves the clock's offset and drift by so much, and makes them and its ramp so much less certain.</summary>
    public void ShiftClock((double Metres, double Sigma) offset, (double Rate, double Sigma) drift, double rampSigma = 0)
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

    /// <summary>Takes a row, which may be a little late. Null if its anchors have no states.</summary>
    public Verdict? Push(in Measurement row)
    {
        Advance(row.Seconds);
        var reference = row.Reference < 0 ? null : PathTo(row.Reference, row.Seconds);
        reference?.Hear(state, row, ClearVariance, anchorToSpare);
        if (PathTo(row.Anchor, row.Seconds) is not { } path || (reference is null && row.Reference >= 0))
        {
            return null;
        }

        path.Hear(state, row, ClearVariance, anchorToSpare);
        Span<Term> terms = stackalloc Term[FirstPathState + (2 * PathState.States)];
        double innovation = row.Metres - Predict(row, path, reference, ref terms);
        double variance = (noise.Variance / row.Confidence) + row.Variance, total = state.Project(terms) + variance;
        noise.Learn(innovation, total);
        if (IsSurprise(innovation, total) && ShowsJolt(path, reference, innovation))
        {
            double seconds = JoltRounds * path.IntervalSeconds;
            joltedAt = Seconds;
            motion.Jolt(state, seconds);
            ShiftClock((0, ClockJolt * seconds / 2), (0, ClockJolt));
            total = state.Project(terms) + variance;
        }

        if (!IsSurprise(innovation, total))
        {
            Correct(path, reference, innovation, total);
        }
        else if (Blame(path, reference, innovation) is { } culprit)
        {
            culprit.Open(state, culprit == path ? innovation : -innovation, ClearVariance);
            Correct(path, reference, innovation, state.Project(terms) + variance);
        }

        return new(innovation, path.ErrorMetres(state), path.Trust);
    }

    /// <summary>A copy whose time is the negative of this one's, to be run over the same rows from last to first.</summary>
    public TrackFilter Reversed()
    {
        var copy = (TrackFilter)MemberwiseClone();
        (copy.state, copy.Seconds) = (state.Copy(), -Seconds);
        copy.paths = [.. paths.Select(path => path.Reversed(Seconds))];
        copy.joltedAt = double.NegativeInfinity;
        Motion.Reverse(copy.state);
        copy.state.Scale(clock.Drift, -1);
        return copy;
    }

    private static bool IsSurprise(double innovation, double variance) =>
        innovation * innovation > SurpriseSigmas * SurpriseSigmas * variance;

    private void Correct(PathState path, PathState? reference, double innovation, double variance)
    {
        path.Surprises = 0;
        reference?.Surprises = 0;
        motion.Learn(state, innovation, variance);
        clock.Learn(state, innovation, variance);
        state.Correct(innovation, variance);
    }

    /// <summary>Whether this surprise and the standing ones come from so many trusted paths that the agent must have changed course.</summary>
    private bool ShowsJolt(PathState path, PathState? reference, double innovation)
    {
        path.SurpriseWeight = reference is not null ? PairWeight : innovation < 0 ? ShortWeight : LongWeight;
        reference?.SurpriseWeight = PairWeight;
        double weight = 0, trusted = 0;
        foreach (var each in paths)
        {
            if (each.IsTrusted && Seconds - each.HeardAt < ReplaceSeconds)
            {
                (weight, trusted) = (weight + (each == path || each.Surprises > 0 ? each.SurpriseWeight : 0), trusted + 1);
            }
        }

        // With no anchor to spare, none can be done without: any surprise that a turn could explain is taken for one.
        bool onlyWay = !anchorToSpare && path.IsTrusted && Math.Abs(innovation) < Motion.JoltSpeed * JoltRounds * path.IntervalSeconds;
        return (onlyWay || weight > Math.Max(JoltShare * trusted, ShortWeight)) && Seconds - joltedAt > RoundsBetweenJolts * path.IntervalSeconds;
    }

    /// <summary>The path whose jump best explains a surprising row; null if it may yet be an outlier.</summary>
    private PathState? Blame(PathState path, PathState? reference, double innovation)
    {
        path.Surprises++;
        reference?.Surprises += 1;
        var longest = reference?.Surprises > path.Surprises ? reference : path;
        if (longest.Surprises < LongestRunRows && longest.Surprises * longest.IntervalSeconds < LongestRunSeconds)
        {
            return null;
        }

        if (reference is null || reference.Surprises != path.Surprises)
        {
            return longest;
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
        int count = Motion.States;
        (terms[count++], terms[count++]) = (new(path.Bias, 1), new(path.Excess, 1));
        if (reference is not null)
        {
            var (distance, direction) = Geometry.Sight(site.Anchors[row.Reference].Position, position);
            (metres, slope) = (metres - distance - reference.ErrorMetres(state), slope - direction);
            (terms[count++], terms[count++]) = (new(reference.Bias, -1), new(reference.Excess, -1));
        }
        else if (Kind == MeasurementKind.Pseudorange)
        {
            metres += clock.OffsetAfter(state, seconds);
            clock.Describe(terms[count..], seconds, 1);
            count += Crystal.States;
        }

        Motion.Describe(terms, slope, seconds);
        terms = terms[..count];
        return metres + path.ErrorMetres(state);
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
        if (Kind == MeasurementKind.Pseudorange)
        {
            clock.Advance(state, step);
        }

        if (site.Space is { } space)
        {
            motion.KeepInside(state, space);
        }

        SurveyPaths(step);
    }

    private void SurveyPaths(double step)
    {
        double sum = 0, heard = 0, trusted = 0;
        foreach (var path in paths)
        {
            if (Seconds - path.HeardAt < ReplaceSeconds)
            {
                (sum, heard, trusted) = (sum + path.Roughness(state), heard + 1, trusted + (path.IsTrusted ? 1 : 0));
            }
        }

        anchorToSpare = trusted > anchorsNeeded;
        Roughness += heard > 0 ? ((sum / heard) - Roughness) * Math.Min(1, step / RoughnessSeconds) : 0;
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

        stalest.Assign(state, anchor, seconds, ClearVariance);
        return stalest;
    }
}
