using PulseFix.Formats;
using PulseFix.Simulation;
using PulseFix.Studies.Metrics;

namespace PulseFix.Studies.Experiments;

/// <summary>What is done at one point of a study. Its properties are all that its results depend on.</summary>
internal abstract record Experiment(Scenario Scenario)
{
    /// <summary>The most trials of one point. Each seed of a study owns this many seeds of trials.</summary>
    public const int MostTrials = 1_000_000;

    /// <summary>Builds and checks the experiment that a scenario's tree describes, with the measure's own table in it.</summary>
    public static Experiment Read(Measure measure, TomlTable root, Action<Notice> onNotice)
    {
        string own = MeasureCatalog.SettingsTable(measure);
        string[] tables = [.. Enum.GetValues<Measure>().Select(MeasureCatalog.SettingsTable)];
        if (root.Without(own).Keys.FirstOrDefault(key => Spelling.Nearest(key, tables) is not null) is { } stray)
        {
            throw root.Error(stray, $"measure \"{TomlTable.WordFor(measure)}\" has no '{stray}' settings; did you mean '{own}'?");
        }

        var settings = root.Table(own) ?? new(own, root.File, null);
        var scenario = ScenarioToml.Read(root.Without(own), onNotice);
        return measure switch
        {
            Measure.Delimiter => DelimiterExperiment.Read(scenario, settings),
            Measure.Synchronization => SynchronizationExperiment.Read(scenario, settings),
            Measure.Sequence => SequenceExperiment.Read(scenario, settings),
            Measure.Track => TrackExperiment.Read(scenario, settings, SimulationOutput.KindOf(root) == OutputKind.Ranges),
            _ => FrameExperiment.Read(scenario, settings),
        };
    }

    public Experiment WithSeed(long seed) => this with { Scenario = Scenario with { Seed = seed } };

    /// <summary>
    /// Runs a trial, counted from 0, of experiments that differ only in their measure's own settings. Its seed does not depend on the
    /// point, so all points meet the same noise and payloads, and their differences are those of their settings.
    /// </summary>
    public static Trial[] Run(IReadOnlyList<Experiment> variants, int trial, CancellationToken cancel)
    {
        var scenario = variants[0].Scenario;
        return variants[0].Run(scenario with { Seed = unchecked((scenario.Seed * MostTrials) + trial) }, variants, cancel);
    }

    /// <summary>The work in one trial, in samples or their rough equal. It serves only to estimate the time left.</summary>
    public abstract double Cost();

    /// <summary>A trial of each variant. They may share work, but each must give what it would give alone.</summary>
    protected abstract Trial[] Run(Scenario scenario, IReadOnlyList<Experiment> variants, CancellationToken cancel);
}
