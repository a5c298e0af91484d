using PulseFix.Studies.Metrics;
using PulseFix.Studies.Results;

namespace PulseFix.Studies.Paper;

/// <summary>Picks points out of the paper's studies. A run of an earlier release lacks some, so anything may be missing.</summary>
internal static class Selection
{
    public const string EbN0 = "channel.ebn0_db", Repetitions = "waveform.repetitions", Threshold = "receiver.threshold";

    /// <summary>The names of the cases in which the paper's receiver follows each rule, and of that of the default receiver.</summary>
    public const string MostConfident = "most confident", Strongest = "strongest", Tracking = "tracking";

    /// <summary>An RMSE leaves out lost frames and locks, so it speaks for a receiver only if they are rarer than this.</summary>
    private const double MostLost = 0.05;

    public static IReadOnlyList<string> Rules { get; } = [MostConfident, Strongest];

    public static PointResult[] Study(this IEnumerable<StudyResult> studies, string name) =>
        [.. studies.Where(study => study.Outline.Name == name).SelectMany(study => study.Points)];

    public static PointResult[] Case(this IEnumerable<PointResult> points, string name) =>
        [.. points.Where(point => point.Place.Case == name)];

    public static PointResult[] At(this IEnumerable<PointResult> points, string key, double value) => points.Between(key, value, value);

    public static PointResult[] Between(this IEnumerable<PointResult> points, string key, double from, double to) =>
        [.. points.Where(point => point.Number(key) >= from && point.Number(key) <= to)];

    /// <summary>The estimate of the one point that has been picked.</summary>
    public static Estimate? One(this PointResult[] points, Metric metric) => points is [var point] ? point[metric] : null;

    public static Estimate? Least(this PointResult[] points, Metric metric) =>
        points.Select(point => point[metric]).MinBy(estimate => estimate?.Value);

    public static Estimate? Most(this PointResult[] points, Metric metric) =>
        points.Select(point => point[metric]).MaxBy(estimate => estimate?.Value);

    /// <summary>Whether a test holds at every one of the points.</summary>
    public static Finding Each(this PointResult[] points, Func<PointResult, Finding> test) => Findings.All(points.Select(test));

    /// <summary>Whether the receiver keeps nearly all its frames and locks.</summary>
    public static Finding KeepsLock(PointResult point) =>
        Findings.All(Findings.Under(point[Metric.FrameLoss], MostLost), Findings.Under(point[Metric.LockLoss], MostLost));

    /// <summary>A test under each rule and at each Eb/N0. It is given the points of that rule, and the Eb/N0.</summary>
    public static Outcome[] ByRule(this PointResult[] study, IEnumerable<double> levels, Func<PointResult[], double, Finding> test) =>
        [.. Rules.SelectMany(_ => levels, (rule, level) => new Outcome(rule, level, test(study.Case(rule), level)))];

    /// <summary>Each point with the one at the next value of a key, all else being equal in another.</summary>
    public static IEnumerable<(PointResult Before, PointResult After)> Steps(this PointResult[] points, string key, string sameKey) =>
        points.GroupBy(point => point.Number(sameKey))
            .Select(same => same.OrderBy(point => point.Number(key)).ToArray())
            .SelectMany(ordered => ordered.Zip(ordered.Skip(1)));
}
