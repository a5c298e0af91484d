namespace PulseFix.Bench;

/// <summary>What a calibration gains on flights that did not teach it.</summary>
internal sealed class CalibrationBenchmark() : Benchmark("calibration", "Errors on real flights, with a site that another flight taught")
{
    public override void Run(string scratch, string[] args)
    {
        var present = RequireRecordings([.. CalibrationTrial.All.SelectMany(trial => trial.Patterns)]);
        Console.WriteLine($"{"p90 in metres, across / 3-D",-30}{"pooled",15}{"worst share",13}"
            + $"{"radius",8}{"inside",8}{"height",8}{"misleading",12}");
        foreach (var trial in CalibrationTrial.All.Where(trial => present.IsSupersetOf(trial.Patterns)))
        {
            var untaught = trial.Untaught();
            Print($"{trial.Name}, untaught", untaught, untaught);
            Print("  with a reference", trial.Taught(withReference: true), untaught);
            Print("  without one", trial.Taught(withReference: false), untaught);
        }
    }

    private static void Print(string name, RecordingScore[] flights, RecordingScore[] untaught)
    {
        var (track, honesty) = RecordingScore.Pool(flights);
        double across = flights.Zip(untaught).Max(pair => pair.First.Track.Horizontal.P90 / pair.Second.Track.Horizontal.P90);
        double spatial = flights.Zip(untaught).Max(pair => pair.First.Track.Spatial.P90 / pair.Second.Track.Spatial.P90);
        Console.WriteLine($"{name,-30}{track.Horizontal.P90,7:F3} / {track.Spatial.P90:F3}{across,6:F2} / {spatial:F2}"
            + $"{track.Radius.Median,8:F3}{honesty.InsideRadiusShare,8:P1}{honesty.InsideVerticalShare,8:P1}{honesty.Misleading,12}");
    }
}
