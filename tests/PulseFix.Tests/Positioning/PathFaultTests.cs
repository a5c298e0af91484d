using PulseFix.Simulation;
using static PulseFix.Tests.Positioning.LocatorRun;

namespace PulseFix.Tests.Positioning;

/// <summary>Faults from the field that befall the agent and its paths.</summary>
public class PathFaultTests
{
    [Fact]
    public void Out_of_coverage_a_fix_coasts_with_a_growing_radius_ends_within_two_seconds_and_is_back_within_one()
    {
        var run = new LocatorRun(Walk with { Faults = [new(FaultKind.Gap) { StartSeconds = 4, EndSeconds = 9 }] });

        var coasting = run.During(4.45, 5.55);
        Assert.All(coasting, fix => Assert.Equal(FixStatus.Coasting, fix.Status));
        Assert.All(coasting.Zip(coasting.Skip(1)), pair => Assert.True(pair.Second.Radius95Metres > pair.First.Radius95Metres));
        Assert.All(coasting, fix => Assert.True(run.Error(fix) < fix.Radius95Metres));
        Assert.All(run.During(6, 9), fix => Assert.Equal(FixStatus.NoFix, fix.Status));
        Assert.InRange(run.Worst(from: 10), 0, 0.15);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(6)]
    public void A_carried_agent_is_found_again_within_a_second(double metres)
    {
        Point from = new(2, 3, 1), to = from + new Point(metres, 0, 0);

        var run = new LocatorRun(Walk with { Agents = [new("agent") { Path = [from, from, to], TimesSeconds = [0, 5, 5] }] });

        Assert.InRange(run.Worst(from: 6), 0, 0.15);
    }

    [Fact]
    public void A_wrong_start_is_overruled_within_a_second()
    {
        var run = new LocatorRun(Walk, new() { Start = new(1, 1, 1) });

        Assert.InRange(run.Worst(from: 1), 0, 0.2);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(4)]
    [InlineData(25)]
    public void Runs_of_outliers_make_no_jump_in_the_track(double metres)
    {
        var run = new LocatorRun(Walk with
        {
            Faults = [new(FaultKind.Outliers) { ExcessMetres = metres }, new(FaultKind.Outliers) { ExcessMetres = metres, Listener = "A2" }],
        });

        Assert.InRange(run.Worst(), 0, 0.2);
    }

    [Theory]
    [InlineData(107)]
    [InlineData(-107)]
    public void Half_a_metre_on_several_anchors_for_one_round_is_not_taken_for_a_turn(long ticks)
    {
        var run = new LocatorRun(Walk, new(), rows => rows.Select(row =>
            Walk.Site.IndexOf(row.RxId) < 0 && row is { TxId: "A1" or "A2" or "A3" or "A4", TimeSeconds: > 2 } && row.Packet % 20 == 0
                ? row with { RxTicks = row.RxTicks + ticks }
                : row));

        Assert.InRange(run.Worst(), 0, 0.2);
    }

    [Theory]
    [InlineData(-110)]
    [InlineData(900)]
    [InlineData(-5000)]
    public void A_bad_tx_stamp_that_spoils_all_the_rows_of_its_packet_makes_no_jump(long ticks)
    {
        var run = new LocatorRun(WalkUnderFour, Flat, rows => rows
            .Select(row => row.TxId == "A3" && row.Packet % 20 > 17 ? row with { TxTicks = row.TxTicks + ticks } : row));

        Assert.InRange(run.Worst(), 0, 0.2);
    }

    [Theory]
    [InlineData(3, 400, 3)]
    [InlineData(3, 2, 30)]
    [InlineData(100, 400, 3)]
    [InlineData(100, 2, 30)]
    public void The_same_defaults_serve_from_3_to_100_metres_and_from_2_to_400_packets_a_second(double size, double rateHz, double seconds)
    {
        var agent = Circling(new(size / 2, size / 2, 1), size / 3) with { SpeedMetresPerSecond = 0.5 };

        var run = new LocatorRun(new(Layouts.Box(size, size, 3)) { RateHz = rateHz, DurationSeconds = seconds, Agents = [agent] }, Flat);

        Assert.InRange(run.P90(from: 2), 0, 0.15);
        Assert.InRange(run.Coverage(), 0.88, 1);
    }

    [Theory]
    [InlineData(null, 0.5, true)]
    [InlineData(null, 0.7, true)]
    [InlineData("A1", 0.6, true)]
    [InlineData("A1", 0.6, false)]
    public void Where_a_link_flips_to_a_near_reflection_the_earlier_path_wins(string? listener, double share, bool txStamps)
    {
        var reflection = new Fault(FaultKind.Reflection) { Anchor = "A2", Listener = listener, Probability = share };

        var run = new LocatorRun(WalkUnderFour with { Packets = new() { TxStamps = txStamps }, Faults = [reflection] }, Flat);

        Assert.InRange(run.P90(from: 3), 0, 0.12);
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(4, false)]
    [InlineData(4, true)]
    public void A_blocked_anchor_is_found_discounted_and_named(double startSeconds, bool powers)
    {
        var run = new LocatorRun(Walk with
        {
            Packets = new() { Powers = powers },
            Faults = [new(FaultKind.Blocked) { Anchor = "A2", StartSeconds = startSeconds }],
        });

        Assert.InRange(run.P90(), 0, 0.08);
        Assert.Equal(["A2"], run.Notice("anchor_blocked").Anchors);
        Assert.InRange(run.Health[1].BiasMetres, 0.7, 1.3);
        Assert.All(run.Health, health => Assert.Equal(health.Id == "A2", health.Confidence < 0.5));
    }

    [Fact]
    public void Anchors_in_a_plane_give_ambiguous_fixes_an_honest_radius_and_a_hint()
    {
        var run = new LocatorRun(WalkUnderFour with { Site = new([.. WalkUnderFour.Site.Anchors, new("A5", new(5, 0, 3))]) });

        Assert.All(run.During(1), fix => Assert.True(fix.Status is FixStatus.Ambiguous or FixStatus.PoorGeometry));
        Assert.InRange(run.Coverage(), 0.9, 1);
        Assert.Contains("--height", run.Notice("ambiguous").Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Under_anchors_in_the_corners_of_a_ceiling_the_track_does_not_slide_through_the_floor()
    {
        var run = new LocatorRun(WalkUnderFour with { DurationSeconds = 30 });

        Assert.All(run.During(2), fix => Assert.InRange(fix.Position!.Value.Z, -1, 7));
        Assert.InRange(run.P90(from: 2), 0, 0.5);
        Assert.InRange(run.Coverage(), 0.88, 1);
    }

    [Fact]
    public void The_space_settles_which_side_of_the_plane_the_agent_is_on()
    {
        Anchor[] anchors = [.. WalkUnderFour.Site.Anchors, new("A5", new(5, 0, 3))];

        var run = new LocatorRun(WalkUnderFour with { Site = new(anchors, new(new(0, 0, 0), new(10, 8, 3))) });

        Assert.All(run.During(2), fix => Assert.True(fix.Status != FixStatus.Ambiguous && fix.Position!.Value.Z < 2));
    }

    [Fact]
    public void Far_outside_the_anchors_the_geometry_is_called_poor_and_the_radius_is_honest()
    {
        var run = new LocatorRun(Walk with { Agents = [new("agent") { Position = new(25, 15, 1) }] }, Flat);

        Assert.All(run.During(1), fix => Assert.Equal(FixStatus.PoorGeometry, fix.Status));
        Assert.InRange(run.Coverage(), 0.9, 1);
        Assert.Contains("outside", run.Notice("poor_geometry").Message, StringComparison.Ordinal);
    }
}
