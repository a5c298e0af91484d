using static System.FormattableString;

namespace PulseFix.Evaluation;

/// <summary>One agent's fixes, its truth, and how they compare.</summary>
internal sealed record ScoredAgent(string Id, IReadOnlyList<Fix> Fixes, TrueTrack Truth, TrackScore Score)
{
    /// <summary>The fixes that are held to their bounds.</summary>
    public required IReadOnlyList<Fix> Judged { get; init; }

    public Honesty Honesty => Honesty.Of(Judged, Truth);

    /// <summary>
    /// Pairs each agent's fixes with its truth. A truth of one agent serves for fixes of one agent whatever the two are called,
    /// since another system seldom uses our ids.
    /// </summary>
    public static List<(IReadOnlyList<Fix> Fixes, TrueTrack Truth)> Pair(IEnumerable<Fix> fixes, IEnumerable<TruePosition> truth)
    {
        static string? Plain(string? id) => id is null ? null : Anchor.WholeNumberIn(id) ?? id;
        var fixesOf = fixes.ToLookup(fix => fix.Agent, StringComparer.Ordinal);
        var truthOf = truth.ToLookup(point => point.Agent, StringComparer.Ordinal);
        var truthIds = truthOf.ToLookup(agent => Plain(agent.Key), agent => agent.Key);
        InputException.Require(fixesOf.Count > 0, "there are no fixes to score");

        List<(IReadOnlyList<Fix>, TrueTrack)> pairs = [];
        foreach (var agent in fixesOf)
        {
            string? id = truthOf.Contains(agent.Key) ? agent.Key : truthIds[Plain(agent.Key)].FirstOrDefault(agent.Key);
            var points = fixesOf.Count == 1 && truthOf.Count == 1 ? truthOf.Single() : truthOf[id];
            if (points.Any())
            {
                pairs.Add(([.. agent], new(points)));
            }
        }

        InputException.Require(
            pairs.Count > 0,
            $"the truth names none of the {fixesOf.Count} agents of the fixes, such as '{fixesOf.First().Key}'; choose one with --agent");
        return pairs;
    }

    /// <summary>
    /// Scores each agent that has a truth. A warm-up that is given holds for everything. Without one, the errors get the usual warm-up, and
    /// the bounds none.
    /// </summary>
    public static IReadOnlyList<ScoredAgent> Match(
        IReadOnlyList<Fix> fixes, IEnumerable<TruePosition> truth, double? warmUpSeconds, Action<Notice> onNotice)
    {
        var scored = Pair(fixes, truth).ConvertAll(agent => new ScoredAgent(
            agent.Fixes[0].Agent, agent.Fixes, agent.Truth, Scoring.Score(agent.Fixes, agent.Truth, warmUpSeconds ?? Scoring.WarmUpSeconds))
        {
            Judged = [.. Scoring.AfterWarmUp(agent.Fixes, warmUpSeconds ?? 0).Where(fix => agent.Truth.Covers(fix.TimeSeconds))],
        });
        InputException.Require(scored.Any(agent => agent.Score.Moments.Count > 0), scored[0].DescribeSpans());
        int agents = fixes.DistinctBy(fix => fix.Agent).Count();
        if (scored.Count < agents)
        {
            onNotice(new("no_truth", $"{agents - scored.Count} of {agents} agents have no truth, and are not scored"));
        }

        return scored;
    }

    private string DescribeSpans()
    {
        double first = Fixes.Min(fix => fix.TimeSeconds), last = Fixes.Max(fix => fix.TimeSeconds);
        return Invariant($"nothing can be scored: the fixes run from {first:0.###} to {last:0.###} s, ")
            + Invariant($"and the truth from {Truth.StartSeconds:0.###} to {Truth.EndSeconds:0.###} s");
    }
}
