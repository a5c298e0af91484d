using PulseFix.Bench;
using PulseFix.Evaluation;
using PulseFix.Positioning;
using PulseFix.Simulation;

namespace PulseFix.Tests.Positioning;

/// <summary>Sites that are larger than a radio reaches, whose anchors form one group.</summary>
public class BuildingTests
{
    /// <summary>Forty anchors, which is four neighbourhoods or more.</summary>
    private static readonly Scenario Floor = Building.Crossing(8, 5, seed: 3);

    [Theory]
    [InlineData(true, true, false)]
    [InlineData(false, true, false)]
    [InlineData(true, false, false)]
    [InlineData(true, true, true)]
    public void A_walker_crosses_the_neighbourhoods_without_a_jump(bool txStamps, bool hostTime, bool uplink)
    {
        var packets = Floor.Packets with { TxStamps = txStamps, HostTime = hostTime, Uplink = uplink };

        var run = new LocatorRun(Floor with { Packets = packets }, new() { Uplink = uplink });

        Assert.All(run.During(2), fix => Assert.Equal(FixStatus.Ok, fix.Status));
        Assert.InRange(run.P90(), 0, 0.08);
        Assert.InRange(Building.LargestJump([.. run.During(2).Select(fix => run.Miss(fix)!.Value)]), 0, 0.2);
        Assert.InRange(run.Coverage(), 0.93, 1);
        Assert.Empty(run.Notices);
    }

    [Fact]
    public void Crystals_that_warm_up_along_a_corridor_of_600_metres_do_not_shake_its_middle()
    {
        var run = new LocatorRun(Building.Crossing(50, 2, seed: 1) with
        {
            DurationSeconds = 15,
            Clocks = new() { WarmUpPpm = 2, WarmUpSeconds = 10, WanderPpm = 0.01 },
            Agents = [new("agent") { Path = [new(285, 5, 1), new(305, 7, 1)] }],
        });

        Assert.InRange(run.P90(), 0, 0.08);
    }

    [Fact]
    public void Outliers_and_blocked_paths_do_not_spoil_a_handover()
    {
        var blocked = Floor.Site.Anchors.Where((_, i) => i % 7 == 3).Select(anchor => new Fault(FaultKind.Blocked) { Anchor = anchor.Id });

        var run = new LocatorRun(Floor with { Faults = [new(FaultKind.Outliers), .. blocked] });

        run.AssertNoLies();
        Assert.InRange(run.P90(from: 2), 0, 0.1);
    }

    [Fact]
    public void A_smoothed_track_crosses_the_neighbourhoods_too() =>
        Assert.InRange(new LocatorRun(Floor, new() { Smooth = true }).P90(), 0, 0.04);

    [Fact]
    public void An_agent_that_hears_every_anchor_leaves_the_far_ones_behind_as_it_walks()
    {
        var run = new LocatorRun(Building.Crossing(12, 2, seed: 2) with { Packets = new(), RateHz = 5 });

        Assert.InRange(run.P90(from: 60), 0, 0.1);
        Assert.Equal(Enumerable.Range(0, 24).Select(i => i >= 8), run.Health.Select(health => health.IsMeasured));
    }

    [Fact]
    public void Drifts_are_given_against_the_mean_of_the_whole_group()
    {
        double[] drifts = [.. Floor.Site.Anchors.Select((_, i) => i - 19.5)];
        var anchors = Floor.Site.Anchors.Select((anchor, i) => new SimulatedAnchor(anchor.Id) { DriftPpm = drifts[i] });

        var run = new LocatorRun(Floor with { DurationSeconds = 4, Anchors = [.. anchors] });

        Assert.All(run.Health, (health, i) => Assert.Equal(drifts[i], health.DriftPpm!.Value, tolerance: 0.05));
    }

    [Fact]
    public void Mistakes_in_two_places_are_both_named_and_put_no_fix_in_doubt_elsewhere()
    {
        var scenario = Building.Crossing(24, 4, seed: 4) with { DurationSeconds = 8 };
        Anchor[] given = [.. scenario.Site.Anchors];
        (given[49], given[54]) = (given[49] with { Position = given[54].Position }, given[54] with { Position = given[49].Position });
        given[89] = given[89] with { Position = given[89].Position + new Point(2, -1, 0) };

        var run = new LocatorRun(scenario, site: new(given));

        Assert.Equal(["A49", "A54"], run.Notice("anchors_swapped").Anchors);
        Assert.Equal(["A89"], run.Notice("anchor_misplaced").Anchors);
        Assert.Equal(2, run.Notices.Count);
        Assert.All(run.During(1), fix => Assert.Equal(FixStatus.Ok, fix.Status));
    }

    [Theory]
    [InlineData(25, false)]
    [InlineData(40, false)]
    [InlineData(25, true)]
    [InlineData(40, true)]
    public void Ranges_and_differences_follow_a_walker_and_anchors_out_of_its_reach_are_no_fault(double reach, bool asDifferences)
    {
        var (errors, notices) = LocateByRanges(Floor with { Packets = new() { RangeMetres = reach } }, Floor.Site, asDifferences);

        Assert.InRange(errors.Order().ElementAt(errors.Count * 9 / 10), 0, 0.1);
        Assert.Empty(notices);
    }

    [Fact]
    public void A_dead_anchor_that_an_agent_passes_is_missed_and_a_misplaced_one_stays_named_after_it_has_walked_on()
    {
        var scenario = Building.Crossing(10, 3, seed: 5) with { Faults = [new(FaultKind.Silence) { Anchor = "A22" }] };
        Anchor[] given = [.. scenario.Site.Anchors];
        given[4] = given[4] with { Position = given[4].Position + new Point(3, -2, 0) };

        var (_, notices) = LocateByRanges(scenario, new(given), asDifferences: false);

        Assert.Equal([("anchor_misplaced", "A4"), ("anchor_unheard", "A22")], notices.Select(each => (each.Code, each.Anchors.Single())));
    }

    /// <summary>A difference is of two ranges in a row, which the walker measures within a few centimetres of each other.</summary>
    private static (List<double> Errors, List<Notice> Notices) LocateByRanges(Scenario scenario, Site site, bool asDifferences)
    {
        var simulator = new PacketSimulator(scenario);
        var truth = new TrueTrack(simulator.Truth());
        var locator = new Locator(site);
        List<double> errors = [];
        List<Notice> notices = [];
        locator.FixReady += fix => errors.Add((fix.Position - truth.At(fix.TimeSeconds))?.HorizontalLength ?? double.PositiveInfinity);
        locator.NoticeRaised += notices.Add;
        TwoWayRange? last = null;
        foreach (var range in simulator.Ranges())
        {
            if (!asDifferences)
            {
                locator.Push(range);
            }
            else if (last is { } before && range.TimeSeconds - before.TimeSeconds < 0.02)
            {
                double metres = range.Metres - before.Metres;
                locator.Push(new RangeDifference(range.TimeSeconds, range.Agent, before.Anchor, range.Anchor, metres));
            }

            last = range;
        }

        locator.Complete();
        return (errors, notices);
    }
}
