namespace PulseFix.Evaluation;

/// <summary>One agent's true path, with straight lines between its points. A single point holds for all time.</summary>
internal sealed class TrueTrack
{
    /// <summary>A step of over a second and this many times the usual one is a dropout of the reference system.</summary>
    private const double UsualStepsInGap = 10;

    private readonly double[] times;
    private readonly Point[] positions;
    private readonly double gapSeconds;

    public TrueTrack(IEnumerable<TruePosition> truth)
    {
        TruePosition[] ordered = [.. truth.OrderBy(point => point.TimeSeconds)];
        times = [.. ordered.Select(point => point.TimeSeconds)];
        positions = [.. ordered.Select(point => point.Position)];
        HasHeights = !positions.Any(position => double.IsNaN(position.Z));
        double usualStep = times.Zip(times.Skip(1), (a, b) => b - a).Order().ElementAtOrDefault((times.Length - 1) / 2);
        gapSeconds = Math.Max(1, UsualStepsInGap * usualStep);
    }

    public double StartSeconds => times.Length > 1 ? times[0] : double.NegativeInfinity;

    public double EndSeconds => times.Length > 1 ? times[^1] : double.PositiveInfinity;

    /// <summary>False for a truth in two dimensions, whose heights are NaN.</summary>
    public bool HasHeights { get; }

    /// <summary>Whether the agent's place at this time is known: within the track, and in none of its gaps.</summary>
    public bool Covers(double timeSeconds) => timeSeconds >= StartSeconds && timeSeconds <= EndSeconds && !HasGapAt(timeSeconds);

    /// <summary>Whether the agent went unobserved at this time, so that a straight line would be a guess.</summary>
    public bool HasGapAt(double timeSeconds)
    {
        int next = ~Array.BinarySearch(times, timeSeconds);
        return next > 0 && next < times.Length && times[next] - times[next - 1] > gapSeconds;
    }

    /// <summary>The time of the track's point that is nearest to a time.</summary>
    public double NearestTime(double timeSeconds)
    {
        int found = Array.BinarySearch(times, timeSeconds), next = Math.Min(found < 0 ? ~found : found, times.Length - 1);
        return next > 0 && timeSeconds - times[next - 1] < times[next] - timeSeconds ? times[next - 1] : times[next];
    }

    /// <summary>The position at a time; outside the track, that of its nearer end.</summary>
    public Point At(double timeSeconds)
    {
        int found = Array.BinarySearch(times, timeSeconds);
        int next = found < 0 ? ~found : found;
        if (found >= 0 || next == 0 || next == times.Length)
        {
            return positions[Math.Min(next, times.Length - 1)];
        }

        double share = (timeSeconds - times[next - 1]) / (times[next] - times[next - 1]);
        return positions[next - 1] + ((positions[next] - positions[next - 1]) * share);
    }
}
