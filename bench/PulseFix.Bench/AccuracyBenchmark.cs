using System.Text.Json;
using PulseFix.Evaluation;

namespace PulseFix.Bench;

/// <summary>Errors on the public recordings. The flights' baseline is run here; the others' figures came with the data.</summary>
internal sealed class AccuracyBenchmark() : Benchmark("accuracy", "Errors on real recordings, beside the baselines'")
{
    private const string DataFolder = "../shared/data";

    private const string BaselineScript = """
        import json, sys
        from pathlib import Path
        import numpy as np
        sys.dont_write_bytecode = True
        sys.path.insert(0, sys.argv[1])
        import score
        found = {}
        for flight in (Path(sys.argv[2]) / "flights").iterdir():
            span = score.load(flight / "log.csv")[[0, -1], 0]
            errors = score.errors(score.baseline(flight), score.load(flight / "truth.csv"), *span)
            for name in flight.name, flight.name.split("-")[0]:
                found.setdefault(name, []).append(errors)
        print(json.dumps({name: [score.p90(np.vstack(parts), k) for k in (2, 3)] for name, parts in found.items()}))
        """;

    public override void Run(string scratch, string[] args)
    {
        var recordings = new Recordings(DataFolder);
        PrintFlights(recordings);

        var (off, ends, _) = recordings.Rail();
        Console.WriteLine($"\n{"metres",-36}{"PulseFix",9}{"baseline",10}");
        Print("rail, p90 from the rail", off.P90, 0.034);
        Print("rail, worse end", ends, 0.055);
        Print("loco, p90", recordings.Loco().Horizontal.P90, 0.38);
        Print("grid agent 72, p90", recordings.Grid("72").Horizontal.P90, 1.00);
        Print("grid agent 73, p90", recordings.Grid("73").Horizontal.P90, 0.57);
        Print("hall, median from the tag's own", recordings.Hall().Median, 0.47);

        static void Print(string name, double ours, double baseline) => Console.WriteLine($"{name,-36}{ours,9:F3}{baseline,10:F3}");
    }

    private static void PrintFlights(Recordings recordings)
    {
        string json = ChildProcess.Run(ChildProcess.Python, "-c", BaselineScript, ChildProcess.PeerFolder, DataFolder).Output;
        var baseline = JsonSerializer.Deserialize<Dictionary<string, double[]>>(json)!;
        var flights = recordings.Flights.Select(name => (Name: name, Live: recordings.Flight(name), Smooth: recordings.Flight(name, true)));

        Console.WriteLine($"{"p90 in metres (share of baseline's)",-38}{"baseline",14}{"horizontal",14}{"3-D",14}"
            + $"{"smooth",14}{"smooth 3-D",14}"
            + $"{"in radius",11}{"radius/p90",12}");
        foreach (var group in flights.GroupBy(flight => Recordings.GroupOf(flight.Name)))
        {
            Print(group.Key, TrackScore.Pool(group.Select(flight => flight.Live)), TrackScore.Pool(group.Select(flight => flight.Smooth)));
            foreach (var (name, live, smooth) in group)
            {
                Print($"  {name}", live, smooth);
            }
        }

        void Print(string label, TrackScore live, TrackScore smooth)
        {
            double flat = baseline[label.Trim()][0], solid = baseline[label.Trim()][1];
            Console.WriteLine($"{label,-38}{flat,8:F3}{solid,6:F3}{Cell(live.Horizontal, flat)}{Cell(live.Spatial, solid)}"
                + $"{Cell(smooth.Horizontal, flat)}{Cell(smooth.Spatial, solid)}"
                + $"{live.Coverage,11:P1}{live.Radius.Median / live.Horizontal.P90,12:F1}");
        }

        static string Cell(ErrorDistribution errors, double baseline) => $"{errors.P90,7:F3} ({errors.P90 / baseline:F2})";
    }
}
