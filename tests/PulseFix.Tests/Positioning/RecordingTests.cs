using PulseFix.Bench;
using PulseFix.Evaluation;

namespace PulseFix.Tests.Positioning;

/// <summary>Real radios, with default settings. The baselines' figures came with the data.</summary>
public class RecordingTests
{
    private static Recordings Recordings => new(Needs.Data(""));

    [SkippableTheory]
    [InlineData("clear", 0.049, 0.146)]
    [InlineData("outliers", 0.072, 0.165)]
    [InlineData("clutter", 0.70 * 0.135, 0.80 * 0.354)]
    [InlineData("blocked", 0.70 * 0.171, 0.80 * 0.472)]
    public void Flights_beat_the_baseline_within_an_honest_radius_and_smoothing_is_better(string group, double flat, double solid)
    {
        string[] flights = [.. Recordings.Flights.Where(flight => Recordings.GroupOf(flight) == group)];

        var live = TrackScore.Pool(flights.Select(flight => Recordings.Flight(flight)));
        var smooth = TrackScore.Pool(flights.Select(flight => Recordings.Flight(flight, smooth: true)));

        Assert.InRange(live.Horizontal.P90, smooth.Horizontal.P90, flat);
        Assert.InRange(live.Spatial.P90, smooth.Spatial.P90, solid);
        Assert.InRange(live.Coverage, 0.88, 1);
        Assert.InRange(live.Radius.Median, 0, 3 * live.Horizontal.P90);
    }

    [SkippableTheory]
    [InlineData("72", 0.22)]
    [InlineData("73", 0.15)]
    public void A_node_of_the_grid_is_found_from_a_cold_start_despite_blocked_links(string agent, double p90)
    {
        var score = Recordings.Grid(agent);

        Assert.InRange(score.Horizontal.P90, 0, p90);
        Assert.InRange(score.Coverage, 0.88, 1);
    }

    [SkippableFact]
    public void The_tag_stays_on_its_rail_from_end_to_end_without_tx_stamps()
    {
        var (off, ends, availability) = Recordings.Rail();

        Assert.InRange(off.P90, 0, 0.034);
        Assert.InRange(ends, 0, 0.10);
        Assert.InRange(availability, 0.98, 1);
    }

    [SkippableFact]
    public void A_bitcraze_sniffer_log_gives_the_place_of_the_sniffer() => Assert.InRange(Recordings.Loco().Horizontal.P90, 0, 0.20);

    [SkippableFact]
    public void Slow_synchronized_beacons_give_the_track_that_the_tag_itself_found() => Assert.InRange(Recordings.Hall().Median, 0, 0.5);
}
