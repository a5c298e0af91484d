using System.Globalization;
using PulseFix.Evaluation;
using PulseFix.Formats;
using PulseFix.Positioning;
using PulseFix.Simulation;

namespace PulseFix.Bench;

/// <summary>
/// <c>locate</c> as a whole process on logs of equal length from sites of 32 to 1,000 anchors, of which the smallest is the peer; then a
/// walker across the largest.
/// </summary>
internal sealed class BuildingBenchmark()
    : Benchmark("building", "locate on 32 to 1,000 anchors; a walk across them [speed|walk [SEED]]")
{
    /// <summary>A minute of the largest site.</summary>
    private const int Rows = 6_400_000;

    private static readonly (int Columns, int Rows)[] Grids = [(8, 4), (10, 10), (20, 15), (40, 25)];

    public override void Run(string scratch, string[] args)
    {
        int seed = args is [_, var text] ? int.Parse(text, CultureInfo.InvariantCulture) : 1;
        if (args is not ["walk", ..])
        {
            Time(scratch, seed);
        }

        if (args is not ["speed", ..])
        {
            Walk(Building.Crossing(Grids[^1].Columns, Grids[^1].Rows, seed));
        }
    }

    private static void Time(string scratch, int seed)
    {
        double? peerSeconds = null;
        foreach (var (columns, rows) in Grids)
        {
            string site = Path.Combine(scratch, "site.toml"), log = Path.Combine(scratch, "log.csv");
            double logSeconds = Write(Building.Crossing(columns, rows, seed), site, log);
            var cost = ChildProcess.Tool("locate", log, "--site", site, "-o", Path.Combine(scratch, "fixes.csv"));
            peerSeconds ??= cost.Seconds;
            string remark = $"{logSeconds / cost.Seconds,5:F1} times real time; a row costs {cost.Seconds / peerSeconds:F2} of the first's";
            RepeatedLog.Print($"{columns * rows} anchors", Rows, cost, remark);
        }
    }

    /// <summary>Has the agent walk to and fro for as long as the rows take, and gives that time.</summary>
    private static double Write(Scenario crossing, string sitePath, string logPath)
    {
        using (var site = File.CreateText(sitePath))
        {
            SiteFile.Write(crossing.Site, site);
        }

        var endless = crossing with { DurationSeconds = double.PositiveInfinity, Agents = [crossing.Agents[0] with { Loop = true }] };
        using var text = File.CreateText(logPath);
        var log = new LogWriter(text);
        double seconds = 0;
        foreach (var row in new PacketSimulator(endless).Receptions().Take(Rows))
        {
            log.Push(row);
            seconds = row.TimeSeconds!.Value;
        }

        return seconds;
    }

    private static void Walk(Scenario crossing)
    {
        var simulator = new PacketSimulator(crossing);
        var locator = new Locator(crossing.Site);
        List<Fix> fixes = [];
        int notices = 0;
        locator.FixReady += fixes.Add;
        locator.NoticeRaised += _ => notices++;
        foreach (var row in simulator.Receptions())
        {
            locator.Push(row);
        }

        locator.Complete();
        var truth = new TrueTrack(simulator.Truth());
        var (track, honesty) = RecordingScore.Of(fixes, truth);
        var settled = Scoring.AfterWarmUp(fixes, Scoring.WarmUpSeconds);
        Point[] misses = [.. settled.Select(fix => fix.Position - truth.At(fix.TimeSeconds)).OfType<Point>()];
        Console.WriteLine($"A walk of {simulator.DurationSeconds * Building.WalkingSpeed:F0} m across the largest");
        Console.WriteLine($"horizontal error: p90 {track.Horizontal.P90:F3} m, largest {misses.Max(miss => miss.HorizontalLength):F3} m, "
            + $"largest change between two fixes {Building.LargestJump(misses):F3} m");
        Console.WriteLine($"ok {honesty.OkShare:P1}, in radius {honesty.InsideRadiusShare:P1}, median radius {track.Radius.Median:F3} m, "
            + $"misleading {honesty.Misleading}, notices {notices}");
    }
}
