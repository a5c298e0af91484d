using PulseFix.Bench;
using PulseFix.Evaluation;

namespace PulseFix.Tests.Positioning;

/// <summary>Real radios, with default settings. The bounds are the baselines' figures, or those that came with the data.</summary>
public class RecordingTests
{
    [SkippableTheory]
    [InlineData("clear", 0.049, 0.146)]
    [InlineData("outliers", 0.072, 0.165)]
    [InlineData("clutter", 0.70 * 0.135, 0.80 * 0.354)]
    [InlineData("blocked", 0.70 * 0.171, 0.80 * 0.472)]
    [InlineData("layout2", 1.05 * 0.059, 0.148)]
    [InlineData("takeoff", 0.70 * 0.537, 0.70 * 1.108)]
    public void Flights_match_or_beat_the_baseline_within_honest_bounds_and_smoothing_is_better(string group, double flat, double solid)
    {
        Needs.Data(Recordings.FlightPattern(group));
        var live = Recordings.Flights(group);
        var smooth = Recordings.Flights(group, smooth: true);

        Assert.InRange(live.Track.Horizontal.P90, smooth.Track.Horizontal.P90, flat);
        Assert.InRange(live.Track.Spatial.P90, smooth.Track.Spatial.P90, solid);
        AssertHonest(live.Honesty);
        AssertHonest(smooth.Honesty);
        Assert.InRange(live.Honesty.InsideVerticalShare, 0.93, 1);
        Assert.InRange(live.Honesty.OkShare, 0.85, 1);
        Assert.InRange(live.RadiusForP90, 0, 2);
    }

    [SkippableTheory]
    [InlineData("clear", "6", "7")]
    [InlineData("clear", "0", "1")]
    [InlineData("layout2", "3", "4")]
    public void With_six_anchors_the_bounds_grow_enough(string group, string first, string second)
    {
        Needs.Data(Recordings.FlightPattern(group));
        var honesty = Recordings.FlightsWithout(group, first, second).Honesty;

        AssertHonest(honesty);
        Assert.InRange(honesty.InsideVerticalShare, 0.93, 1);
    }

    [SkippableFact]
    public void Nodes_at_the_edge_of_the_grid_are_inside_their_radius_or_not_ok()
    {
        Needs.Data("grid/agent-72");
        Needs.Data("grid/agent-73");
        Honesty[] nodes = [.. Recordings.EdgeNodes.Select(node => Recordings.GridNode(node).Honesty).Where(node => node.Ok > 0)];

        Assert.InRange(nodes.Length, 3, 8);
        Assert.All(nodes, AssertHonest);
    }

    [SkippableTheory]
    [InlineData("labyrinth", 0.318)]
    [InlineData("linktrack", 0.115)]
    [InlineData("mdek", 0.114)]
    [InlineData("miluv", 1.14)]
    [InlineData("outdoor", 0.95)]
    [InlineData("plaza", 6.26)]
    [InlineData("snu", 0.165)]
    [InlineData("starloc", 0.454)]
    public void Two_way_ranges_match_or_beat_the_better_baseline_within_an_honest_radius(string set, double baseline)
    {
        Needs.Data(Recordings.RangePattern(set));
        var score = Recordings.Ranges(set);

        Assert.InRange(score.Track.Horizontal.P90, 0, 1.1 * baseline);
        Assert.InRange(score.Honesty.InsideRadiusShare, 0.9, 1);
    }

    [SkippableTheory]
    [InlineData("72", 0.22)]
    [InlineData("73", 0.15)]
    public void A_node_of_the_grid_is_found_from_a_cold_start_despite_blocked_links(string agent, double p90)
    {
        Needs.Data($"grid/agent-{agent}");
        var score = Recordings.Grid(agent);

        Assert.InRange(score.Horizontal.P90, 0, p90);
        Assert.InRange(score.Coverage, 0.88, 1);
    }

    [SkippableFact]
    public void The_tag_stays_on_its_rail_from_end_to_end_without_tx_stamps()
    {
        Needs.Data("rail");
        var (off, ends, availability) = Recordings.Rail();

        Assert.InRange(off.P90, 0, 0.034);
        Assert.InRange(ends, 0, 0.10);
        Assert.InRange(availability, 0.98, 1);
    }

    [SkippableFact]
    public void A_bitcraze_sniffer_log_gives_the_place_of_the_sniffer()
    {
        Needs.Data("loco");

        Assert.InRange(Recordings.Loco().Horizontal.P90, 0, 0.20);
    }

    [SkippableFact]
    public void Slow_synchronized_beacons_give_the_track_that_the_tag_itself_found()
    {
        Needs.Data("hall");

        Assert.InRange(Recordings.Hall().Median, 0, 0.5);
    }

    private static void AssertHonest(Honesty honesty)
    {
        Assert.InRange(honesty.InsideRadiusShare, 0.93, 1);
        Assert.InRange(honesty.MisleadingShare, 0, 0.003);
    }
}
