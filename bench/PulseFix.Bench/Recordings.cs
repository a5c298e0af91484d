using System.Globalization;
using PulseFix.Evaluation;
using PulseFix.Formats;
using PulseFix.Positioning;

namespace PulseFix.Bench;

/// <summary>Locates and scores the public recordings with default settings. The accuracy bench and the tests share it.</summary>
/// <param name="root">The folder that holds them.</param>
internal sealed class Recordings(string root)
{
    /// <summary>A fix stands for a moment if it lies this near to it.</summary>
    private const double ReachSeconds = 0.06;

    public IEnumerable<string> Flights => Directory.GetDirectories(Path.Combine(root, "flights")).Select(Path.GetFileName).Order()!;

    public static string GroupOf(string flight) => flight.Split('-')[0];

    public TrackScore Flight(string name, bool smooth = false) => Score($"flights/{name}", new() { Smooth = smooth });

    public TrackScore Grid(string agent) => Score($"grid/agent-{agent}", new() { HeightMetres = 2.86 });

    /// <summary>A tag that stood at (2, 3), to within about a decimetre.</summary>
    public TrackScore Loco() =>
        Scoring.Score(Locate("loco", new() { HeightMetres = 0 }, "sniffer.yaml"), new([new(0, null, new(2, 3, 0))]));

    /// <summary>The distance from each of the tag's own fixes.</summary>
    public ErrorDistribution Hall()
    {
        var placed = Locate("hall", new() { HeightMetres = 1, Synchronized = true }).FindAll(fix => fix.Position is not null);
        return new(TruthFile.Read(Path.Combine(root, "hall", "device-fixes.csv")).Select(own =>
        {
            var nearest = placed.MinBy(fix => Math.Abs(fix.TimeSeconds - own.TimeSeconds));
            bool isNear = Math.Abs(nearest.TimeSeconds - own.TimeSeconds) <= ReachSeconds;
            return isNear ? (nearest.Position!.Value - own.Position).HorizontalLength : double.PositiveInfinity;
        }));
    }

    /// <summary>Distances from the rail, the worse miss of its ends in the first and last second, and the share of fixes.</summary>
    public (ErrorDistribution Off, double EndsMetres, double Availability) Rail()
    {
        var fixes = Locate("rail", new() { HeightMetres = 0 });
        var placed = fixes.FindAll(fix => fix.Position is not null);
        double from = placed[0].TimeSeconds + Scoring.WarmUpSeconds;
        Point[] track = [.. placed.Where(fix => fix.TimeSeconds > from).Select(fix => fix.Position!.Value)];
        Point[] ends = [.. File.ReadLines(Path.Combine(root, "rail", "rail-ends.csv")).Skip(1).Select(line => line.Split(','))
            .Select(fields => new Point(Number(fields[1]), Number(fields[2]), 0))];
        var rail = ends[1] - ends[0];
        var off = track.Select(point => point - ends[0])
            .Select(way => way.DistanceTo(rail * Math.Clamp(way.Dot(rail) / rail.Dot(rail), 0, 1)));
        double endsMetres = Math.Max(Mean(track[..10]).DistanceTo(ends[0]), Mean(track[^10..]).DistanceTo(ends[1]));
        return (new(off), endsMetres, placed.Count / (double)fixes.Count);

        static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
        static Point Mean(Point[] points) => points.Aggregate((sum, point) => sum + point) / points.Length;
    }

    private TrackScore Score(string folder, LocatorOptions options)
    {
        // These logs start at time 0, so a slow start counts against the track.
        var fixes = Locate(folder, options);
        var truth = new TrueTrack(TruthFile.Read(Path.Combine(root, folder, "truth.csv")));
        return Scoring.Between(fixes, truth, Scoring.WarmUpSeconds, fixes[^1].TimeSeconds);
    }

    private List<Fix> Locate(string folder, LocatorOptions options, string logName = "log.csv")
    {
        List<Fix> fixes = [];
        var locator = new Locator(SiteFile.Read(Path.Combine(root, folder, "anchors.csv")), options);
        locator.FixReady += fixes.Add;
        using var log = LogReader.Open(Path.Combine(root, folder, logName));
        log.ReadTo(locator);
        locator.Complete();
        return fixes;
    }
}
