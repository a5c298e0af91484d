using PulseFix.Simulation;

namespace PulseFix.Formats;

/// <summary>What a scenario says of its anchors and agents.</summary>
internal static class NodeToml
{
    private const string DefaultAgentId = "agent";

    public static SimulatedAnchor ReadAnchor(TomlTable table, Site site)
    {
        var anchor = new SimulatedAnchor(table.Id("id")!)
        {
            DriftPpm = IsRandom(table, "drift_ppm") ? null : table.Number("drift_ppm"),
            PowerDb = table.Number("power_db") ?? 0,
            Message = table.Text("message"),
            Bits = table.Id("bits"),
            TruePosition = table.Point("true_position"),
            AntennaDelayMetres = table.Number("true_antenna_delay_m"),
        };
        table.Check(() => anchor.Validate(site));
        return anchor;
    }

    /// <summary>A table with a count stands for that many agents, numbered from 1 after its id.</summary>
    public static List<SimulatedAgent> ReadAgents(IReadOnlyList<TomlTable> tables, Site site)
    {
        var agents = new List<SimulatedAgent>();
        var ids = new HashSet<string>(StringComparer.Ordinal);
        foreach (var table in tables)
        {
            var template = ReadAgent(table.AllowOnly(ScenarioKeys.Agent));
            int? count = table.Integer("count");
            table.Check(() => Bounds.Require(count ?? 1, "count", 1, SimulatedAgent.MaxCount - agents.Count));
            var group = count is null
                ? [template]
                : Enumerable.Range(1, count.Value).Select(i => template with { Id = $"{template.Id}-{i}" });
            foreach (var agent in group)
            {
                table.Check(() => agent.Validate(site));
                agents.Add(ids.Add(agent.Id) ? agent : throw table.Error("id", $"the agent id '{agent.Id}' is used twice"));
            }
        }

        return agents;
    }

    private static SimulatedAgent ReadAgent(TomlTable table) => new(table.Id("id") ?? DefaultAgentId)
    {
        Position = IsRandom(table, "position") ? null : table.Point("position"),
        HeightMetres = table.Number("height_m"),
        Path = table.Points("path") ?? [],
        TimesSeconds = table.Numbers("times_s") ?? [],
        SpeedMetresPerSecond = table.Number("speed_m_s"),
        StartSeconds = table.Number("start_s") ?? 0,
        Loop = table.Boolean("loop") ?? false,
        DriftPpm = table.Number("drift_ppm"),
    };

    /// <summary>The word "random" is the same as leaving a key out. It lets an override undo what a file has fixed.</summary>
    private static bool IsRandom(TomlTable table, string key) =>
        table.Value(key)?.Content is string word && word.Equals("random", StringComparison.OrdinalIgnoreCase);
}
