using PulseFix.Simulation;

namespace PulseFix.Formats;

/// <summary>A scenario as TOML: a site, and the tables of <see cref="ScenarioKeys"/>.</summary>
internal static class ScenarioToml
{
    public static Scenario Read(TomlTable root, Action<Notice>? onNotice = null)
    {
        ScenarioKeys.RefuseMisplaced(root, name: "");
        var site = SiteToml.Read(root, onNotice);
        var scenario = ReadRun(ScenarioKeys.SettingsTable(root, "simulation"), new Scenario(site)) with
        {
            Channel = ReadChannel(ScenarioKeys.SettingsTable(root, "channel")),
            Clocks = ReadClocks(ScenarioKeys.SettingsTable(root, "clocks")),
            Packets = ReadPackets(ScenarioKeys.SettingsTable(root, "packets"), site),
            Ranging = ReadRanging(ScenarioKeys.SettingsTable(root, "ranges")),
            Anchors = [.. root.Tables("anchor").Select(table => NodeToml.ReadAnchor(table, site))],
        };
        scenario = FrontEndToml.AddTo(scenario, root);
        if (root.Tables("agent") is { Count: > 0 } agents)
        {
            scenario = scenario with { Agents = NodeToml.ReadAgents(agents, site) };
        }

        return scenario with { Faults = [.. root.Tables("fault").Select(table => ReadFault(table, scenario))] };
    }

    /// <summary>The files besides its own that a scenario reads.</summary>
    public static IEnumerable<string?> NamedFiles(TomlTable root) =>
        [root.Table("channel")?.Path("rays_file"), root.Table("channel")?.Path("pulse_file"), root.Table("waveform")?.Path("pulse_file")];

    private static Scenario ReadRun(TomlTable table, Scenario defaults)
    {
        var scenario = defaults with
        {
            Seed = table.Long("seed") ?? defaults.Seed,
            DurationSeconds = table.Number("duration_s"),
            RateHz = table.Number("rate_hz") ?? defaults.RateHz,
            Synchronized = table.Boolean("synchronized") ?? defaults.Synchronized,
            SampleRateHz = table.Number("sample_rate_hz") ?? defaults.SampleRateHz,
            LeadSeconds = table.Number("lead_s") ?? defaults.LeadSeconds,
            SfdFirstShare = table.Number("sfd_first_share"),
        };
        table.Check(scenario.ValidateRun);
        return scenario;
    }

    private static ChannelSettings ReadChannel(TomlTable table)
    {
        var defaults = new ChannelSettings();
        var channel = new ChannelSettings
        {
            EbN0Db = table.Number("ebn0_db") ?? defaults.EbN0Db,
            PathLossExponent = table.Number("path_loss_exponent") ?? defaults.PathLossExponent,
            Model = table.Choice<ChannelModel>("model") ?? defaults.Model,
            Rays = table.Path("rays_file") is { } rays ? TapFile.ReadRays(rays) : null,
            PulseShape = table.Path("pulse_file") is { } pulse ? TapFile.ReadPulse(pulse) : null,
            Noise = table.Boolean("noise") ?? defaults.Noise,
        };
        table.Check(channel.Validate);
        return channel;
    }

    private static ClockSettings ReadClocks(TomlTable table)
    {
        var defaults = new ClockSettings();
        var clocks = new ClockSettings
        {
            MaxDriftPpm = table.Number("max_drift_ppm") ?? defaults.MaxDriftPpm,
            WanderPpm = table.Number("wander_ppm") ?? defaults.WanderPpm,
            WarmUpPpm = table.Number("warm_up_ppm") ?? defaults.WarmUpPpm,
            WarmUpSeconds = table.Number("warm_up_s") ?? defaults.WarmUpSeconds,
        };
        table.Check(clocks.Validate);
        return clocks;
    }

    private static PacketSettings ReadPackets(TomlTable table, Site site)
    {
        var defaults = new PacketSettings();
        var packets = new PacketSettings
        {
            NoiseMetres = table.Number("noise_m") ?? defaults.NoiseMetres,
            Loss = table.Number("loss") ?? defaults.Loss,
            RangeMetres = table.Number("range_m") ?? defaults.RangeMetres,
            Overhear = table.Boolean("overhear") ?? defaults.Overhear,
            TxStamps = table.Boolean("tx_stamps") ?? defaults.TxStamps,
            HostTime = table.Boolean("host_time") ?? defaults.HostTime,
            Powers = table.Boolean("powers") ?? defaults.Powers,
            Uplink = table.Boolean("uplink") ?? defaults.Uplink,
            TagRateHz = table.Number("tag_rate_hz"),
            SyncAnchor = table.Id("sync_anchor"),
            CarriersHz = table.Numbers("carriers_hz") ?? defaults.CarriersHz,
            CarrierRounds = table.Integer("carrier_rounds") ?? defaults.CarrierRounds,
            PhaseNoiseRadians = table.Number("phase_noise_rad") ?? defaults.PhaseNoiseRadians,
            PhaseBiasRadians = table.Number("phase_bias_rad") ?? defaults.PhaseBiasRadians,
        };
        table.Check(() => packets.Validate(site));
        return packets;
    }

    private static RangingSettings ReadRanging(TomlTable table)
    {
        var defaults = new RangingSettings();
        var ranging = new RangingSettings
        {
            OffsetMetres = table.Number("offset_m") ?? defaults.OffsetMetres,
            Scale = table.Number("scale") ?? defaults.Scale,
            BetweenAnchors = table.Boolean("between_anchors") ?? defaults.BetweenAnchors,
        };
        table.Check(ranging.Validate);
        return ranging;
    }

    private static Fault ReadFault(TomlTable table, Scenario scenario)
    {
        table.AllowOnly(ScenarioKeys.Fault);
        var fault = new Fault(table.Choice<FaultKind>("kind") ?? throw table.Missing("kind"))
        {
            Anchor = table.Id("anchor"),
            Listener = table.Id("listener"),
            StartSeconds = table.Number("start_s") ?? 0,
            EndSeconds = table.Number("end_s"),
            ExcessMetres = table.Number("excess_m"),
            LossDb = table.Number("loss_db"),
            Probability = table.Number("probability"),
        };
        table.Check(() => fault.Validate(scenario));
        return fault;
    }
}
