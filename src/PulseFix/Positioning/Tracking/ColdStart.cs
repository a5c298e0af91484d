using MathNet.Numerics.Statistics;
using PulseFix.Positioning.Geometry;

namespace PulseFix.Positioning.Tracking;

/// <summary>One pseudorange for each anchor, as if all had been measured at one time.</summary>
/// <param name="Ranges">The pseudoranges.</param>
/// <param name="Drift">The rate of the agent's clock that was taken out, in m/s.</param>
/// <param name="SpanSeconds">How long the rows behind them took to come in.</param>
internal readonly record struct Snapshot(Pseudorange[] Ranges, double Drift, double SpanSeconds)
{
    /// <summary>The time base that the pseudoranges share.</summary>
    public int TimeBase { get; init; }

    /// <summary>The shortest of some pseudoranges, as many as a track has paths for.</summary>
    public static Pseudorange[] Nearest(IEnumerable<Pseudorange> ranges)
    {
        Pseudorange[] all = [.. ranges];
        return all.Length <= TrackFilter.MostPaths ? all : [.. all.OrderBy(range => range.Metres).Take(TrackFilter.MostPaths)];
    }
}

/// <summary>Gathers an agent's first rows into a snapshot. Medians keep lone outliers out of it.</summary>
internal sealed class ColdStart(int anchorsNeeded)
{
    /// <summary>Long enough for two rounds at 10 Hz, and short enough that the agent hardly moves.</summary>
    private const double ShortestSeconds = 0.19;
    private const double LongestSeconds = 2.5;
    private const int MostRows = 512;

    /// <summary>A clear path's error, and what motion and the clock's ramp add for each second that the rows take.</summary>
    private const double SigmaMetres = 0.08;
    private const double SigmaMetresPerSecond = 0.15;

    /// <summary>An anchor's clock that is less certain than this is still settling.</summary>
    private const double UnsettledMetres = 0.4;

    private readonly List<Measurement> rows = [];
    private double nextTry;

    /// <summary>A snapshot for the time of this row, if there is enough for one. The rows behind it are then forgotten.</summary>
    public Snapshot? Add(in Measurement row)
    {
        if (row.RowsToCome is not null)
        {
            return AddToPacket(row);
        }

        if (row.Variance > UnsettledMetres * UnsettledMetres)
        {
            return null;
        }

        if (rows.Count > 0 && (rows[0].Kind != row.Kind || Math.Abs(row.Seconds - rows[^1].Seconds) > LongestSeconds / 2))
        {
            rows.Clear();
        }

        nextTry = rows.Count == 0 ? row.Seconds + ShortestSeconds : nextTry;
        if (rows.Count == MostRows || (rows.Count > 0 && row.Seconds - rows[0].Seconds > LongestSeconds))
        {
            rows.RemoveAt(0);
        }

        rows.Add(row);
        if (row.Seconds < nextTry)
        {
            return null;
        }

        nextTry = row.Seconds + (ShortestSeconds / 4);
        double span = row.Seconds - rows[0].Seconds;
        var (timeBase, metres, drift) = row.Kind == MeasurementKind.Difference ? (0, ChainDifferences(), 0) : RemoveDrift(row.Seconds);
        if (metres.Count < anchorsNeeded)
        {
            return null;
        }

        rows.Clear();
        double sigma = SigmaMetres + (SigmaMetresPerSecond * span);
        var ranges = Snapshot.Nearest(metres.Select(entry => new Pseudorange(entry.Key, entry.Value, sigma)));
        return new(ranges, drift, span) { TimeBase = timeBase };
    }

    /// <summary>The rows of a tag's packet were made at one instant. A slow tag moves too far to wait for a second.</summary>
    private Snapshot? AddToPacket(in Measurement row)
    {
        if (rows.Count > 0 && rows[^1].Seconds != row.Seconds)
        {
            rows.Clear();
        }

        nextTry = row.Seconds + ShortestSeconds;
        if (row.Variance <= UnsettledMetres * UnsettledMetres)
        {
            rows.Add(row);
        }

        if (row.RowsToCome > 0 || rows.Count < anchorsNeeded)
        {
            return null;
        }

        double sigma = Math.Sqrt((SigmaMetres * SigmaMetres) + rows.Average(each => each.Variance));
        var ranges = Snapshot.Nearest(rows.Select(each => new Pseudorange(each.Anchor, each.Metres, sigma)));
        rows.Clear();
        return new(ranges, Drift: 0, SpanSeconds: 0);
    }

    /// <summary>
    /// Takes the time base with the most rows. The clock's drift against it is the median slope of each anchor's own pseudoranges. Most
    /// anchors must have been heard twice.
    /// </summary>
    private (int TimeBase, Dictionary<int, double> Metres, double Drift) RemoveDrift(double seconds)
    {
        int timeBase = rows.CountBy(row => row.TimeBase).MaxBy(count => count.Value).Key;
        var byAnchor = rows.Where(row => row.TimeBase == timeBase).GroupBy(row => row.Anchor).ToList();
        double[] slopes = [.. byAnchor
            .Select(own => (First: own.First(), Last: own.Last()))
            .Where(ends => ends.Last.Seconds - ends.First.Seconds > ShortestSeconds / 4)
            .Select(ends => (ends.Last.Metres - ends.First.Metres) / (ends.Last.Seconds - ends.First.Seconds))];
        if (slopes.Length < anchorsNeeded || 2 * slopes.Length < byAnchor.Count)
        {
            return (timeBase, [], 0);
        }

        double drift = slopes.Median();
        return (timeBase, byAnchor.ToDictionary(own => own.Key, own => Middle(own.Select(Carried))), drift);

        double Carried(Measurement row) => row.Metres + (drift * (seconds - row.Seconds));
    }

    /// <summary>Walks outwards from the anchor with the most rows, placing next the one that the most rows tie to those placed.</summary>
    private Dictionary<int, double> ChainDifferences()
    {
        var steps = rows
            .Select(row => (From: row.Reference, To: row.Anchor, row.Metres))
            .SelectMany(step => new[] { step, (From: step.To, To: step.From, Metres: -step.Metres) })
            .ToList();
        Dictionary<int, double> placed = new() { [steps.CountBy(step => step.To).MaxBy(count => count.Value).Key] = 0 };
        var outwards = steps.Where(step => placed.ContainsKey(step.From) && !placed.ContainsKey(step.To));
        while (placed.Count < TrackFilter.MostPaths
            && outwards.GroupBy(step => step.To).MaxBy(group => group.Count()) is { } next)
        {
            placed[next.Key] = Middle(next.Select(step => placed[step.From] + step.Metres));
        }

        return placed;
    }

    /// <summary>The median; of two in the middle, the earlier.</summary>
    private static double Middle(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return sorted[(sorted.Length - 1) / 2];
    }
}
