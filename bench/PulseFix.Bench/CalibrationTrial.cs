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

    /// <summary>The score of each flight, with the site as surveyed.</summary>
    public RecordingScore[] Untaught(string root) =>
        [.. Flights.SelectMany(pair => Find(root, pair.Scored)).Select(flight => new Recordings(root).Score(flight, new()))];

    /// <summary>The same with the calibrated site.</summary>
    public RecordingScore[] Taught(string root, bool withReference) => [.. Flights.SelectMany(pair =>
    {
        var recordings = new Recordings(root);
        string teacher = Find(root, pair.Teacher).Single();
        var calibrator = new Calibrator(recordings.SiteOf(teacher));
        recordings.RowsOf(teacher)(calibrator);
        var site = calibrator.Solve(withReference ? TruthFile.Read(Path.Combine(teacher, "truth.csv")) : null).Site;
        return Find(root, pair.Scored).Select(flight => recordings.Score(flight, new(), site));
    })];

    private IEnumerable<string> Find(string root, string pattern) => Directory.GetDirectories(Path.Combine(root, Folder), pattern).Order();
}
