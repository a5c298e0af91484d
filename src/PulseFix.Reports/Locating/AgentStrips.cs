using MathNet.Numerics.Statistics;
using PulseFix.Reports.Charts;
using static System.FormattableString;

namespace PulseFix.Reports.Locating;

/// <summary>One strip for each agent: its stated radius, over the times at which its fixes were not ok.</summary>
internal static class AgentStrips
{
    private const int MostColumns = 300;

    /// <summary>The scale holds this share of the radii of each agent's ok fixes. Those of starts and gaps have no limit.</summary>
    private const double ShareOnScale = 0.97;

    private const double LeastMetres = 0.1;

    private static readonly Pen Radius = new("bias", "Stated 95 % radius");
    private static readonly Pen Some = new("doubtful", "Some fixes are not ok"), None = new("bad", "No fix is ok");

    public static StripChart Draw(IReadOnlyList<KeyValuePair<string, AgentRecord>> agents, TimeAxis time)
    {
        // Each column needs a fix of the agent whose fixes are kept most thinly.
        double step = agents.Max(agent => agent.Value.Fixes.Zip(agent.Value.Fixes.Skip(1), (a, b) => b.TimeSeconds - a.TimeSeconds)
            .DefaultIfEmpty().Median());
        int columns = step > 0 ? (int)Math.Clamp(time.Span.Seconds / (1.5 * step), 1, MostColumns) : 1;
        double top = Lane.RoundUp(agents
            .Select(agent => UsualRadius([.. agent.Value.Fixes]))
            .Where(double.IsFinite).Append(LeastMetres).Max());
        var lane = new Lane(agents.Count > 2 ? 30 : 50, 0, top, (top, Invariant($"{top:0.#} m")), (0, "0")) { Style = Radius.Style };
        var strips = agents.Select(agent => StripOf(agent.Key, agent.Value, lane, time, columns));
        return new("Each agent in time", time, columns, [.. strips], [Radius, Some, None]);
    }

    private static double UsualRadius(Fix[] fixes) => Array.FindAll(fixes, fix => fix.Status == FixStatus.Ok) is [_, ..] ok
        ? ok.Select(fix => fix.Radius95Metres).Quantile(ShareOnScale)
        : fixes.Select(fix => fix.Radius95Metres).Median();

    private static Strip StripOf(string id, AgentRecord agent, Lane lane, TimeAxis time, int columns)
    {
        var sums = new (double? Radius, long Fixes, long Ok)[columns];
        CountedFix before = default;
        foreach (var after in agent.Samples)
        {
            ref var sum = ref sums[time.ColumnAt(after.Fix.TimeSeconds, columns)];
            sum.Radius = new[] { sum.Radius, after.Fix.Radius95Metres }.Max();
            sum.Fixes += after.Fixes - before.Fixes;
            sum.Ok += after.Ok - before.Ok;
            before = after;
        }

        return new Strip(id, "", [lane])
            .Shade(Some, sums.Select(sum => sum.Ok > 0 && sum.Ok < sum.Fixes))
            .Shade(None, sums.Select(sum => sum.Ok == 0 && sum.Fixes > 0))
            .Line(Radius, lane, sums.Select(sum => sum.Radius));
    }
}
