using System.Globalization;
using PulseFix.Evaluation;
using PulseFix.Simulation;

namespace PulseFix.Bench;

/// <summary>
/// The carrier phase beside the stamps alone, on the recording of a rail and in simulated rooms. Its arguments are a part of the names of
/// the cases to run, the number of runs of each, and the first seed.
/// </summary>
internal sealed class PhaseBenchmark() : Benchmark("phase", "carrier phase beside stamps alone: errors, radii and speed")
{
    private const string Recording = "rail-phase";

    /// <summary>A run is worse than the stamps if its p90 is over theirs by this factor.</summary>
    private const double WorseFactor = 1.1;

    public override void Run(string scratch, string[] args)
    {
        string part = args.ElementAtOrDefault(0) ?? "";
        int runs = int.Parse(args.ElementAtOrDefault(1) ?? "10", CultureInfo.InvariantCulture);
        int firstSeed = int.Parse(args.ElementAtOrDefault(2) ?? "1", CultureInfo.InvariantCulture);
        var rail = new Lazy<(PhaseTrial Trial, Point Start, Point Stop)>(() => PhaseTrial.Rail(DataFolder.PathOf(Recording)));
        bool hasRail = FindRecordings(Recording).Count > 0;
        if (hasRail && "rail".Contains(part, StringComparison.Ordinal))
        {
            PrintRail(rail.Value.Trial, rail.Value.Start, rail.Value.Stop, scratch);
        }

        Console.WriteLine("| Case | Whole cycles | p90 (mm) | Stamps | Radius (mm) | Inside | Worst run | Wrong cycles | Runs worse |");
        Console.WriteLine("|---|---|---|---|---|---|---|---|---|");
        foreach (var (name, make, isRandom) in (hasRail ? RailCases(() => rail.Value.Trial) : []).Concat(RoomCases()))
        {
            if (name.Contains(part, StringComparison.Ordinal))
            {
                Print(name, Enumerable.Range(firstSeed, isRandom ? runs : 1).Select(make));
            }
        }
    }

    private static IEnumerable<(string Name, Func<int, PhaseTrial> Make, bool IsRandom)> RailCases(Func<PhaseTrial> rail)
    {
        yield return ("Rail", _ => rail(), false);
        yield return ("Rail, one carrier", _ => rail().OnOneCarrier(), false);
        yield return ("Rail, wrong sign", _ => rail().WithPhases(row => -row.PhaseRadians), false);
        yield return ("Rail, degrees", _ => rail().WithPhases(row => row.PhaseRadians * 180 / Math.PI), false);
        yield return ("Rail, junk", _ => rail().WithPhases(row => Math.IEEERemainder(row.RxTicks, Math.Tau)), false);
        foreach (var (name, sigma, isStated) in Surveys())
        {
            yield return ($"Rail, {name}", seed => rail().Missurveyed(sigma, isStated, seed), true);
        }
    }

    private static IEnumerable<(string Name, Func<int, PhaseTrial> Make, bool IsRandom)> RoomCases()
    {
        foreach (int anchors in (int[])[4, 8])
        {
            (string Name, Func<Scenario, Scenario> Change)[] changes =
            [
                ("clear", room => room),
                ("at rest", room => AtSpeed(room, 0)),
                ("2 m/s", room => AtSpeed(room, 2)),
                ("2 m/s, 400 rounds/s", room => AtSpeed(room, 2) with { RateHz = 400, DurationSeconds = 6 }),
                ("40 rounds/s", room => room with { RateHz = 40 }),
                ("10 rounds/s", room => room with { RateHz = 10 }),
                ("one carrier", room => room with { Packets = room.Packets with { CarriersHz = [PhaseTrial.Channel3Hz] } }),
                ("channels 5 and 9", room => room with { Packets = room.Packets with { CarriersHz = [6_489_600_000, 7_987_200_000] } }),
                ("double errors", room => room with { Packets = room.Packets with { PhaseNoiseRadians = 0.2, PhaseBiasRadians = 0.3 } }),
                ("slips on one path", room => room with { Faults = [new(FaultKind.PhaseSlips) { Anchor = "A1" }] }),
                ("slips on all paths", room => room with { Faults = [new(FaultKind.PhaseSlips) { Probability = 0.002 }] }),
                ("blocked by 1 m", room => room with { Faults = [Blocked("A1", 3, 1), Blocked("A3", 8, 1)] }),
                ("blocked by 5 cm", room => room with { Faults = [Blocked("A1", 3, 0.05), Blocked("A3", 8, 0.05)] }),
            ];
            foreach (var (name, change) in changes)
            {
                yield return ($"{anchors} anchors, {name}", seed => PhaseTrial.Of(change(PhaseTrial.Room(anchors, seed))), true);
            }

            foreach (var (name, sigma, isStated) in Surveys())
            {
                yield return ($"{anchors} anchors, {name}", Missurveyed, true);

                PhaseTrial Missurveyed(int seed) => PhaseTrial.Of(PhaseTrial.Room(anchors, seed)).Missurveyed(sigma, isStated, seed);
            }
        }

        static Scenario AtSpeed(Scenario room, double speed) =>
            room with { Agents = [room.Agents[0] with { SpeedMetresPerSecond = speed }] };

        static Fault Blocked(string anchor, double from, double metres) =>
            new(FaultKind.Blocked) { Anchor = anchor, StartSeconds = from, EndSeconds = from + 3, ExcessMetres = metres };
    }

    private static IEnumerable<(string Name, double SigmaMetres, bool IsStated)> Surveys() =>
        from centimetres in (int[])[1, 2, 5]
        from isStated in (bool[])[true, false]
        select ($"survey off by {centimetres} cm, {(isStated ? "stated" : "unstated")}", centimetres / 100.0, isStated);

    private static void Print(string name, IEnumerable<PhaseTrial> trials)
    {
        var runs = trials.Select(trial => (Phase: trial.Score(), Stamps: trial.StampsAlone().Score())).ToList();
        PhaseScore phase = new([.. runs.SelectMany(run => run.Phase.Errors)]), stamps = new([.. runs.SelectMany(run => run.Stamps.Errors)]);
        Console.WriteLine(
            $"| {name} | {phase.ShareOf(PhaseUse.WholeCycles):P0} | {1000 * phase.P90:F0} | {1000 * stamps.P90:F0} "
            + $"| {1000 * phase.MedianRadius:F0} | {phase.InsideShare:P1} | {runs.Min(run => run.Phase.InsideShare):P0} "
            + $"| {phase.WrongCycles} | {runs.Count(run => run.Phase.P90 > WorseFactor * run.Stamps.P90)} of {runs.Count} |");
    }

    /// <summary>Scores every fix after the first second, and takes each end from a second of fixes.</summary>
    private static void PrintRail(PhaseTrial rail, Point start, Point stop, string scratch)
    {
        foreach (var (name, trial) in new[] { ("With phase", rail), ("Stamps alone", rail.StampsAlone()) })
        {
            Point[] track = [.. trial.Locate().Fixes.Select(fix => fix.Position).OfType<Point>().Skip(11)];
            var off = new ErrorDistribution(track.Select(point => point.DistanceTo(PhaseTrial.NearestOnRail(point, start, stop))));
            Console.WriteLine($"{name}: p90 {1000 * off.P90:F1} mm from the rail, ends off by {Miss(track[..10], start):F1} "
                + $"and {Miss(track[^10..], stop):F1} mm");
        }

        string log = DataFolder.PathOf(Recording, "log.csv"), site = DataFolder.PathOf(Recording, "anchors.csv");
        var run = ChildProcess.Tool("locate", log, "--site", site, "--height", "0", "-o", Path.Combine(scratch, "fixes.csv"));
        Console.WriteLine($"locate: {run.Seconds:F2} s, {rail.Locate().Fixes[^1].TimeSeconds / run.Seconds:F0} times real time\n");

        static double Miss(Point[] points, Point end) => 1000 * (points.Aggregate((a, b) => a + b) / points.Length).DistanceTo(end);
    }
}
