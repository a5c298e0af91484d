using PulseFix.Clocks;

namespace PulseFix.Positioning.Tracking;

/// <summary>The paths of one filter: which anchors have states, how rough the place is, and what is behind rows that misfit.</summary>
internal sealed class PathSet(int firstState, int count, int anchorsNeeded)
{
    /// <summary>An anchor that has not been heard for this long no longer counts, and gives up its states to one that is heard.</summary>
    private const double StaleSeconds = 1;

    private const double FirstRoughnessMetres = 0.05;
    private const double RoughnessSeconds = 3;

    /// <summary>Outliers come in short runs. Surprises that go on for this many rows, or this long, are believed.</summary>
    private const int LongestRunRows = 4;
    private const double LongestRunSeconds = 0.35;

    /// <summary>Surprises on this share of the paths show a turn. No obstacle makes a row short, so those weigh most.</summary>
    private const double TurnShare = 0.35;
    private const double ShortWeight = 1.5;
    private const double LongWeight = 0.7;
    private const double PairWeight = 0.6;

    /// <summary>An agent that has turned gets too far away if its next round takes longer than this to confirm it.</summary>
    private const double LongestWaitSeconds = 0.15;

    /// <summary>A path that reads short is this many times as odd as one that reads as much too long.</summary>
    private const double ShortOddity = 3;

    private PathState[] paths = [.. Enumerable.Range(0, count).Select(i => new PathState(firstState + (i * PathState.States)))];

    public ReadOnlySpan<PathState> All => paths;

    /// <summary>The recent mean of <see cref="PathState.Roughness"/>: how hard this place is on radio.</summary>
    public double Roughness { get; private set; } = FirstRoughnessMetres * FirstRoughnessMetres;

    public bool HasAnchorToSpare { get; private set; }

    public IEnumerable<PathState> HeardSince(double seconds) => paths.Where(path => path.HeardAt >= seconds);

    /// <summary>An anchor's path; null if it has none and all are in use.</summary>
    public PathState? To(int anchor, GaussianState state, double seconds, double clearVariance)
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

        if (seconds - stalest.HeardAt < StaleSeconds)
        {
            return null;
        }

        stalest.Assign(state, anchor, seconds, clearVariance);
        return stalest;
    }

    public void Advance(GaussianState state, double seconds, double step)
    {
        double sum = 0, heard = 0, trusted = 0;
        foreach (var path in paths)
        {
            if (seconds - path.HeardAt < StaleSeconds)
            {
                (sum, heard, trusted) = (sum + path.Roughness(state), heard + 1, trusted + (path.IsTrusted ? 1 : 0));
            }
        }

        HasAnchorToSpare = trusted > anchorsNeeded;
        Roughness += heard > 0 ? ((sum / heard) - Roughness) * Math.Min(1, step / RoughnessSeconds) : 0;
    }

    /// <summary>Whether this surprise and the standing ones are on so many trusted paths that the agent must have turned.</summary>
    public bool ShowTurn(PathState path, PathState? reference, double innovation)
    {
        path.SurpriseWeight = reference is not null ? PairWeight : innovation < 0 ? ShortWeight : LongWeight;
        reference?.SurpriseWeight = PairWeight;
        double weight = 0, trusted = 0;
        foreach (var each in paths)
        {
            if (each.IsTrusted && path.HeardAt - each.HeardAt < StaleSeconds)
            {
                (weight, trusted) = (weight + (each == path || each.Surprises > 0 ? each.SurpriseWeight : 0), trusted + 1);
            }
        }

        // One path is never enough. A burst of outliers also spoils several, but unlike a turn it is gone by the next round.
        bool hasLasted = path.Surprises > 0 || path.IntervalSeconds > LongestWaitSeconds;
        return hasLasted && weight > Math.Max(TurnShare * trusted, ShortWeight);
    }

    /// <summary>The path whose jump best explains a surprising row; null if the row may yet be an outlier.</summary>
    public static PathState? Blame(GaussianState state, PathState path, PathState? reference, double innovation)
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

        static double Oddity(double excess, double jump) => Math.Max(excess + jump, -ShortOddity * (excess + jump)) - Math.Abs(excess);
    }

    /// <summary>A copy for a filter whose time runs backwards from <paramref name="seconds"/>.</summary>
    public PathSet Reversed(double seconds)
    {
        var copy = (PathSet)MemberwiseClone();
        copy.paths = [.. paths.Select(path => path.Reversed(seconds))];
        return copy;
    }
}
