using PulseFix.Studies.Experiments;
using PulseFix.Studies.Metrics;

namespace PulseFix.Studies.Definition;

/// <summary>A study file, checked and spread out into its points.</summary>
/// <param name="Outline">What its results need to be presented.</param>
/// <param name="Points">The work.</param>
/// <param name="Files">The files that it was read from.</param>
internal sealed record Study(StudyOutline Outline, IReadOnlyList<SweepPoint> Points, IReadOnlyList<string> Files);

/// <summary>All that it takes to present a study. It is stored with the results, so <c>merge</c> needs no study file.</summary>
/// <param name="Name">The stem of its table's file name.</param>
/// <param name="Title">Its heading in the report.</param>
/// <param name="Description">The paragraph under that heading.</param>
/// <param name="Measure">What its trials do.</param>
/// <param name="Keys">The keys that it sweeps.</param>
/// <param name="Figures">What is drawn.</param>
/// <param name="PointCount">How many points it has.</param>
internal sealed record StudyOutline(
    string Name,
    string Title,
    string? Description,
    Measure Measure,
    IReadOnlyList<string> Keys,
    IReadOnlyList<FigureSpec> Figures,
    int PointCount)
{
    /// <summary>The names of the metrics that were measured, so that stored results keep their columns when a measure gains one.</summary>
    public IReadOnlyList<string>? Metrics { get; init; }

    public IEnumerable<Metric> Columns() =>
        MeasureCatalog.Metrics(Measure).Where(metric => Metrics?.Contains(metric.Name) ?? !MeasureCatalog.OfLocks.Contains(metric));
}

/// <summary>Where a point lies in its study.</summary>
/// <param name="Study">The study's name.</param>
/// <param name="Index">Its place among the study's points, from 0.</param>
/// <param name="Case">The name of its case, if the study has cases.</param>
/// <param name="Settings">The value of each swept key.</param>
internal sealed record PointPlace(string Study, int Index, string? Case, IReadOnlyDictionary<string, SweptValue> Settings)
{
    /// <summary>What tells it from every other point of a run.</summary>
    public (string Study, int Index) Id() => (Study, Index);
}

/// <summary>A swept key's value as it was written, and as a number if it is one.</summary>
internal sealed record SweptValue(string Text, double? Number);

/// <summary>One combination of the swept values: an experiment, to be repeated until a rule says stop.</summary>
/// <param name="Place">Which point it is.</param>
/// <param name="Experiment">What a trial does.</param>
/// <param name="Stop">When it ends.</param>
/// <param name="World">Equal for the points of a study that differ only in the measure's own settings, and so share a scenario.</param>
internal sealed record SweepPoint(PointPlace Place, Experiment Experiment, StopRule Stop, string World);
