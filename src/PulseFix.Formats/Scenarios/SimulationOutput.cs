using PulseFix.Simulation;

namespace PulseFix.Formats;

/// <summary>The level at which a scenario is simulated.</summary>
internal enum OutputKind
{
    /// <summary>Samples, as SigMF.</summary>
    Capture,

    /// <summary>Receptions, as a radio would log them.</summary>
    Log,
}

/// <summary>Writes what a scenario gives into a folder: the site that a receiver may know, a capture or a log, and the truth.</summary>
internal static class SimulationOutput
{
    /// <summary>What the scenario asks for. One that does not say, but has settings for packets, means a log.</summary>
    public static OutputKind KindOf(TomlTable root) =>
        root.Table("simulation")?.Choice<OutputKind>("output") ?? (root.Has("packets") ? OutputKind.Log : OutputKind.Capture);

    /// <summary>Writes all the files or none, and gives a line about each that holds measurements.</summary>
    public static IReadOnlyList<string> Write(
        TomlTable root, string folderPath, Action<Notice> onNotice, Action<double> progress, CancellationToken cancel)
    {
        var scenario = ScenarioToml.Read(root, onNotice);
        var kind = KindOf(root);
        bool asInt16 = IsInt16(ScenarioKeys.SettingsTable(root, "simulation"));
        foreach (string message in UnusedSettings(root, scenario, kind))
        {
            onNotice(new("setting_unused", message));
        }

        using var folder = PendingFolder.Create(folderPath, ScenarioToml.NamedFiles(root).Append(root.File));
        SiteFile.Write(scenario.Site, folder.CreateText("site.toml"));
        return InputException.Blaming(root.File, () =>
        {
            string[] summary = kind == OutputKind.Log
                ? [WriteLog(scenario, folder, progress, cancel)]
                : [.. scenario.Agents.Select((_, index) => new CaptureOutput(scenario, index, asInt16)
                    .Write(folder, done => progress((index + done) / scenario.Agents.Count), cancel))];
            folder.Commit();
            return summary;
        });
    }

    private static IEnumerable<string> UnusedSettings(TomlTable root, Scenario scenario, OutputKind kind)
    {
        if (kind == OutputKind.Log && root.Has("channel"))
        {
            yield return "[channel] shapes samples, so it has no effect on a log; for samples, set output = \"capture\" in [simulation]";
        }

        var waveform = scenario.Site.Waveform;
        bool hasOwnLength = waveform.PayloadBits != new WaveformSettings().PayloadBits;
        if (kind == OutputKind.Capture && waveform.Frame == FrameFormat.Beacon && hasOwnLength)
        {
            yield return "payload_bits has no effect on beacons; set frame = \"raw\", or give beacons their room with data_bytes";
        }
    }

    private static bool IsInt16(TomlTable run) => run.Text("datatype") switch
    {
        null or "rf32_le" => false,
        "ri16_le" => true,
        var other => throw run.Error("datatype", $"datatype must be \"rf32_le\" or \"ri16_le\", not {TextEncoding.Quote(other)}"),
    };

    private static string WriteLog(Scenario scenario, PendingFolder folder, Action<double> progress, CancellationToken cancel)
    {
        const int RowsBetweenReports = 4096;
        const int ShortestRowBytes = 25;
        var simulator = new PacketSimulator(scenario);
        double agentRows = simulator.DurationSeconds * scenario.RateHz * scenario.Site.Anchors.Count * scenario.Agents.Count;
        DiskSpace.Require(folder.PathOf("log.csv"), agentRows * ShortestRowBytes);
        var log = new LogWriter(folder.CreateText("log.csv"));
        long rows = 0;
        foreach (var (seconds, reception) in simulator.TimedReceptions(cancel))
        {
            log.Push(reception);
            if (++rows % RowsBetweenReports == 0)
            {
                progress(seconds / simulator.DurationSeconds);
            }
        }

        InputException.Require(rows > 0, "no packet is heard in the whole run; check loss, range_m and the faults");
        TruthFile.Write(simulator.Truth().TakeWhile(_ => !cancel.IsCancellationRequested), folder.CreateText("truth.csv"));
        cancel.ThrowIfCancellationRequested();
        return FormattableString.Invariant($"log.csv: {rows:N0} receptions in {simulator.DurationSeconds:0.###} s");
    }
}
