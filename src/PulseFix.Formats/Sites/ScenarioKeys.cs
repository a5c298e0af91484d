namespace PulseFix.Formats;

/// <summary>The keys that a scenario adds to a site. Reading a scenario as a site passes over them.</summary>
internal static class ScenarioKeys
{
    /// <summary>At the top of the file.</summary>
    public static IReadOnlyList<string> Root { get; } =
        ["simulation", "channel", "clocks", "packets", "ranges", "agent", "fault", "front_end", "tone"];

    /// <summary>In each <c>[[anchor]]</c>.</summary>
    public static IReadOnlyList<string> Anchor { get; } =
        ["drift_ppm", "power_db", "message", "bits", "true_position", "true_antenna_delay_m"];

    public static IReadOnlyList<string> Agent { get; } =
        ["id", "count", "position", "height_m", "path", "times_s", "speed_m_s", "start_s", "loop", "drift_ppm"];

    public static IReadOnlyList<string> Fault { get; } =
        ["kind", "anchor", "listener", "start_s", "end_s", "excess_m", "loss_db", "probability"];

    /// <summary>In each table of settings, by its name.</summary>
    public static IReadOnlyDictionary<string, string[]> Settings { get; } = new Dictionary<string, string[]>
    {
        ["simulation"] =
            ["output", "seed", "duration_s", "rate_hz", "synchronized", "sample_rate_hz", "datatype", "lead_s", "sfd_first_share"],
        ["channel"] = ["ebn0_db", "path_loss_exponent", "model", "rays_file", "pulse_file", "noise"],
        ["front_end"] = ["low_pass_hz", "high_pass_hz", "filter_order", "adc_bits", "full_scale"],
        ["clocks"] = ["max_drift_ppm", "wander_ppm", "warm_up_ppm", "warm_up_s"],
        ["packets"] =
        [
            "noise_m", "loss", "range_m", "overhear", "tx_stamps", "host_time", "powers", "uplink", "tag_rate_hz", "sync_anchor",
            "carriers_hz", "carrier_rounds", "phase_noise_rad", "phase_bias_rad",
        ],
        ["ranges"] = ["offset_m", "scale", "between_anchors"],
    };

    /// <summary>One of the tables of settings, with its keys checked. It is empty if the file lacks it.</summary>
    public static TomlTable SettingsTable(TomlTable root, string name)
    {
        var table = root.Table(name) ?? new(name, root.File, null);
        RefuseMisplaced(table, name);
        return table.AllowOnly(Settings[name]);
    }

    /// <summary>A setting under the wrong heading is no misspelling, so it gets a message of its own.</summary>
    public static void RefuseMisplaced(TomlTable table, string name)
    {
        foreach (var (home, keys) in Settings.Where(other => other.Key != name))
        {
            if (keys.FirstOrDefault(table.Has) is { } key)
            {
                throw table.Error(key, $"the key '{key}' belongs under [{home}]");
            }
        }
    }
}
