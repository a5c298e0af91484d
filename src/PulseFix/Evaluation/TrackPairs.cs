using PulseFix.Estimation;

namespace PulseFix.Evaluation;

/// <summary>The tracks of a few agents beside their truths, to be compared under one <see cref="Alignment"/> after another.</summary>
internal sealed class TrackPairs
{
    /// <summary>All agents share the truth's clock and frame, so the longest few tracks tell them.</summary>
    private const int MostAgents = 4;

    /// <summary>Points this far from both centres, on each axis, settle the turns that a flat or straight track leaves open.</summary>
    private const double HoldMetres = 0.1;

    private readonly (TrueTrack Fixes, TrueTrack Truth)[] pairs;

    public TrackPairs(IEnumerable<(IReadOnlyList<Fix> Fixes, TrueTrack Truth)> agents)
    {
        pairs = [.. agents
            .Select(agent => (Fixes: Trusted(agent.Fixes), agent.Truth))
            .Where(agent => agent.Fixes.Count > 0)
            .OrderByDescending(agent => agent.Fixes.Count)
            .Take(MostAgents)
            .Select(agent => (new TrueTrack(agent.Fixes), agent.Truth))];
        var moving = Array.FindAll(pairs, pair => double.IsFinite(pair.Fixes.StartSeconds) && double.IsFinite(pair.Truth.StartSeconds));
        Spans = moving is [] ? null : (SpanOf(moving.Select(pair => pair.Fixes)), SpanOf(moving.Select(pair => pair.Truth)));
    }

    /// <summary>From when to when the fixes and the truth run, each on its own clock. Null where either is a single point.</summary>
    public ((double From, double To) Fixes, (double From, double To) Truth)? Spans { get; }

    /// <summary>The mean distance between the points of each pair; infinite if there are none.</summary>
    public static double MeanError(List<(Point Fix, Point Truth)> samples, Func<Point, Point> place)
    {
        double sum = 0;
        foreach (var (fix, truth) in samples)
        {
            sum += fix.DistanceTo(place(truth));
        }

        return samples.Count == 0 ? double.PositiveInfinity : sum / samples.Count;
    }

    /// <summary>How much the distances along the two tracks differ, which no turn or shift changes.</summary>
    public static double ShapeError(List<(Point Fix, Point Truth)> samples, double scale)
    {
        double sum = 0;
        for (int i = 0; i < samples.Count; i++)
        {
            // Each sample is compared with another, some near and some far.
            var (one, other) = (samples[i], samples[((3 * i) + 1) % samples.Count]);
            sum += Math.Abs(one.Fix.DistanceTo(other.Fix) - (scale * one.Truth.DistanceTo(other.Truth)));
        }

        return samples.Count == 0 ? double.PositiveInfinity : sum / samples.Count;
    }

    /// <summary>The motion that takes the truth, in metres, nearest to the fixes.</summary>
    public static Func<Point, Point> FitMotion(List<(Point Fix, Point Truth)> samples, double scale)
    {
        Point[] holds = [new(HoldMetres, 0, 0), new(0, HoldMetres, 0), new(0, 0, HoldMetres)];
        Point[] from = [.. samples.Select(each => each.Truth * scale)], to = [.. samples.Select(each => each.Fix)];
        return Rigid.Fit(Held(from, Rigid.Centre(from)), Held(to, Rigid.Centre(to)), keepsHeights: false);

        Point[] Held(Point[] points, Point centre) => [.. points, .. holds.SelectMany(hold => new[] { centre + hold, centre - hold })];
    }

    /// <summary>
    /// Up to this many fixes with their truth, spread over the time that both share on this clock. The truth is as it was read, and
    /// where it has no heights, both are put on the floor.
    /// </summary>
    public List<(Point Fix, Point Truth)> Sample(Alignment clock, int count)
    {
        List<(Point, Point)> samples = new(count);
        int each = count / Math.Max(1, pairs.Length);
        foreach (var (fixes, truth) in pairs)
        {
            double from = Math.Max(fixes.StartSeconds, clock.TimeOf(truth.StartSeconds));
            double to = Math.Min(fixes.EndSeconds, clock.TimeOf(truth.EndSeconds));
            for (int i = 0; i < each && from <= to; i++)
            {
                double moment = double.IsFinite(from) ? from + ((to - from) * (i + 0.5) / each) : 0;
                double seconds = fixes.NearestTime(moment), trueTime = clock.TrueTimeOf(seconds);
                if (!fixes.HasGapAt(moment) && truth.Covers(trueTime))
                {
                    var (fix, place) = (fixes.At(seconds), truth.At(trueTime));
                    samples.Add(truth.HasHeights ? (fix, place) : (Rigid.Across(fix), Rigid.Across(place)));
                }
            }
        }

        return samples;
    }

    /// <summary>The fixes that are ok, unless most that have a position are not.</summary>
    private static List<TruePosition> Trusted(IReadOnlyList<Fix> fixes)
    {
        bool areMostOk = 2 * fixes.Count(fix => fix.Status == FixStatus.Ok) >= fixes.Count(fix => fix.Position is not null);
        return [.. fixes
            .Where(fix => fix.Position is not null && (fix.Status == FixStatus.Ok || !areMostOk))
            .Select(fix => new TruePosition(fix.TimeSeconds, null, fix.Position!.Value))];
    }

    private static (double From, double To) SpanOf(IEnumerable<TrueTrack> tracks) =>
        (tracks.Min(track => track.StartSeconds), tracks.Max(track => track.EndSeconds));
}
