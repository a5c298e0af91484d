namespace PulseFix.Positioning;

/// <summary>
/// A few times a second, takes the lengths that a filter holds for its paths as a snapshot, and asks whether another position would
/// explain them better. That is how a track recovers from a wrong start, from being carried, and from blaming the wrong anchors; and how
/// it learns of a mirror solution.
/// </summary>
internal sealed class Supervisor(Site site, double? heightMetres, bool startKnown)
{
    private const double BusySeconds = 0.2;
    private const double CalmSeconds = 1;
    private const int SetsForEachLook = 10;

    /// <summary>The log-odds, summed over looks, that a challenger needs to take over. One look never gives more than a part of it.</summary>
    private const double DecisiveEvidence = 8;
    private const double MostEvidenceInOneLook = 6;

    /// <summary>With no anchor to spare, an explanation within these log-odds of the track's is a rival.</summary>
    private const double RivalCost = 1;

    /// <summary>Positions nearer than this many σ of a range are the same explanation.</summary>
    private const double SameSigmas = 4;

    /// <summary>A track that had no mirror for this many looks stays on its side, until the two come close.</summary>
    private const int LooksToSettle = 3;

    private readonly ExplanationSearch search = new(site, heightMetres);
    private double lookedAt = double.NegativeInfinity, evidence;
    private int looksWithoutMirror = startKnown ? LooksToSettle : 0;
    private Point? challenger;

    /// <summary>From the track to another position that explains its paths as well.</summary>
    public Point? Rival { get; private set; }

    /// <summary>The pseudoranges of the last look, with the learned biases left in. The array is the caller's to keep.</summary>
    public Pseudorange[] Ranges { get; private set; } = [];

    public bool IsDue(double seconds, int distrusted) => seconds - lookedAt >= (distrusted > 1 || evidence > 0 ? BusySeconds : CalmSeconds);

    /// <summary>Looks at the paths that were heard since <paramref name="freshSince"/>, and moves the filter if it is wrong.</summary>
    public void Look(TrackFilter filter, double freshSince)
    {
        lookedAt = filter.Seconds;
        var position = filter.PositionAt(filter.Seconds);
        var ranges = Ranges = TakeSnapshot(filter, position, freshSince);
        int needed = Geometry.AnchorsNeeded(heightMetres);
        if (ranges.Length < needed)
        {
            return;
        }

        var current = Explanation.Near(site, ranges, position, 0, heightMetres is not null);
        double same = SameSigmas * ranges[0].SigmaMetres;
        var other = current.Clear < ranges.Length - 1 || evidence > 0 || (current.Clear <= needed && ranges.Length > needed)
            ? BestElsewhere(ranges, current, same)
            : null;
        Weigh(current, other, same);
        if (evidence > DecisiveEvidence)
        {
            Move(filter, ranges, other!.Value);
            return;
        }

        Rival = current.Clear <= needed && other?.Cost < current.Cost + RivalCost ? other.Value.Position - position : null;
        LookForMirror(filter, ranges, current, same);
    }

    /// <summary>A supervisor for the same track, run backwards.</summary>
    public Supervisor Reversed() => new(site, heightMetres, looksWithoutMirror >= LooksToSettle) { Rival = Rival };

    /// <summary>Puts a filter where an explanation has it.</summary>
    public void Move(TrackFilter filter, ReadOnlySpan<Pseudorange> ranges, in Explanation explanation)
    {
        var clear = explanation.ClearOf(site, ranges);
        var information = SnapshotFit.At(site, clear, explanation.Position).Information;
        double sigma = Math.Min(Math.Sqrt(Geometry.Covariance(information, heightMetres is not null).Trace), SameSigmas * ranges[0].SigmaMetres);
        filter.Place(explanation.Position, sigma);
        filter.ShiftClock((explanation.OffsetMetres, 2 * sigma), (0, 1), 0);
        foreach (var range in ranges)
        {
            filter.SetExcess(range.Anchor, clear.Contains(range) ? 0 : explanation.Residual(site, range));
        }

        (evidence, challenger) = (0, null);
    }

    private Pseudorange[] TakeSnapshot(TrackFilter filter, Point position, double freshSince)
    {
        List<Pseudorange> ranges = new(filter.Paths.Length);
        foreach (var path in filter.Paths)
        {
            if (path.HeardAt >= freshSince)
            {
                double metres = site.Anchors[path.Anchor].Position.DistanceTo(position) + filter.ExcessMetres(path);
                ranges.Add(new(path.Anchor, metres, Math.Sqrt((2 * path.ClearVariance) + filter.NoiseVariance)));
            }
        }

        return [.. ranges];
    }

    private Explanation? BestElsewhere(Pseudorange[] ranges, Explanation current, double same)
    {
        var found = search.Run(ranges, SetsForEachLook, null);
        if (challenger is { } position)
        {
            // The lower envelope of the residuals is where the clear paths lie.
            double offset = ranges.Select(range => range.Metres - site.Anchors[range.Anchor].Position.DistanceTo(position)).Order().ElementAt(1);
            found.Add(Explanation.Near(site, ranges, position, offset, heightMetres is not null));
        }

        return found.Where(other => other.Position.DistanceTo(current.Position) > same).Cast<Explanation?>().MinBy(other => other!.Value.Cost);
    }

    private void Weigh(Explanation current, Explanation? other, double same)
    {
        double advantage = Math.Min(current.Cost - other?.Cost ?? 0, MostEvidenceInOneLook);
        bool followsOn = other is { } next && challenger?.DistanceTo(next.Position) < 2 * same;
        evidence = Math.Max(0, (followsOn ? evidence : 0) + advantage);
        challenger = other?.Position;
    }

    private void LookForMirror(TrackFilter filter, Pseudorange[] ranges, Explanation current, double same)
    {
        if (SnapshotSolver.Search(site, current.ClearOf(site, ranges), heightMetres) is not { } solution)
        {
            return;
        }

        var (best, mirror) = (solution.Best.Position, solution.Rival?.Position);
        bool onFarSide = mirror?.DistanceTo(current.Position) < best.DistanceTo(current.Position);
        if (mirror is null || best.DistanceTo(mirror.Value) < same)
        {
            bool firm = mirror is null && !Geometry.IsPoor(Geometry.Covariance(solution.Best.Information, heightMetres is not null) * ranges[0].Weight);
            looksWithoutMirror = firm ? Math.Min(looksWithoutMirror + 1, LooksToSettle) : mirror is null ? looksWithoutMirror : 0;
        }
        else if (looksWithoutMirror < LooksToSettle)
        {
            (looksWithoutMirror, Rival) = (0, mirror - best);
            if (onFarSide)
            {
                Move(filter, ranges, Explanation.Near(site, ranges, best, solution.Best.OffsetMetres, heightMetres is not null));
            }
        }
    }
}
