using PulseFix.Formats;
using PulseFix.Simulation;
using static System.FormattableString;

namespace PulseFix.Bench;

/// <summary>A simulated run in the files of a recording. The speed benchmarks and the tests of the baselines share it.</summary>
internal static class SimulatedRecording
{
    /// <summary>A tag at a height of 1 m goes once round a room with an anchor in each corner, and ends where it began.</summary>
    public static Scenario Lap(double seconds, double roundsHz)
    {
        var corners = Enumerable.Range(0, 8).Select(i => new Anchor($"{i}", new(7 * (i / 4), 8 * (i / 2 % 2), i % 2 == 0 ? 0.2 : 2.7)));
        Point[] path = [new(2, 2, 1), new(5, 2, 1), new(5, 6, 1), new(2, 6, 1), new(2, 2, 1)];
        return new(new(corners))
        {
            DurationSeconds = seconds,
            RateHz = roundsHz,
            Agents = [new("tag") { Path = path, TimesSeconds = [.. path.Select((_, i) => i * seconds / (path.Length - 1))] }],
        };
    }

    public static void Write(Scenario scenario, RowKind kind, string folder)
    {
        Directory.CreateDirectory(folder);
        var anchors = scenario.Site.Anchors.Select(each => Invariant($"{each.Id},{each.Position.X},{each.Position.Y},{each.Position.Z}"));
        File.WriteAllLines(Path.Combine(folder, "anchors.csv"), anchors.Prepend("id,x_m,y_m,z_m"));

        var simulator = new PacketSimulator(scenario);
        using var truth = File.CreateText(Path.Combine(folder, "truth.csv"));
        TruthFile.Write(simulator.Truth(), truth);

        using var text = File.CreateText(Path.Combine(folder, "log.csv"));
        var log = new LogWriter(text);
        switch (kind)
        {
            case RowKind.Differences:
                Differences([.. simulator.Ranges()]).ToList().ForEach(row => log.Push(row));
                break;
            case RowKind.Ranges:
                simulator.Ranges().ToList().ForEach(row => log.Push(row));
                break;
            default:
                simulator.Receptions().ToList().ForEach(row => log.Push(row));
                break;
        }
    }

    /// <summary>Each range less the one before, so that neighbours share their noise as a radio's differences do.</summary>
    private static IEnumerable<RangeDifference> Differences(TwoWayRange[] ranges) => ranges.Zip(
        ranges.Skip(1),
        (a, b) => new RangeDifference(b.TimeSeconds, b.Agent, a.Anchor, b.Anchor, Math.Round(b.Metres - a.Metres, 4)));
}
