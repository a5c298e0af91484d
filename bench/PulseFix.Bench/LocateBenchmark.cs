using System.Diagnostics;
using System.Globalization;
using PulseFix.Formats;
using PulseFix.Positioning;
using PulseFix.Simulation;

namespace PulseFix.Bench;

/// <summary>
/// <c>locate</c> as a whole process beside the Python baseline, on a real flight with blocked paths that is flown over and over; then
/// how it scales; then the engine alone on a large simulated fleet.
/// </summary>
internal sealed class LocateBenchmark() : Benchmark("locate", "locate on 2 million rows beside the Python baseline; memory; scaling")
{
    private const string Flight = "../shared/data/flights/blocked-const4-trial5-tdoa2-traj1";
    private const int Rows = 2_000_000;
    private const int FleetAgents = 1000;
    private const int FleetSeconds = 10;

    private const string BaselineScript = """
        import sys
        from pathlib import Path
        sys.dont_write_bytecode = True
        sys.path.insert(0, sys.argv[1])
        import score
        score.baseline(Path(sys.argv[2]))
        """;

    public override void Run(string scratch, string[] args)
    {
        string site = Path.Combine(scratch, "anchors.csv"), log = Path.Combine(scratch, "log.csv");
        string fixes = Path.Combine(scratch, "fixes.csv");
        File.Copy(Path.Combine(Flight, "anchors.csv"), site);

        WriteLog(log, Rows);
        var peer = ChildProcess.Run(ChildProcess.Python, "-c", BaselineScript, ChildProcess.PeerFolder, scratch);
        var ours = ChildProcess.Tool("locate", log, "--site", site, "-o", fixes);
        Print("Python baseline", Rows, peer, "");
        Print("locate", Rows, ours, $"{peer.Seconds / ours.Seconds:F1} times the baseline");
        Print("locate --smooth", Rows, ChildProcess.Tool("locate", log, "--site", site, "-o", fixes, "--smooth"), "");

        WriteLog(log, 10 * Rows);
        var longer = ChildProcess.Tool("locate", log, "--site", site, "-o", fixes);
        double growth = longer.ResidentMegabytes / ours.ResidentMegabytes;
        Print("locate", 10 * Rows, longer, $"{longer.Seconds / ours.Seconds:F1} times the time, {growth:F2} times the memory");
        TimeFleet(SiteFile.Read(site));
    }

    private static void Print(string name, int rows, ProcessCost cost, string remark) => Console.WriteLine(
        $"{name,-17}{rows,11:N0} rows {cost.Seconds,6:F1} s {rows / cost.Seconds,10:N0} rows/s {cost.ResidentMegabytes,5:F0} MB  {remark}");

    private static void WriteLog(string path, int rows)
    {
        string[] lines = File.ReadAllLines(Path.Combine(Flight, "log.csv"));
        var flight = lines[1..].Select(line => line.Split(',', 2))
            .Select(parts => (Seconds: double.Parse(parts[0], CultureInfo.InvariantCulture), Others: parts[1]))
            .ToArray();
        using var writer = File.CreateText(path);
        writer.WriteLine(lines[0]);
        for (int row = 0; row < rows; row++)
        {
            var (lap, index) = Math.DivRem(row, flight.Length);
            writer.WriteLine($"{(lap * flight[^1].Seconds) + flight[index].Seconds:F6},{flight[index].Others}");
        }
    }

    private static void TimeFleet(Site site)
    {
        var scenario = new Scenario(site)
        {
            DurationSeconds = FleetSeconds,
            Agents = [.. Enumerable.Range(1, FleetAgents).Select(i => new SimulatedAgent($"tag{i}") { SpeedMetresPerSecond = 1 })],
            Faults = [new(FaultKind.Blocked) { Anchor = site.Anchors[0].Id, StartSeconds = FleetSeconds / 2.0 }],
        };
        Reception[] rows = [.. new PacketSimulator(scenario).Receptions()];

        // The first run warms the code up.
        double seconds = Math.Min(Time(site, rows), Time(site, rows));
        Console.WriteLine($"{FleetAgents} agents, 8 free-running anchors at 10 Hz, in memory: "
            + $"{rows.Length / seconds:N0} rows/s, {seconds / FleetSeconds:P0} of one core");
    }

    private static double Time(Site site, Reception[] rows)
    {
        var locator = new Locator(site);
        var clock = Stopwatch.StartNew();
        foreach (var row in rows)
        {
            locator.Push(row);
        }

        return clock.Elapsed.TotalSeconds;
    }
}
