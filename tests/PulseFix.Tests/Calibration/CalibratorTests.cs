using PulseFix.Calibration;
using PulseFix.Positioning;
using PulseFix.Simulation;
using PulseFix.Tests.Positioning;

namespace PulseFix.Tests.Calibration;

/// <summary>Made-up and simulated radios with known errors. Each is scored on a run with other noise than the one that taught.</summary>
public class CalibratorTests
{
    private static readonly Site Room = Layouts.Box(10, 8, 3);
    private static readonly double[] Biases = [0.12, -0.08, 0.05, -0.11, 0.02, 0.09, -0.13, 0.04];
    private static readonly Point Middle = new(5, 4, 1.2);

    private static readonly MadeUpRun Biased = new(Room, Eight)
    {
        Seconds = 30,
        NoiseMetres = 0.03,
        PathError = (anchor, _, _) => Biases[anchor],
    };

    private static readonly Lazy<Site> TaughtRoom = new(() => Teach(Biased, Track(Biased)).Result.Site);

    [Fact]
    public void Each_anchors_and_pairs_bias_is_learned()
    {
        var run = Biased with { PairError = _ => 0.03 };
        var (result, _) = Teach(run, Track(run));

        var taught = result.Site.Calibration!;
        double common = taught.Anchors.Zip(Biases).Average(each => each.First.Metres - each.Second);
        Assert.All(taught.Anchors.Zip(Biases), each => Assert.Equal(each.Second, each.First.Metres - common, 0.01));
        Assert.All(taught.Pairs, pair => Assert.Equal(pair is { AnchorA: "A1", AnchorB: "A8" } ? -0.03 : 0.03, pair.Metres, 0.01));
        Assert.InRange(result.After.SpatialP90Metres!.Value, 0, 0.6 * result.Before.SpatialP90Metres!.Value);
    }

    [Fact]
    public void Errors_that_vary_with_the_place_are_mapped()
    {
        var run = Biased with { PathError = (anchor, t, _) => 0.12 * Math.Sin(anchor + (Eight(t).X * 0.8) + (anchor * Eight(t).Y / 8)) };
        var site = Teach(run, Track(run)).Result.Site;

        var other = run with { Seed = 2 };
        double clean = (other with { PathError = (_, _, _) => 0 }).Differences().P90(), added = other.Differences().P90() - clean;
        Assert.InRange(added, 0.1, 1);
        Assert.InRange((other with { Site = site }).Differences().P90(), 0, clean + (added / 10));
    }

    [Fact]
    public void The_radius_is_smaller_where_the_site_was_taught_and_grows_again_away_from_there()
    {
        var hall = Layouts.Box(30, 8, 3);
        var near = Biased with { Site = hall, Seed = 2 };
        var far = near with { Path = t => Eight(t) + new Point(20, 0, 0) };
        var taught = Teach(near with { Seed = 1 }, Track(near)).Result.Site;

        // Radios without any bias stand for a calibration that is exact, but not counted on.
        double Share(MadeUpRun run) =>
            Radius((run with { Site = taught }).Differences()) / Radius((run with { PathError = (_, _, _) => 0 }).Differences());
        Assert.InRange(Share(near), 0.5, 0.95);
        Assert.InRange(Share(far), 0.98, 1.2);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.13)]
    [InlineData(-4.2)]
    [InlineData(1.7e9)]
    public void A_constant_offset_of_the_references_clock_is_found(double ahead)
    {
        var (result, _) = Teach(Biased, [.. Track(Biased).Select(row => row with { TimeSeconds = row.TimeSeconds + ahead })]);

        Assert.Equal(-ahead, result.ReferenceDelaySeconds!.Value, 0.015);
    }

    [Theory]
    [InlineData(new[] { 0.5, 3.5 })]
    [InlineData(new[] { 2.0 })]
    public void Marked_spots_teach_though_the_way_between_them_is_unknown(double[] marks)
    {
        // Four seconds on each spot, and four on a curve to the next.
        Point Spot(int i) => Eight(4.2 * i);
        Point Path(double t) => t % 8 < 4 ? Spot((int)t / 8) : Eight(4.2 * (((int)t / 8) + ((t % 8) / 4) - 1));
        var run = Biased with { Path = Path, Seconds = 48 };
        TruePosition[] spots =
            [.. Enumerable.Range(0, 6).SelectMany(i => marks.Select(mark => new TruePosition((8 * i) + mark, null, Spot(i))))];

        var (result, _) = Teach(run, spots);

        Assert.InRange(result.TaughtSeconds, 15, 26);
        Assert.InRange((Biased with { Site = result.Site, Seed = 2 }).Differences().P90(), 0, 0.6 * Biased.Differences().P90());
    }

    [Fact]
    public void The_offset_and_scale_of_ranges_are_learned()
    {
        var run = Biased with { PathError = (_, _, metres) => 0.25 + (0.04 * metres) };
        var calibrator = new Calibrator(Room);
        run.PushRanges(calibrator);

        var site = calibrator.Solve(Track(run)).Site;

        Assert.Equal(0.25, site.Calibration!.RangeOffsetMetres, 0.03);
        Assert.Equal(0.04, site.Calibration.RangeScale, 0.005);
        Assert.InRange((run with { Site = site, Seed = 2 }).Ranges().P90(from: 0.2), 0, 0.05);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Receptions_teach_too_whichever_side_sends(bool uplink)
    {
        // Anchors that hang a little off their survey give errors that the clocks do not take out.
        var random = new Random(3);
        Point Slip() => new Point(random.NextDouble() - 0.5, random.NextDouble() - 0.5, random.NextDouble() - 0.5) * 0.3;
        var scenario = LocatorRun.Walk with
        {
            DurationSeconds = 26,
            Packets = new() { Uplink = uplink },
            Anchors = [.. Room.Anchors.Select(anchor => new SimulatedAnchor(anchor.Id) { TruePosition = anchor.Position + Slip() })],
        };
        var options = new LocatorOptions { Uplink = uplink };
        var simulator = new PacketSimulator(scenario);
        var calibrator = new Calibrator(Room, options);
        simulator.Receptions().ToList().ForEach(row => calibrator.Push(row));
        var site = calibrator.Solve([.. simulator.Truth(rateHz: 20)]).Site;

        var other = scenario with { Seed = 2 };
        LocatorRun before = new(other, options), after = new(other, options, site: site);
        Assert.InRange(MeanMiss(after), 0, 0.6 * MeanMiss(before));
        Assert.InRange(after.Coverage(), 0.93, 1);
        Assert.DoesNotContain(after.Notices, notice => notice.Code == "calibration_stale");

        static double MeanMiss(LocatorRun run) => run.During(1).Average(fix => run.Miss(fix)!.Value.Length);
    }

    [Fact]
    public void Without_a_reference_a_bias_that_stands_out_is_learned_and_the_radius_still_holds()
    {
        var run = Biased with { PathError = (anchor, _, _) => Biases[anchor] + (anchor == 2 ? -0.5 : 0) };
        var site = Teach(run, null).Result.Site;

        var after = (run with { Site = site, Seed = 2 }).Differences();
        Assert.Empty(site.Calibration!.Spots);
        Assert.InRange(after.P90(), 0, 0.7 * run.Differences().P90());
        Assert.InRange(after.Honesty.InsideRadiusShare, 0.95, 1);
    }

    [Fact]
    public void Without_a_reference_sound_radios_leave_the_site_as_it_was()
    {
        var (result, notices) = Teach(Biased with { PathError = (_, _, _) => 0 }, null);

        Assert.Null(result.Site.Calibration);
        Assert.Equal("calibration_dropped", Assert.Single(notices).Code);
    }

    [Fact]
    public void A_detour_during_the_lesson_is_not_learned()
    {
        var run = Biased with { PathError = (anchor, t, _) => Biases[anchor] + (anchor == 0 && t is > 8 and < 20 ? 0.9 : 0) };
        var after = (Biased with { Site = Teach(run, Track(run)).Result.Site, Seed = 2 }).Differences();

        Assert.InRange(after.P90(), 0, 1.2 * (Biased with { Site = TaughtRoom.Value, Seed = 2 }).Differences().P90());
        Assert.Empty(after.Notices);
    }

    [Theory]
    [InlineData(0.25)]
    [InlineData(-0.25)]
    public void An_anchor_that_reads_otherwise_than_taught_is_named_and_the_radius_grows(double change)
    {
        var run = Biased with { PathError = (anchor, t, _) => Biases[anchor] + (anchor == 3 && t > 10 ? change : 0) };
        var outcome = (run with { Site = TaughtRoom.Value }).Differences();

        var notice = Assert.Single(outcome.Notices, notice => notice.Code == "calibration_stale");
        Assert.Equal(["A4"], notice.Anchors);
        Assert.InRange(notice.TimeSeconds!.Value, 10, 25);
        Assert.InRange(Radius(outcome, from: 15), 1.1 * Radius(outcome, from: 5, to: 10), 1);
        Assert.Equal(0, outcome.Honesty.Misleading);
    }

    [Fact]
    public void A_calibration_of_other_radios_is_set_aside_as_a_whole()
    {
        var sound = Biased with { PathError = (_, _, _) => 0 };
        var outcome = (sound with { Site = TaughtRoom.Value }).Differences();

        Assert.Contains(outcome.Notices, notice => notice is { Code: "calibration_stale", Anchors: [] });
        Assert.InRange(outcome.P90(from: 20), 0, 1.5 * sound.Differences().P90(from: 20));
    }

    [Fact]
    public void An_anchor_that_the_site_now_has_elsewhere_loses_its_calibration()
    {
        var moved = Room.Anchors.Select(anchor => anchor.Id == "A2" ? anchor with { Position = new(9, 0, 3) } : anchor);
        var outcome = (Biased with { Site = TaughtRoom.Value.With(moved), Seconds = 5 }).Differences();

        Assert.Equal(["A2"], Assert.Single(outcome.Notices, notice => notice.Code == "calibration_moved").Anchors);
    }

    [Fact]
    public void A_calibration_is_not_applied_to_another_kind_of_row()
    {
        var run = Biased with { Seconds = 5 };
        var outcome = (run with { Site = TaughtRoom.Value }).Ranges();

        Assert.Equal(run.Ranges().Fixes, outcome.Fixes);
        Assert.Contains("range differences", Assert.Single(outcome.Notices).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Too_short_a_log_or_one_spot_is_refused()
    {
        var still = Biased with { Path = _ => Middle };

        AssertRefused("8 s are needed", Biased with { Seconds = 5 }, Track(Biased));
        AssertRefused("only 1 spot", still, Track(still));
        AssertRefused("only 1 spot", still, null);
    }

    [Fact]
    public void A_reference_of_another_frame_or_run_is_refused()
    {
        AssertRefused("all along", Biased, [.. Track(Biased).Select(row => row with { Position = row.Position + new Point(1.5, 0, 0) })]);
        AssertRefused("is it of this run", Biased, Track(Biased with { Path = t => Eight(2.3 * t) }));
    }

    [Fact]
    public void A_reference_that_lies_a_little_beside_the_fixes_gets_a_warning()
    {
        var run = Biased with { PathError = (_, _, _) => 0 };
        var (_, notices) = Teach(run, [.. Track(run).Select(row => row with { Position = row.Position + new Point(0, 0.2, 0) })]);

        Assert.Contains("0.20", Assert.Single(notices, notice => notice.Code == "reference_shifted").Message, StringComparison.Ordinal);
    }

    /// <summary>A figure of eight that also rises and falls, at under 1 m/s.</summary>
    private static Point Eight(double t) => Middle + new Point(2 * Math.Sin(t / 4), 1.5 * Math.Sin(t / 2), 0.5 * Math.Sin(t / 3));

    private static TruePosition[] Track(MadeUpRun run) =>
        [.. Enumerable.Range(0, (int)(20 * run.Seconds)).Select(step => new TruePosition(step / 20.0, null, run.Path(step / 20.0)))];

    private static (CalibrationResult Result, List<Notice> Notices) Teach(MadeUpRun run, TruePosition[]? reference)
    {
        List<Notice> notices = [];
        var calibrator = new Calibrator(run.Site);
        calibrator.NoticeRaised += notices.Add;
        run.PushDifferences(calibrator);
        return (calibrator.Solve(reference), notices);
    }

    private static void AssertRefused(string cause, MadeUpRun run, TruePosition[]? reference) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Teach(run, reference)).Message, StringComparison.Ordinal);

    private static double Radius(MadeUpRun.Outcome outcome, double from = 10, double to = double.PositiveInfinity) =>
        outcome.During(from, to).Average(fix => fix.Radius95Metres!.Value);
}
