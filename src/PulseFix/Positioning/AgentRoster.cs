using PulseFix.Positioning.Correction;
using PulseFix.Positioning.Monitoring;

namespace PulseFix.Positioning;

/// <summary>The agents that are being located. Their number is bounded, and one that has been idle for long is forgotten.</summary>
internal sealed class AgentRoster(AgentSetup setup, NoticeBoard notices, SkippedRows skipped)
{
    private readonly Dictionary<string, Agent> byId = new(StringComparer.Ordinal);
    private readonly Dictionary<string, double> origins = new(StringComparer.Ordinal);
    private readonly List<Agent> agents = [];
    private readonly BiasMap? biasMap = setup.Site.Calibration is { } calibration ? new(setup.Site, calibration) : null;

    /// <summary>In the order in which they were first heard.</summary>
    public List<Agent> All => agents;

    public bool HasHadAgent { get; private set; }

    public Agent? this[string id] => byId.GetValueOrDefault(id);

    /// <summary>The agent, which may be a new one; null if it is not wanted, or there are too many.</summary>
    public Agent? Find(string id, double seconds, bool hasHostTime)
    {
        if (byId.TryGetValue(id, out var agent) || (setup.Options.Agent is not null && id != setup.Options.Agent))
        {
            return agent;
        }

        if (agents.Count == setup.Options.MaxAgents)
        {
            skipped.Count(SkipReason.TooManyAgents);
            return null;
        }

        // With no host clock, an agent's fixes count from its very first reception, and notices from the first agent's.
        double origin = hasHostTime ? 0 : origins.GetValueOrDefault(id, seconds);
        if (!hasHostTime && origins.Count < setup.Options.MaxAgents)
        {
            origins[id] = origin;
        }

        notices.OriginSeconds = HasHadAgent ? notices.OriginSeconds : origin;
        HasHadAgent = true;
        var biases = biasMap is null ? null : new BiasCorrector(setup.Site, biasMap, setup.Options.HeightMetres is not null, notices);
        agents.Add(byId[id] = agent = new(id, setup, seconds, origin, biases));
        return agent;
    }

    /// <summary>Completes and forgets the agents that were last heard longer ago than this.</summary>
    public void Expire(double nowSeconds, double idleSeconds) => agents.RemoveAll(agent =>
    {
        bool isIdle = nowSeconds - agent.HeardAt > idleSeconds;
        if (isIdle)
        {
            agent.Complete();
            byId.Remove(agent.Id);
        }

        return isIdle;
    });
}
