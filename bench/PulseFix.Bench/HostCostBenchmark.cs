using System.Diagnostics;
using PulseFix.Hosts;
using PulseFix.Simulation;

namespace PulseFix.Bench;

/// <summary>The stage that orders rows, alone and in memory, on a 12 m grid with a reach of 25 m.</summary>
internal sealed class HostCostBenchmark() : Benchmark("hosts-cost", "What ordering and timing a row costs, from 36 to 1,024 anchors")
{
    /// <summary>Gives each site over a million rows.</summary>
    private const double AnchorSeconds = 12_000;

    public override void Run(string scratch, string[] args)
    {
        Console.WriteLine("| Anchors | Hosts | CPU ns a row | Bytes allocated a row | Rows lost | Worst error in time (ms) |");
        foreach (int side in (int[])[6, 32])
        {
            var site = AnchorGrid.ByRows(side, side, heightMetres: _ => 3);
            var scenario = new Scenario(site)
            {
                DurationSeconds = AnchorSeconds / site.Anchors.Count,
                Packets = new() { RangeMetres = AnchorGrid.ReachMetres },
            };

            // The stage does not look at powers, so one can carry the row's true time.
            Reception[] rows = [.. new PacketSimulator(scenario).Receptions().Select(row => row with { TotalDbm = row.TimeSeconds })];
            Measure(site, "Sound", rows);
            Measure(site, "Late, and a third off", Spoil(rows));
        }
    }

    private static Reception[] Spoil(Reception[] rows)
    {
        var random = new Random(1);
        var hosts = rows.Select(row => row.RxId).Distinct()
            .ToDictionary(id => id, _ => new DrawnHost(HostFault.Late, isWrong: random.Next(3) == 0, stepSeconds: 0, random));
        return
        [
            .. rows.Select(row => (Row: row, Report: hosts[row.RxId].Report(row.TimeSeconds!.Value)))
                .OrderBy(each => each.Report.Arrival)
                .Select(each => each.Row with { TimeSeconds = each.Report.Stamp }),
        ];
    }

    /// <summary>The second half is measured, when the code is compiled and the buffers have their size.</summary>
    private static void Measure(Site site, string name, Reception[] rows)
    {
        var output = new TimeCheck();
        var sequencer = new Sequencer(site, maxAgents: 1, needsAnchorsRows: true, new(site, _ => { }), () => output, _ => { });
        int half = rows.Length / 2;
        Push(rows.AsSpan(0, half));
        var (time, bytes) = (Environment.CpuUsage.TotalTime, GC.GetAllocatedBytesForCurrentThread());
        Push(rows.AsSpan(half));
        (time, bytes) = (Environment.CpuUsage.TotalTime - time, GC.GetAllocatedBytesForCurrentThread() - bytes);
        sequencer.Complete();
        Console.WriteLine($"| {site.Anchors.Count} | {name} | {time.TotalNanoseconds / half:F0} | {bytes / (double)half:F2} "
            + $"| {rows.Length - output.Rows} of {rows.Length} | {1000 * output.WorstSeconds:F1} |");

        void Push(ReadOnlySpan<Reception> some)
        {
            foreach (ref readonly var row in some)
            {
                sequencer.Push(row);
            }
        }
    }

    private sealed class TimeCheck : IMeasurementSink
    {
        public long Rows { get; private set; }

        public double WorstSeconds { get; private set; }

        public void Push(in Reception reception)
        {
            Rows++;
            WorstSeconds = Math.Max(WorstSeconds, Math.Abs(reception.TimeSeconds!.Value - reception.TotalDbm!.Value));
        }

        public void Push(in RangeDifference difference) => throw new UnreachableException();
    }
}
