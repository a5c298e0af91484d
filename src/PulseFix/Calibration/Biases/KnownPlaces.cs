using PulseFix.Evaluation;

namespace PulseFix.Calibration.Biases;

/// <summary>
/// Where an agent was, for the times when that is known. A straight line between two rows counts if they are close in time, as in a track,
/// or at the same place, as on a marked spot. The way from one spot to the next is unknown.
/// </summary>
internal sealed class KnownPlaces
{
    /// <summary>
    /// Trackers and total stations give a row a second or more. Nobody marks a spot, walks and marks the next in this time.
    /// </summary>
    private const double LongestStepSeconds = 2;

    private const double SamePlaceMetres = 0.02;

    /// <summary>The fixes of an agent at rest stay this near one another.</summary>
    private const double RestingMetres = 0.15;

    private readonly TruePosition[] points;
    private readonly double[] times;
    private readonly bool[] leadsOn;
    private readonly TrueTrack track;

    public KnownPlaces(IEnumerable<TruePosition> rows)
    {
        points = [.. rows.OrderBy(row => row.TimeSeconds)];
        times = [.. points.Select(point => point.TimeSeconds)];
        track = new(points);
        leadsOn = [.. points.Select((_, i) => i + 1 < points.Length && IsKnownBetween(points[i], points[i + 1]))];
    }

    public IReadOnlyList<TruePosition> Points => points;

    /// <summary>The place at a time; null if it is unknown.</summary>
    public Point? At(double seconds)
    {
        int found = Array.BinarySearch(times, seconds);
        return found >= 0 || (~found > 0 && leadsOn[~found - 1]) ? track.At(seconds) : null;
    }

    public KnownPlaces Delayed(double seconds) => new(points.Select(point => point with { TimeSeconds = point.TimeSeconds + seconds }));

    /// <summary>Its rows at least this far apart in time, and as many more as fill its rests.</summary>
    public IEnumerable<TruePosition> Sample(double stepSeconds)
    {
        double next = double.NegativeInfinity;
        for (int i = 0; i < points.Length; i++)
        {
            double end = leadsOn[i] ? times[i + 1] : times[i];
            for (next = Math.Max(next, times[i]); next <= end; next += stepSeconds)
            {
                yield return new(next, null, track.At(next));
            }
        }
    }

    /// <summary>A spot that is marked by one row holds for as long around it as the agent's own fixes stay where they were.</summary>
    public KnownPlaces WithRests(KnownPlaces own) => new(points.SelectMany<TruePosition, TruePosition>((point, i) =>
        leadsOn[i] || (i > 0 && leadsOn[i - 1]) ? [point]
        : [point with { TimeSeconds = EndOfRest(own, i, -1) }, point with { TimeSeconds = EndOfRest(own, i, 1) }]));

    private bool IsKnownBetween(TruePosition first, TruePosition second) =>
        first.Position.DistanceTo(second.Position) < SamePlaceMetres
        || (second.TimeSeconds - first.TimeSeconds <= LongestStepSeconds && !track.HasGapAt((first.TimeSeconds + second.TimeSeconds) / 2));

    /// <summary>The agent has been under way for a moment before its fixes show it, so the rest is cut short by that.</summary>
    private double EndOfRest(KnownPlaces own, int mark, int direction)
    {
        const double StepSeconds = 0.1, LeavingSeconds = 0.5;
        double longest = mark + direction >= 0 && mark + direction < times.Length
            ? (Math.Abs(times[mark + direction] - times[mark]) - LongestStepSeconds) / 2
            : double.PositiveInfinity;
        var start = own.At(times[mark]);
        double seconds = 0;
        while (seconds < longest && (own.At(times[mark] + (direction * seconds)) - start)?.HorizontalLength < RestingMetres)
        {
            seconds += StepSeconds;
        }

        return times[mark] + (direction * Math.Max(0, seconds - LeavingSeconds));
    }
}
