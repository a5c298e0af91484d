using System.Text.Json;
using PulseFix.Formats;
using PulseFix.Studies.Experiments;

namespace PulseFix.Studies.Definition;

/// <summary>What the command line changes in a study.</summary>
/// <param name="Quick">Whether points stop at <c>quick_trials</c>.</param>
/// <param name="Seed">Replaces the file's seed.</param>
internal sealed record StudyOptions(bool Quick = false, long? Seed = null);

/// <summary>Reads a study in TOML. Every point is built and checked here, so that a bad file costs no work.</summary>
internal static class StudyFile
{
    private const int MostPoints = 10_000;

    public static Study Read(TomlTable root, string name, StudyOptions options, Action<Notice> onNotice)
    {
        RequireStudy(root);
        root.AllowOnly("title", "description", "measure", "scenario", "seed", "set", "sweep", "stop", "case", "figure");
        var cases = ReadCases(root);
        var measure = root.Choice<Measure>("measure") ?? cases[0].NaturalMeasure;
        var stop = StopRule.Read(root.Table("stop") ?? new("stop", root.File, null), options.Quick);
        long? fileSeed = root.Long("seed"), seed = options.Seed ?? fileSeed;

        var notices = new List<Notice>();
        var points = new List<SweepPoint>();
        foreach (var studyCase in cases)
        {
            foreach (var combination in studyCase.Combinations())
            {
                var experiment = studyCase.Build(measure, combination, notices.Add);
                var values = combination.ToDictionary(swept => swept.Key, swept => new SweptValue($"{swept.Value}", swept.Value.Number));
                var place = new PointPlace(name, points.Count, studyCase.Name, values);
                bool sweepsSeed = combination.Any(setting => setting.HasKey("simulation.seed"));
                var seeded = seed is null || sweepsSeed ? experiment : experiment.WithSeed(seed.Value);
                points.Add(new(place, seeded, stop, WorldOf(place, measure)));
            }
        }

        string[] keys = [.. cases.SelectMany(studyCase => studyCase.SweptKeys).Distinct()];
        var figures = FigureSpec.ReadAll(root, name, measure, [.. points.Select(point => point.Place)]);
        notices.DistinctBy(notice => notice.Message).ToList().ForEach(onNotice);
        return new(
            new(name, root.Text("title") ?? name, root.Text("description"), measure, keys, figures, points.Count)
            {
                Metrics = [.. MeasureCatalog.Metrics(measure).Select(metric => metric.Name)],
            },
            points,
            [root.File, .. cases.Select(studyCase => studyCase.ScenarioFileName)]);
    }

    private static string WorldOf(PointPlace place, Measure measure)
    {
        string own = $"{MeasureCatalog.SettingsTable(measure)}.";
        var shared = place.Settings.Where(setting => !setting.Key.StartsWith(own, StringComparison.OrdinalIgnoreCase));
        return JsonSerializer.Serialize<string?[]>([place.Study, place.Case, .. shared.Select(setting => setting.Value.Text)]);
    }

    private static void RequireStudy(TomlTable root)
    {
        if (!root.Keys.Any())
        {
            throw new InputException("the study is empty; start with [sweep] and a line such as channel.ebn0_db = [5, 8, 11]", root.File);
        }

        if (root.Has("anchor"))
        {
            throw root.Error("anchor", "a study has no key 'anchor'; give a scenario its own file, and write scenario = \"FILE\"");
        }
    }

    private static List<StudyCase> ReadCases(TomlTable root)
    {
        var cases = new List<StudyCase>();
        foreach (var table in root.Tables("case").DefaultIfEmpty())
        {
            var added = new StudyCase(root, table);
            cases.Add(cases.TrueForAll(other => other.Name != added.Name)
                ? added
                : throw table!.Error("name", $"the case name {TextEncoding.Quote(added.Name!)} is used twice"));
        }

        double count = cases.Sum(studyCase => studyCase.PointCount);
        return count <= MostPoints
            ? cases
            : throw root.Error("sweep", FormattableString.Invariant($"the sweep has {count:N0} points; the limit is {MostPoints:N0}"));
    }
}
