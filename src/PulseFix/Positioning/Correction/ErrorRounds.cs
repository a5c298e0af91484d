using PulseFix.Estimation;
using PulseFix.Positioning.Tracking;

namespace PulseFix.Positioning.Correction;

/// <summary>How much too long each anchor read over a short time. Except in ranges, the errors share an unknown offset.</summary>
/// <param name="Position">The mean of the places that the rows were compared with.</param>
/// <param name="Seconds">How long it lasted.</param>
/// <param name="Anchors">The anchors.</param>
/// <param name="Metres">The error of each.</param>
internal sealed record ErrorRound(Point Position, double Seconds, int[] Anchors, double[] Metres);

/// <summary>
/// Turns one agent's rows of any kind, and a place for each, into rounds of errors by anchor. Each row gives the error of one anchor, or
/// the difference of two. A pseudorange is paired with the one before it, brought to the same moment, which takes the agent's clock out.
/// </summary>
/// <param name="site">The site.</param>
/// <param name="onClosure">Takes a difference's anchors, and the part of it that no errors of anchors explain.</param>
internal sealed class ErrorRounds(Site site, Action<int, int, double>? onClosure = null)
{
    /// <summary>Long enough to average the noise of a fast kit, and short enough that a walker stays within a spot.</summary>
    private const double LeastSeconds = 0.25;

    /// <summary>Over a longer time, neither a crystal nor an agent keeps to a straight line.</summary>
    private const double LongestGapSeconds = 1.5;

    private const int MostAnchors = 32;

    /// <summary>Bounds the memory of a feed whose time stands still.</summary>
    private const int MostTies = 2048;

    /// <summary>Stands for the first anchor of a range's tie, and has no error.</summary>
    private const int Zero = -1;

    /// <summary>The scales of a Cauchy loss, from one that only wild rows exceed down to that of a row's noise.</summary>
    private static readonly double[] ScalesMetres = [1, 0.3, 0.15];

    private readonly List<int> anchors = [];
    private readonly List<(int From, int To, double Metres)> ties = [];

    /// <summary>Each anchor's last pseudorange with the one that followed it, and the last on each time base.</summary>
    private readonly Dictionary<int, (Sample Own, Sample Next)> followed = [];
    private readonly Dictionary<int, Sample> latest = [];
    private Point placeSum;
    private int rows;
    private double startedAt, endedAt;

    /// <summary>Takes a row, and returns the round that ended before it, if one did.</summary>
    public ErrorRound? Add(in Measurement row, Point place)
    {
        bool hasGap = Math.Abs(row.Seconds - endedAt) > LongestGapSeconds;
        bool isFull = ties.Count >= MostTies || (row.Seconds - startedAt >= LeastSeconds && anchors.Contains(row.Anchor));
        var ended = hasGap || isFull ? Close(hasGap ? endedAt : row.Seconds) : null;
        startedAt = rows == 0 ? row.Seconds : startedAt;
        endedAt = row.Seconds;
        placeSum += place;
        rows++;

        double error = row.Metres - site.Anchors[row.Anchor].Position.DistanceTo(place);
        if (row.Kind == MeasurementKind.Pseudorange)
        {
            AddPseudorange(new(row.Anchor, row.TimeBase, row.Seconds, error), row.IsUplink);
        }
        else
        {
            Tie(row.Reference, row.Anchor, row.Reference == Zero ? error : error + site.Anchors[row.Reference].Position.DistanceTo(place));
        }

        return ended;
    }

    /// <summary>Ends the round, as where the places break off.</summary>
    public ErrorRound? Close() => Close(endedAt);

    private ErrorRound? Close(double seconds)
    {
        var round = ties.Count > 0 ? Solve(Math.Max(seconds - startedAt, LeastSeconds)) : null;
        anchors.Clear();
        ties.Clear();
        placeSum = default;
        rows = 0;
        return round;
    }

    private void AddPseudorange(Sample sample, bool isUplink)
    {
        if (latest.Count > MostAnchors)
        {
            latest.Clear();
        }

        bool hasPrevious = latest.Remove(sample.TimeBase, out var previous);
        latest[sample.TimeBase] = sample;
        if (isUplink)
        {
            if (hasPrevious && previous.Seconds == sample.Seconds)
            {
                Tie(previous.Anchor, sample.Anchor, sample.Metres - previous.Metres);
            }

            return;
        }

        if (followed.Remove(sample.Anchor, out var last) && last is var (own, next) && own.TimeBase == sample.TimeBase
            && sample.Seconds - own.Seconds is > 0 and < LongestGapSeconds and var gap)
        {
            Tie(sample.Anchor, next.Anchor, next.Metres - double.Lerp(own.Metres, sample.Metres, (next.Seconds - own.Seconds) / gap));
        }

        if (hasPrevious && previous.Anchor != sample.Anchor)
        {
            followed[previous.Anchor] = (previous, sample);
        }
    }

    private void Tie(int from, int to, double metres)
    {
        bool hasRoom = anchors.Count + 2 <= MostAnchors || (anchors.Contains(to) && (from == Zero || anchors.Contains(from)));
        if (hasRoom && from != to)
        {
            ties.Add((from == Zero ? Zero : PlaceOf(from), PlaceOf(to), metres));
        }
    }

    private int PlaceOf(int anchor)
    {
        if (!anchors.Contains(anchor))
        {
            anchors.Add(anchor);
        }

        return anchors.IndexOf(anchor);
    }

    private ErrorRound Solve(double seconds)
    {
        double[] errors = new double[anchors.Count];
        foreach (double scale in ScalesMetres)
        {
            Reweigh(errors, scale);
        }

        foreach (var (from, to, metres) in onClosure is null ? [] : ties.FindAll(tie => tie.From != Zero))
        {
            onClosure!(anchors[from], anchors[to], metres - errors[to] + errors[from]);
        }

        int[] tied = LargestGroup();
        return new(placeSum / rows, seconds, Array.ConvertAll(tied, i => anchors[i]), Array.ConvertAll(tied, i => errors[i]));
    }

    /// <summary>One step of reweighted least squares. A trace of a prior settles the offset that differences leave open.</summary>
    private void Reweigh(Span<double> errors, double scale)
    {
        int size = errors.Length;
        Span<double> normal = stackalloc double[size * size], sums = stackalloc double[size];
        foreach (var (from, to, metres) in ties)
        {
            double miss = (metres - errors[to] + (from == Zero ? 0 : errors[from])) / scale, weight = 1 / (1 + (miss * miss));
            normal[(to * size) + to] += weight;
            sums[to] += weight * metres;
            if (from != Zero)
            {
                normal[(from * size) + from] += weight;
                normal[(Math.Max(from, to) * size) + Math.Min(from, to)] -= weight;
                sums[from] -= weight * metres;
            }
        }

        for (int i = 0; i < size; i++)
        {
            normal[(i * size) + i] *= 1 + 1e-6;
        }

        Cholesky.Solve(normal, sums);
        sums.CopyTo(errors);
    }

    /// <summary>The anchors that ties join to the most others. Those of another group have another offset.</summary>
    private int[] LargestGroup()
    {
        int[] groups = [.. Enumerable.Range(0, anchors.Count)];
        foreach (var (from, to, _) in ties)
        {
            if (groups[to] != (from == Zero ? Zero : groups[from]))
            {
                groups.AsSpan().Replace(groups[to], from == Zero ? Zero : groups[from]);
            }
        }

        int largest = groups.MaxBy(group => groups.AsSpan().Count(group));
        return [.. Enumerable.Range(0, groups.Length).Where(i => groups[i] == largest)];
    }

    private readonly record struct Sample(int Anchor, int TimeBase, double Seconds, double Metres);
}
