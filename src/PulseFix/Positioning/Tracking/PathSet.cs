using PulseFix.Estimation;
using PulseFix.Positioning.Errors;

namespace PulseFix.Positioning.Tracking;

/// <summary>The paths of one filter: which anchors have states, and which of them is behind a run of rejected rows.</summary>
internal sealed class PathSet(Site site, int firstState, int count)
{
    /// <summary>
    /// An anchor that has not been heard for this long, and for this many of its usual gaps, no longer counts, and gives up its states to
    /// one that is heard.
    /// </summary>
    private const double StaleSeconds = 1;
    private const double StaleRounds = 2;

    /// <summary>What a round is taken to last until an anchor has been heard twice: that of a slow kit.</summary>
    private const double FirstRoundSeconds = 1;

    /// <summary>One bad packet spoils up to three rows. Rejections that go on for this many, or this long, are believed.</summary>
    private const int LongestRunRows = 4;
    private const double LongestRunSeconds = 0.35;

    /// <summary>
    /// When all states are in use, an anchor takes those of the farthest if it is nearer by this factor. Near anchors surround the agent,
    /// and are the least often blocked. The margin keeps two from changing places back and forth.
    /// </summary>
    public const double NearerFactor = 0.8;

    private PathState[] paths = [.. Enumerable.Range(0, count).Select(i => new PathState(firstState + (i * PathState.States)))];

    public ReadOnlySpan<PathState> All => paths;

    public IEnumerable<PathState> HeardSince(double seconds) => paths.Where(path => path.HeardAt >= seconds);

    public int CountTrusted(double seconds)
    {
        int trusted = 0;
        foreach (var path in paths)
        {
            trusted += path.IsTrusted && IsLive(path, seconds) ? 1 : 0;
        }

        return trusted;
    }

    /// <summary>How many paths that are being heard rest on a time base.</summary>
    public int CountOn(int timeBase, double seconds) => paths.Count(path => path.TimeBase == timeBase && IsLive(path, seconds));

    /// <summary>The usual time between two rows of one anchor, over those that are being heard.</summary>
    public double RoundSeconds(double seconds)
    {
        double sum = 0, timed = 0;
        foreach (var path in paths)
        {
            if (path.IntervalSeconds > 0 && IsLive(path, seconds))
            {
                sum += path.IntervalSeconds;
                timed++;
            }
        }

        return timed > 0 ? sum / timed : FirstRoundSeconds;
    }

    /// <summary>The time since which so many trusted paths have each fitted a row, and one more for each further time base.</summary>
    public double FittedSince(int anchors)
    {
        Span<double> times = stackalloc double[paths.Length];
        Span<int> timeBases = stackalloc int[paths.Length];
        for (int i = 0; i < times.Length; i++)
        {
            times[i] = -paths[i].FittedAt;
            timeBases[i] = paths[i].TimeBase;
        }

        times.Sort(timeBases);
        for (int i = 0, counted = 0; i < times.Length; i++)
        {
            counted += i == 0 || timeBases[..i].Contains(timeBases[i]) ? 1 : 0;
            if (counted == anchors)
            {
                return -times[i];
            }
        }

        return double.NegativeInfinity;
    }

    /// <summary>An anchor's path; null if it has none, and all are in use for anchors that serve as well. One path may be spared.</summary>
    public PathState? To(int anchor, KalmanState state, double seconds, ErrorModel model, PathState? spared = null)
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

        var freed = IsLive(stalest, seconds) ? FarBeyond(anchor, Motion.PositionOf(state), spared) : stalest;
        freed?.Assign(state, anchor, seconds, model);
        return freed;
    }

    /// <summary>Shows the model how the paths have been over a step of time.</summary>
    public void Teach(ErrorModel model, KalmanState state, double seconds, double step)
    {
        double roughness = 0, nlos = 0, heard = 0;
        foreach (var path in paths)
        {
            if (IsLive(path, seconds))
            {
                roughness += ErrorModel.Roughness(path.ErrorMetres(state), path.Trust);
                nlos += path.NlosChance;
                heard++;
            }
        }

        if (heard > 0)
        {
            model.LearnFromPaths(step, roughness / heard, nlos / heard);
        }
    }

    /// <summary>The path whose jump best explains a rejected row; null if the row may yet be an outlier.</summary>
    public static PathState? Blame(KalmanState state, PathState path, PathState? reference, double innovation, ErrorModel model)
    {
        var longest = reference?.Rejections > path.Rejections ? reference : path;
        if (longest.Rejections < LongestRunRows && longest.Rejections * longest.IntervalSeconds < LongestRunSeconds)
        {
            return null;
        }

        if (reference is null || reference.Rejections != path.Rejections)
        {
            return longest;
        }

        // Either would be left with a new excess, known to about twice the noise. The likelier one is believed.
        double sigma = 2 * Math.Sqrt(model.NoiseVariance);
        var own = PathError.Of(state[path.Excess] + innovation, sigma);
        var other = PathError.Of(state[reference.Excess] - innovation, sigma);
        return own.Density >= other.Density ? path : reference;
    }

    /// <summary>A copy for a filter whose time runs backwards from <paramref name="seconds"/>.</summary>
    public PathSet Reversed(double seconds)
    {
        var copy = (PathSet)MemberwiseClone();
        copy.paths = [.. paths.Select(path => path.Reversed(seconds))];
        return copy;
    }

    /// <summary>The farthest path, if an anchor is clearly nearer to the agent.</summary>
    private PathState? FarBeyond(int anchor, Point position, PathState? spared)
    {
        PathState? farthest = null;
        double longest = site.Anchors[anchor].Position.DistanceTo(position) / NearerFactor;
        foreach (var path in paths)
        {
            double metres = site.Anchors[path.Anchor].Position.DistanceTo(position);
            if (metres > longest && path != spared)
            {
                farthest = path;
                longest = metres;
            }
        }

        return farthest;
    }

    private static bool IsLive(PathState path, double seconds) =>
        seconds - path.HeardAt < Math.Max(StaleSeconds, StaleRounds * path.IntervalSeconds);
}
