using PulseFix.Clocks;

namespace PulseFix.Positioning;

/// <summary>One agent's track through its whole life: the cold start, the filter under supervision, coasting, and loss.</summary>
internal sealed class Tracker(Site site, LocatorOptions options, bool takesRanges)
{
    /// <summary>Without enough anchors for this long, the track is given up.</summary>
    private const double LostSeconds = 1.8;

    /// <summary>An anchor counts as heard until this many of its rows have failed to come, within these limits.</summary>
    private const double MissedRows = 2.5;
    private const double LeastFreshSeconds = 0.35;
    private const double MostFreshSeconds = 1.4;

    /// <summary>Rows later than this are of no use to a track.</summary>
    private const double LatestSeconds = 1;

    private const int SetsForColdStart = 70;

    /// <summary>How well a user places an agent on a known spot.</summary>
    private const double StartSigmaMetres = 0.05;

    private readonly int needed = Geometry.AnchorsNeeded(options.HeightMetres) - (takesRanges ? 1 : 0);
    private readonly ColdStart coldStart = new(Geometry.AnchorsNeeded(options.HeightMetres));
    private Point? start = options.Start is { } spot ? spot with { Z = options.HeightMetres ?? spot.Z } : null;
    private TrackFilter? filter;
    private Supervisor? supervisor;
    private double supportedAt, trustedAt, checkedAt;

    /// <summary>Raised with the pseudoranges of each cold start and each look of the supervisor.</summary>
    public event Action<Pseudorange[]>? SnapshotTaken;

    public Point? Position => filter?.PositionAt(filter.Seconds);

    public Verdict? Push(in Measurement row)
    {
        if (filter is not null && row.Seconds - Math.Min(supportedAt, trustedAt) > LostSeconds)
        {
            start = takesRanges ? Position : null;
            filter = null;
        }

        if (filter is null)
        {
            Start(row);
            return null;
        }

        if (row.Kind != filter.Kind || row.Seconds < filter.Seconds - LatestSeconds)
        {
            return null;
        }

        var verdict = filter.Push(row);
        if (filter.Seconds - checkedAt > 2 * TrackFilter.StepSeconds)
        {
            Check(filter);
        }

        return verdict;
    }

    /// <summary>The estimate for a time at or after the last row; null if there is none. It changes nothing.</summary>
    public Estimate? At(double seconds)
    {
        if (filter is null || seconds - Math.Max(supportedAt, SupportedAt(filter)) > LostSeconds || seconds - trustedAt > LostSeconds)
        {
            return null;
        }

        var position = filter.PositionAt(seconds);
        var view = new PathSurvey(site, filter, position, FreshSince(filter, seconds), takesRanges, options.HeightMetres is not null);
        var status = view.Heard < needed || view.Trusted < needed - 1 ? FixStatus.Coasting
            : supervisor?.Rival is not null ? FixStatus.Ambiguous
            : Geometry.IsPoor(view.Dilution) ? FixStatus.PoorGeometry
            : FixStatus.Ok;
        double doubt = (supervisor?.Rival?.HorizontalLength ?? 0) + (view.WalkMetres * view.Dilution.Radius95);
        var estimate = new Estimate(position, filter.CovarianceAt(seconds), doubt, view.Confidence, view.Used, status);
        return position.IsFinite && double.IsFinite(estimate.Radius95Metres) ? estimate : null;
    }

    /// <summary>A tracker that goes on from here with time negated.</summary>
    public Tracker Reversed()
    {
        var copy = new Tracker(site, options, takesRanges) { start = takesRanges ? Position : null, filter = filter?.Reversed() };
        copy.supervisor = supervisor?.Reversed();
        copy.supportedAt = copy.trustedAt = copy.checkedAt = copy.filter?.Seconds ?? 0;
        return copy;
    }

    private static double FreshSince(TrackFilter filter, double seconds)
    {
        double sum = 0, count = 0;
        foreach (var path in filter.Paths)
        {
            if (path.IntervalSeconds > 0 && filter.Seconds - path.HeardAt < LostSeconds)
            {
                (sum, count) = (sum + path.IntervalSeconds, count + 1);
            }
        }

        return seconds - Math.Clamp(count > 0 ? MissedRows * sum / count : MostFreshSeconds, LeastFreshSeconds, MostFreshSeconds);
    }

    /// <summary>The time since which just enough anchors have been heard.</summary>
    private double SupportedAt(TrackFilter filter)
    {
        Span<double> times = stackalloc double[filter.Paths.Length];
        for (int i = 0; i < times.Length; i++)
        {
            times[i] = filter.Paths[i].HeardAt;
        }

        times.Sort();
        return times[^needed];
    }

    private void Check(TrackFilter filter)
    {
        checkedAt = filter.Seconds;
        supportedAt = Math.Max(supportedAt, SupportedAt(filter));
        double freshSince = FreshSince(filter, checkedAt);
        int heard = 0, trusted = 0;
        foreach (var path in filter.Paths)
        {
            heard += path.HeardAt >= freshSince ? 1 : 0;
            trusted += path.HeardAt >= freshSince && path.IsTrusted ? 1 : 0;
        }

        trustedAt = trusted >= needed || heard < needed ? checkedAt : trustedAt;
        if (options.Best is { } best)
        {
            BestAnchors.Bench(filter.Paths, Math.Max(best, needed), freshSince);
        }

        if (supervisor is not null && supervisor.IsDue(checkedAt, heard - trusted))
        {
            supervisor.Look(filter, freshSince);
            SnapshotTaken?.Invoke(supervisor.Ranges);
        }
    }

    private void Start(in Measurement row)
    {
        var fresh = takesRanges ? StartFromSpot(row) : coldStart.Add(row) is { } snapshot ? StartFromSnapshot(row, snapshot) : null;
        if (fresh is not null)
        {
            (filter, start) = (fresh, null);
            supportedAt = trustedAt = checkedAt = row.Seconds;
        }
    }

    private TrackFilter? StartFromSpot(in Measurement row)
    {
        if (start is not { } spot)
        {
            return null;
        }

        // After an outage the spot is only where the agent was last seen.
        var fresh = new TrackFilter(site, options.HeightMetres is not null, row.Kind, row.Seconds);
        fresh.Place(spot, supportedAt == 0 ? StartSigmaMetres : Math.Abs(row.Seconds - supportedAt));
        return fresh;
    }

    private TrackFilter? StartFromSnapshot(in Measurement row, Snapshot snapshot)
    {
        SnapshotTaken?.Invoke(snapshot.Ranges);
        if (Explain(snapshot.Ranges) is not { } explanation)
        {
            return null;
        }

        var fresh = new TrackFilter(site, options.HeightMetres is not null, row.Kind, row.Seconds);
        supervisor = new(site, options.HeightMetres, startKnown: start?.DistanceTo(explanation.Position) < 1);
        supervisor.Move(fresh, snapshot.Ranges, explanation);
        fresh.ShiftClock((0, 0), (snapshot.Drift, 1 + (Crystal.WarmUpRamp * snapshot.SpanSeconds / 2)), Crystal.WarmUpRamp);
        supervisor.Look(fresh, row.Seconds);
        return fresh;
    }

    /// <summary>The best explanation, unless it rests on too few clear paths to make up for its wild ones.</summary>
    private Explanation? Explain(Pseudorange[] ranges)
    {
        var found = new ExplanationSearch(site, options.HeightMetres).Run(ranges, SetsForColdStart, start);
        if (found.Count == 0)
        {
            return null;
        }

        var best = found[0];
        if (start is { } spot)
        {
            var near = Explanation.From(site, ranges, best.ClearOf(site, ranges), spot, options.HeightMetres is not null);
            best = near.Cost < best.Cost + 1 ? near : best;
        }

        return double.IsFinite(best.Cost) && best.Clear - needed >= Math.Min(best.Wild, 2) ? best : null;
    }
}
