using PulseFix.Simulation;

namespace PulseFix.Formats;

/// <summary>The <c>[front_end]</c> and <c>[[tone]]</c> tables of a scenario.</summary>
internal static class FrontEndToml
{
    /// <summary>The scenario, with the file's front end and tones in its channel.</summary>
    public static Scenario AddTo(Scenario scenario, TomlTable root) => scenario with
    {
        Channel = scenario.Channel with
        {
            FrontEnd = ReadFrontEnd(ScenarioKeys.SettingsTable(root, "front_end"), scenario.SampleRateHz),
            Tones = root.Tables("tone").Select(table => ReadTone(table, scenario.SampleRateHz)).ToArray(),
        },
    };

    private static FrontEndSettings ReadFrontEnd(TomlTable table, double sampleRateHz)
    {
        var defaults = new FrontEndSettings();
        var frontEnd = new FrontEndSettings
        {
            LowPassHz = table.Number("low_pass_hz"),
            HighPassHz = table.Number("high_pass_hz"),
            FilterOrder = table.Integer("filter_order") ?? defaults.FilterOrder,
            AdcBits = table.Integer("adc_bits"),
            FullScale = table.Number("full_scale") ?? defaults.FullScale,
        };
        table.Check(() => frontEnd.Validate(sampleRateHz));
        return table.Has("full_scale") && frontEnd.AdcBits is null
            ? throw table.Error("full_scale", "full_scale is where the converter clips, so it needs adc_bits")
            : frontEnd;
    }

    private static Tone ReadTone(TomlTable table, double sampleRateHz)
    {
        table.AllowOnly("id", "frequency_hz", "level_db", "start_s", "end_s", "drift_hz_s", "modulation_hz", "deviation_hz", "depth");
        double frequencyHz = table.Number("frequency_hz") ?? throw table.Missing("frequency_hz");
        var steady = new Tone(frequencyHz, table.Number("level_db") ?? throw table.Missing("level_db"));
        var tone = steady with
        {
            StartSeconds = table.Number("start_s") ?? 0,
            EndSeconds = table.Number("end_s"),
            DriftHzPerSecond = table.Number("drift_hz_s") ?? 0,
            ModulationHz = table.Number("modulation_hz") ?? steady.ModulationHz,
            DeviationHz = table.Number("deviation_hz") ?? 0,
            Depth = table.Number("depth") ?? 0,
        };
        table.Check(() => tone.Validate(sampleRateHz));
        return tone;
    }
}
