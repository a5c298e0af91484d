using PulseFix.Calibration;
using PulseFix.Formats;

namespace PulseFix.Bench;

/// <summary>
/// Flights that are scored with a calibration which another flight in their layout taught. The bench and the tests share it.
/// </summary>
/// <param name="Name">The group's name.</param>
/// <param name="Folder">Its folder among the recordings.</param>
/// <param name="Flights">For each, a pattern for the flight that teaches, and one for those that are scored.</param>
internal sealed record CalibrationTrial(string Name, string Folder, params (string Teacher, string Scored)[] Flights)
{
    public static CalibrationTrial[] All =>
    [
        new("clear", "flights", ("clear-*trial1*", "clear-*trial2*"), ("clear-*trial2*", "clear-*trial1*")),
        new("layout2", "layout2", ("*trial2*", "*trial4*"), ("*trial4*", "*trial2*")),
        new("outliers", "flights", ("outliers-*trial1*", "outliers-*trial2*"), ("outliers-*trial2*", "outliers-*trial1*")),
        new("clutter", "flights", ("*const3-trial1*", "*const3-trial4*"), ("*const3-trial4*", "*const3-trial1*")),
        new("blocked", "flights", ("clutter-const4*", "blocked-*")),
    ];

    /// <summary>What it needs of the data folder.</summary>
    public IEnumerable<string> Patterns => Flights.SelectMany(pair => new[] { $"{Folder}/{pair.Teacher}", $"{Folder}/{pair.Scored}" });

    /// <summary>The score of each flight, with the site as surveyed.</summary>
    public RecordingScore[] Untaught() =>
        [.. Flights.SelectMany(pair => Find(pair.Scored)).Select(flight => Recordings.Score(flight, new()))];

    /// <summary>The same with the calibrated site.</summary>
    public RecordingScore[] Taught(bool withReference) => [.. Flights.SelectMany(pair =>
    {
        string teacher = Find(pair.Teacher).Single();
        var calibrator = new Calibrator(Recordings.SiteOf(teacher));
        Recordings.RowsOf(teacher)(calibrator);
        var site = calibrator.Solve(withReference ? TruthFile.Read(Path.Combine(teacher, "truth.csv")) : null).Site;
        return Find(pair.Scored).Select(flight => Recordings.Score(flight, new(), site));
    })];

    private string[] Find(string pattern) => DataFolder.FindFolders($"{Folder}/{pattern}");
}
