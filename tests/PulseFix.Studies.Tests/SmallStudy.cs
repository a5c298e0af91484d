using PulseFix.Formats;
using PulseFix.Studies.Definition;
using PulseFix.Studies.Results;
using PulseFix.Studies.Running;

namespace PulseFix.Studies.Tests;

/// <summary>Studies that are written in a test and take a fraction of a second.</summary>
internal static class SmallStudy
{
    /// <summary>Six points on the edge of acquisition, which stop after different numbers of trials.</summary>
    public const string Text = """
        [set]
        waveform.payload_bits = 12
        receiver.method = "paper"

        [sweep]
        waveform.repetitions = [2, 3]
        channel.ebn0_db = [3, 6, 12]

        [stop]
        errors = 30
        min_trials = 2
        max_trials = 6
        """;

    public static StudySet Read(string text, StudyOptions? options = null) =>
        new([StudyFile.Read(TomlTable.Parse(text, "small.toml"), "small", options ?? new(), _ => { })], false, options?.Quick ?? false);

    public static IReadOnlyList<PointResult> Points(string text)
    {
        var points = new List<PointResult>();
        new TrialScheduler(Read(text).Points, points.Add, _ => { }).Run(threads: 1, CancellationToken.None);
        return points;
    }

    public static string Run(string text, string folder, int threads = 1, Shard? shard = null, StudyOptions? options = null)
    {
        using var run = new StudyRun(Read(text, options), folder, shard ?? Shard.Whole);
        run.Finish(threads, _ => { }, CancellationToken.None);
        if (shard is null)
        {
            run.WriteResults();
        }

        return folder;
    }

    /// <summary>Every result in a folder, by name. The journal is left out, because it is in the order of finishing.</summary>
    public static SortedDictionary<string, string> Results(string folder) => new(Directory.GetFiles(folder)
        .Where(path => Path.GetFileName(path) != Journal.FileName)
        .ToDictionary(path => Path.GetFileName(path), File.ReadAllText), StringComparer.Ordinal);
}
