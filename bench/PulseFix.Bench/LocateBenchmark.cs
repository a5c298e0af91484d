using System.Diagnostics;
using PulseFix.Formats;
using PulseFix.Positioning;
using PulseFix.Simulation;

namespace PulseFix.Bench;

/// <summary>
/// <c>locate</c> as a whole process beside the Python baseline, on a flight with blocked paths that is flown over and over; then
/// how it scales; then the engine alone on a large simulated fleet.
/// </summary>
internal sealed class LocateBenchmark() : Benchmark("locate", "locate on 2 million rows beside the Python baseline; memory; scaling")
{
    private const string Flight = "flights/blocked-const4-trial5-tdoa2-traj1";
    private const int Rows = 2_000_000;
    private const int FleetAgents = 1000;
    private const int FleetSeconds = 10;

    public override void Run(string scratch, string[] args)
    {
        var log = RepeatedLog.Of(Flight, RowKind.Differences, scratch);
        var ours = log.CompareWithPeer(Rows);
        RepeatedLog.Print("locate --smooth", Rows, log.Locate("--smooth"), "");

        log.Write(10 * Rows);
        var longer = log.Locate();
        double growth = longer.ResidentMegabytes / ours.ResidentMegabytes;
        RepeatedLog.Print("locate", 10 * Rows, longer, $"{longer.Seconds / ours.Seconds:F1} times the time, {growth:F2} times the memory");
        TimeFleet(SiteFile.Read(log.SitePath));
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
