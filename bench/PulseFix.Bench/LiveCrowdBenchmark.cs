using PulseFix.Simulation;

namespace PulseFix.Bench;

/// <summary>
/// Walking agents that each hear eight free-running anchors ten times a second. In each round, one datagram holds what the anchors heard
/// of one another, and then each agent sends its eight rows in one of its own, at even intervals.
/// </summary>
internal sealed class LiveCrowdBenchmark(bool hasOutlets = false) : LiveBenchmark(
    hasOutlets ? "live-outlets" : "live",
    $"serve with 1,000 agents over UDP{(hasOutlets ? " and every outlet on" : "")}: loss, latency and memory [AGENTS [SECONDS]]",
    usualAgents: 1000,
    hasOutlets)
{
    protected override Scenario Scene { get; } = new(new(
        Enumerable.Range(0, 8).Select(i => new Anchor($"A{i + 1}", new(60 * (i & 1), 40 * ((i >> 1) & 1), i < 4 ? 0.5 : 8))),
        origin: OutletRig.Origin));

    protected override IEnumerable<Datagram> Pack(Scenario scenario, IEnumerable<Reception> rows)
    {
        // Place 0 in a round is the anchors'.
        var places = scenario.Agents.Index().ToDictionary(agent => agent.Item.Id, agent => agent.Index + 1);
        int anchors = scenario.Site.Anchors.Count;
        return rows.Chunk(anchors * (places.Count + anchors - 1)).SelectMany((round, number) => round
            .GroupBy(row => places.GetValueOrDefault(row.RxId))
            .OrderBy(heard => heard.Key)
            .Select(heard => new Datagram((number + 1 + (heard.Key / (places.Count + 1.0))) / scenario.RateHz, heard)));
    }
}
