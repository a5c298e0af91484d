using PulseFix.Evaluation;

namespace PulseFix.Bench;

/// <summary>Errors on whichever of the public recordings are present, beside those of the baselines in <c>bench/peers</c>.</summary>
internal sealed class AccuracyBenchmark() : Benchmark("accuracy", "Errors on real recordings, beside the baselines'")
{
    private const string Horizontal = "horizontal_p90_m";

    /// <summary>For each recording of raw stamps: the baseline with its flags, and our figures under the baseline's names.</summary>
    private static readonly (string Folder, string Baseline, Func<(string Name, double Metres)[]> Measure)[] RawStamps =
    [
        ("rail", "kalman --height 0", RailFigures),
        ("loco", "least-squares --height 0 --still 2 3 0", () => P90Of(Recordings.Loco())),
        ("grid/agent-72", "least-squares --height 2.86", () => P90Of(Recordings.Grid("72"))),
        ("grid/agent-73", "least-squares --height 2.86", () => P90Of(Recordings.Grid("73"))),
        ("hall", "least-squares --synchronized --height 1", () => [("median_m", Recordings.Hall().Median)]),
        ("uplink/cube/static", "least-squares --uplink --height 1.49",
            () => P90Of(Recordings.Uplink("uplink/cube/static", 1.49, "device-fixes.csv"))),
        ("uplink/grid/node-72", "least-squares --uplink --height 2.86",
            () => P90Of(Recordings.Uplink("uplink/grid/node-72", 2.86, "truth.csv"))),
    ];

    public override void Run(string scratch, string[] args)
    {
        var present = RequireRecordings(
        [
            .. Recordings.FlightGroups.Select(Recordings.FlightPattern),
            .. Recordings.RangeSets.Keys.Select(Recordings.RangePattern),
            .. RawStamps.Select(recording => recording.Folder),
        ]);
        string[] groups = [.. Recordings.FlightGroups.Where(group => present.Contains(Recordings.FlightPattern(group)))];
        string[] sets = [.. Recordings.RangeSets.Keys.Where(set => present.Contains(Recordings.RangePattern(set)))];
        bool hasGrid = present.IsSupersetOf(["grid/agent-72", "grid/agent-73"]);

        PrintTable($"{"p90, m (share)",-16}{"baseline",14}{"horizontal",14}{"3-D",14}{"smooth",14}{"smooth 3-D",14}{HonestyHead}",
            groups.Select(FlightRow));
        PrintTable($"{"two-way ranges",-16}{"LS, Kalman",14}{"horizontal",14}{"smooth",14}{HonestyHead}", RangeRows(sets));
        PrintTable($"{"",-24}{"p90, m",8}{HonestyHead}", HardCaseRows(groups, hasGrid));
        PrintTable($"{"raw stamps",-40}{"PulseFix",9}{"baseline",10}", RawStampRows(present));
    }

    /// <summary>Prints each row once it is known, and nothing if there is none.</summary>
    private static void PrintTable(string head, IEnumerable<string> rows)
    {
        foreach (var (index, row) in rows.Index())
        {
            Console.WriteLine(index == 0 ? $"\n{head}\n{row}" : row);
        }
    }

    private static string FlightRow(string group)
    {
        string[] flights = Recordings.FlightsOf(group);
        var live = Recordings.Flights(group);
        var smooth = Recordings.Flights(group, smooth: true).Track;
        var baseline = Peer.Figures(["kalman", .. flights]);
        double flat = baseline[Horizontal], solid = baseline["spatial_p90_m"];
        return $"{$"{group} ({flights.Length})",-16}{flat,8:F3}{solid,6:F3}{Cell(live.Track.Horizontal, flat)}"
            + $"{Cell(live.Track.Spatial, solid)}{Cell(smooth.Horizontal, flat)}{Cell(smooth.Spatial, solid)}{HonestyCells(live)}";
    }

    private static IEnumerable<string> RangeRows(string[] sets)
    {
        List<double> shares = [];
        foreach (string set in sets)
        {
            var live = Recordings.Ranges(set);
            var smooth = Recordings.Ranges(set, smooth: true).Track;
            string[] folders = DataFolder.FindFolders(Recordings.RangePattern(set));
            string[] height = Recordings.RangeSets[set] is { } metres ? ["--height", $"{metres}"] : [];
            double P90By(string baseline) => Peer.Figures([baseline, .. folders, .. height])[Horizontal];
            double leastSquares = P90By("least-squares"), kalman = P90By("kalman"), better = Math.Min(leastSquares, kalman);
            shares.Add(live.Track.Horizontal.P90 / better);
            yield return $"{set,-16}{leastSquares,7:F3}{kalman,7:F3}{Cell(live.Track.Horizontal, better)}"
                + $"{Cell(smooth.Horizontal, better)}{HonestyCells(live)}";
            if (folders.All(folder => File.Exists(Path.Combine(folder, "device-fixes.csv"))))
            {
                yield return $"{"  its own fixes",-16}{P90By("device"),7:F3}";
            }
        }

        if (shares.Count > 1)
        {
            yield return $"geometric mean of the shares of the better baseline: {Math.Exp(shares.Average(Math.Log)):F2}";
        }
    }

    /// <summary>The flights go round a ring of anchors, so two neighbours are left out at a time, which leaves the rest tied.</summary>
    private static IEnumerable<string> HardCaseRows(string[] groups, bool hasGrid)
    {
        foreach (string group in groups.Intersect(["clear", "layout2"]))
        {
            RecordingScore[] cuts = [.. Enumerable.Range(0, 8).Select(i => Recordings.FlightsWithout(group, $"{i}", $"{(i + 1) % 8}"))];
            yield return Row($"{group}, six anchors", RecordingScore.Pool(cuts));
            yield return Row("  the worst six", cuts.MinBy(cut => cut.Honesty.InsideRadiusShare)!);
        }

        foreach (string node in hasGrid ? Recordings.EdgeNodes.Prepend("72") : [])
        {
            yield return Row($"grid node {node}", Recordings.GridNode(node));
        }

        static string Row(string name, RecordingScore score) => $"{name,-24}{score.Track.Horizontal.P90,8:F3}{HonestyCells(score)}";
    }

    private static IEnumerable<string> RawStampRows(HashSet<string> present) =>
        from recording in RawStamps
        where present.Contains(recording.Folder)
        let ours = recording.Measure()
        let baseline = Peer.Figures([.. recording.Baseline.Split(' '), DataFolder.PathOf(recording.Folder)])
        from figure in ours
        select $"{$"{recording.Folder}, {figure.Name}",-40}{figure.Metres,9:F3}{baseline[figure.Name],10:F3}";

    private static (string, double)[] P90Of(TrackScore score) => [(Horizontal, score.Horizontal.P90)];

    private static (string, double)[] RailFigures()
    {
        var (off, endsMetres, _) = Recordings.Rail();
        return [(Horizontal, off.P90), ("worse_end_m", endsMetres)];
    }

    private static string HonestyHead => $"{"ok",9}{"in radius",11}{"in vertical",13}{"misleading",12}{"radius",8}{"/ p90",7}";

    private static string HonestyCells(RecordingScore score) =>
        $"{score.Honesty.OkShare,9:P1}{score.Honesty.InsideRadiusShare,11:P1}{score.Honesty.InsideVerticalShare,13:P1}"
        + $"{score.Honesty.MisleadingShare,12:P2}{score.Track.Radius.Median,8:F2}{score.RadiusForP90,7:F1}";

    private static string Cell(ErrorDistribution errors, double baseline) => $"{errors.P90,7:F3} ({errors.P90 / baseline:F2})";
}
