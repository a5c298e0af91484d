using System.Globalization;
using PulseFix.Evaluation;
using PulseFix.Formats;
using PulseFix.Positioning;

namespace PulseFix.Bench;

/// <summary>How close a recording's fixes came, and whether those that were ok kept their word.</summary>
internal sealed record RecordingScore(TrackScore Track, Honesty Honesty)
{
    public double RadiusForP90 => Track.Radius.Median / Track.Horizontal.P90;

    /// <summary>The logs start at time 0, so a slow start counts against the track.</summary>
    public static RecordingScore Of(List<Fix> fixes, TrueTrack truth) =>
        new(Scoring.Between(fixes, truth, Scoring.WarmUpSeconds, fixes[^1].TimeSeconds), Honesty.Of(fixes, truth));

    public static RecordingScore Pool(IEnumerable<RecordingScore> scores)
    {
        RecordingScore[] all = [.. scores];
        return new(TrackScore.Pool(all.Select(score => score.Track)), Honesty.Pool(all.Select(score => score.Honesty)));
    }
}

/// <summary>Locates and scores the public recordings with default settings. The accuracy bench and the tests share it.</summary>
internal static class Recordings
{
    /// <summary>A fix stands for a moment if it lies this near to it.</summary>
    private const double ReachSeconds = 0.06;

    /// <summary>The groups of flights. The first four share a folder, and each flight's name begins with its group's.</summary>
    public static string[] FlightGroups => ["clear", "outliers", "clutter", "blocked", "layout2", "takeoff"];

    /// <summary>The nodes round the edge of the grid.</summary>
    public static string[] EdgeNodes => ["68", "69", "70", "71", "73", "74", "75", "76"];

    /// <summary>The sets of two-way ranges, with the height that goes with each.</summary>
    public static Dictionary<string, double?> RangeSets => new()
    {
        ["labyrinth"] = 0,
        ["linktrack"] = null,
        ["mdek"] = 2,
        ["miluv"] = 1,
        ["outdoor"] = 1,
        ["plaza"] = 0,
        ["snu"] = null,
        ["starloc"] = null,
    };

    /// <summary>Matches the folders of a group of flights.</summary>
    public static string FlightPattern(string group) => group is "layout2" or "takeoff" ? $"{group}/*" : $"flights/{group}-*";

    /// <summary>Matches the folders of a set of two-way ranges.</summary>
    public static string RangePattern(string set) => $"ranges/{set}/*";

    public static string[] FlightsOf(string group) => DataFolder.FindFolders(FlightPattern(group));

    public static RecordingScore Flights(string group, bool smooth = false) =>
        RecordingScore.Pool(FlightsOf(group).Select(folder => Score(folder, new() { Smooth = smooth })));

    /// <summary>A group of flights without two of their anchors.</summary>
    public static RecordingScore FlightsWithout(string group, params string[] anchors) => RecordingScore.Pool(
        FlightsOf(group).Select(folder => Score(folder, new(), new(SiteOf(folder).Anchors.ExceptBy(anchors, anchor => anchor.Id)))));

    public static RecordingScore Ranges(string set, bool smooth = false) => RecordingScore.Pool(
        DataFolder.FindFolders(RangePattern(set))
            .Select(folder => Score(folder, new() { HeightMetres = RangeSets[set], Smooth = smooth })));

    public static TrackScore Grid(string agent) => Score($"grid/agent-{agent}", new() { HeightMetres = 2.86 }).Track;

    /// <summary>Any node of the grid as the agent. Each log lacks one node's packets, so the two together have them all.</summary>
    public static RecordingScore GridNode(string node)
    {
        Anchor[] nodes = [.. SiteOf("grid/agent-72").Anchors.UnionBy(SiteOf("grid/agent-73").Anchors, anchor => anchor.Id)];
        var rows = ReceptionsOf("grid/agent-72").Concat(ReceptionsOf("grid/agent-73").Where(row => row.TxId == "72"))
            .Where(row => row.TxId != node)
            .OrderBy(row => row.TimeSeconds)
            .ToList();
        var place = nodes.Single(anchor => anchor.Id == node).Position;
        var site = new Site(nodes.Where(anchor => anchor.Id != node));
        var fixes = Locate(site, new() { HeightMetres = place.Z }, sink => rows.ForEach(row => sink.Push(row)));
        return RecordingScore.Of(fixes, new([new(0, null, place)]));
    }

    /// <summary>A tag that stood at (2, 3), to within about a decimetre.</summary>
    public static TrackScore Loco() =>
        Scoring.Score(Locate("loco", new() { HeightMetres = 0 }, "sniffer.yaml"), new([new(0, null, new(2, 3, 0))]));

    /// <summary>A tag that sends, against the truth or the system's own fixes.</summary>
    public static TrackScore Uplink(string folder, double heightMetres, string truthName) =>
        RecordingScore.Of(Locate(folder, new() { Uplink = true, HeightMetres = heightMetres }), TruthOf(folder, truthName)).Track;

    /// <summary>The distance from each of the tag's own fixes.</summary>
    public static ErrorDistribution Hall()
    {
        var placed = Locate("hall", new() { HeightMetres = 1, Synchronized = true }).FindAll(fix => fix.Position is not null);
        return new(TruthFile.Read(DataFolder.PathOf("hall", "device-fixes.csv")).Select(own =>
        {
            var nearest = placed.MinBy(fix => Math.Abs(fix.TimeSeconds - own.TimeSeconds));
            bool isNear = Math.Abs(nearest.TimeSeconds - own.TimeSeconds) <= ReachSeconds;
            return isNear ? (nearest.Position!.Value - own.Position).HorizontalLength : double.PositiveInfinity;
        }));
    }

    /// <summary>Distances from the rail, the worse miss of its ends in the first and last second, and the share of fixes.</summary>
    public static (ErrorDistribution Off, double EndsMetres, double Availability) Rail()
    {
        var fixes = Locate("rail", new() { HeightMetres = 0 });
        var placed = fixes.FindAll(fix => fix.Position is not null);
        double from = placed[0].TimeSeconds + Scoring.WarmUpSeconds;
        Point[] track = [.. placed.Where(fix => fix.TimeSeconds > from).Select(fix => fix.Position!.Value)];
        Point[] ends = [.. File.ReadLines(DataFolder.PathOf("rail", "rail-ends.csv")).Skip(1).Select(line => line.Split(','))
            .Select(fields => new Point(Number(fields[1]), Number(fields[2]), 0))];
        var rail = ends[1] - ends[0];
        var off = track.Select(point => point - ends[0])
            .Select(way => way.DistanceTo(rail * Math.Clamp(way.Dot(rail) / rail.Dot(rail), 0, 1)));
        double endsMetres = Math.Max(Mean(track[..10]).DistanceTo(ends[0]), Mean(track[^10..]).DistanceTo(ends[1]));
        return (new(off), endsMetres, placed.Count / (double)fixes.Count);

        static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
        static Point Mean(Point[] points) => points.Aggregate((sum, point) => sum + point) / points.Length;
    }

    private static List<Fix> Locate(Site site, LocatorOptions options, Action<IMeasurementSink> push)
    {
        List<Fix> fixes = [];
        var locator = new Locator(site, options);
        locator.FixReady += fixes.Add;
        push(locator);
        locator.Complete();
        return fixes;
    }

    public static RecordingScore Score(string folder, LocatorOptions options, Site? site = null) =>
        RecordingScore.Of(Locate(site ?? SiteOf(folder), options, RowsOf(folder)), TruthOf(folder));

    private static List<Fix> Locate(string folder, LocatorOptions options, string logName = "log.csv") =>
        Locate(SiteOf(folder), options, RowsOf(folder, logName));

    public static Site SiteOf(string folder) => SiteFile.Read(DataFolder.PathOf(folder, "anchors.csv"));

    private static TrueTrack TruthOf(string folder, string name = "truth.csv") => new(TruthFile.Read(DataFolder.PathOf(folder, name)));

    public static Action<IMeasurementSink> RowsOf(string folder, string logName = "log.csv") => sink =>
    {
        using var log = LogReader.Open(DataFolder.PathOf(folder, logName));
        log.ReadTo(sink);
    };

    private static ReceptionList ReceptionsOf(string folder)
    {
        var rows = new ReceptionList();
        RowsOf(folder)(rows);
        return rows;
    }

    private sealed class ReceptionList : List<Reception>, IMeasurementSink
    {
        public void Push(in Reception reception) => Add(reception);

        public void Push(in RangeDifference difference) => throw new InvalidDataException("The log is not one of receptions.");
    }
}
