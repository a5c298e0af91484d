using CsCheck;
using MathNet.Numerics.Distributions;
using PulseFix.Evaluation;
using PulseFix.Positioning;
using PulseFix.Simulation;
using static PulseFix.Tests.Positioning.LocatorRun;

namespace PulseFix.Tests.Positioning;

public class LocatorTests
{
    private static readonly Scenario Crowd = Walk with
    {
        DurationSeconds = 4,
        Agents = [.. Enumerable.Range(1, 20).Select(number => new SimulatedAgent($"tag{number}") { SpeedMetresPerSecond = 0.5 })],
    };

    [Theory]
    [InlineData(true, false)]
    [InlineData(false, false)]
    [InlineData(true, true)]
    public void A_walk_is_tracked_in_3d_within_an_honest_radius(bool txStamps, bool synchronized)
    {
        var run = new LocatorRun(
            Walk with { Synchronized = synchronized, Packets = new() { TxStamps = txStamps, Overhear = !synchronized } },
            new() { Synchronized = synchronized });

        // One round of 3 cm stamps alone allows about 0.04 m horizontally and 0.09 m in 3-D.
        Assert.InRange(run.P90(), 0, 0.06);
        Assert.InRange(new ErrorDistribution(run.During(1).Select(fix => run.Miss(fix)!.Value.Length)).P90, 0, 0.1);
        Assert.InRange(run.Coverage(), 0.93, 1);
        Assert.All(run.During(1), fix => Assert.True(fix is { Status: FixStatus.Ok, AnchorCount: 8 }));
        Assert.All(run.During(1), fix => Assert.True(fix is { Radius95Metres: < 0.15, Confidence: > 0.8 }));
    }

    [Theory]
    [InlineData(2.5)]
    [InlineData(50)]
    public void Fixes_come_at_the_rate_asked_for_on_its_multiples(double rateHz)
    {
        var fixes = new LocatorRun(Walk, new() { RateHz = rateHz }).During(1, 11);

        Assert.All(fixes, (fix, i) => Assert.Equal((Math.Ceiling(rateHz) + i) / rateHz, fix.TimeSeconds, 9));
        Assert.Equal(10 * rateHz, fixes.Count, tolerance: 1);
    }

    [Fact]
    public void Fixes_are_stamped_on_a_host_clock_that_counts_unix_seconds()
    {
        const double Epoch = 1.8e9;

        var run = new LocatorRun(Walk, edit: rows => rows.Select(row => row with { TimeSeconds = row.TimeSeconds + Epoch }));

        Assert.All(run.During(Epoch + 1), fix => Assert.InRange(run.Error(fix with { TimeSeconds = fix.TimeSeconds - Epoch }), 0, 0.15));
    }

    [Fact]
    public void A_fix_uses_past_rows_only()
    {
        var cut = new LocatorRun(Walk, edit: rows => rows.TakeWhile(row => row.TimeSeconds <= 6.02));

        Assert.Equal(new LocatorRun(Walk).During(0, 6), cut.During(0, 6));
    }

    [Fact]
    public void Smoothing_is_better_gives_the_same_rows_and_has_no_seams_between_its_blocks()
    {
        var blockage = new Fault(FaultKind.Blocked) { Anchor = "A2", StartSeconds = 25, EndSeconds = 33 };
        var scenario = Walk with { DurationSeconds = 70, Faults = [blockage] };

        var (live, smooth) = (new LocatorRun(scenario), new LocatorRun(scenario, new() { Smooth = true }));

        Assert.Equal(live.Fixes.Select(fix => fix.TimeSeconds), smooth.Fixes.Select(fix => fix.TimeSeconds));
        Assert.InRange(smooth.P90(), 0, 0.7 * live.P90());
        Assert.InRange(smooth.Worst(0.1, 69), 0, 0.07);
    }

    [Fact]
    public void Many_agents_are_tracked_though_their_rows_are_a_little_out_of_order()
    {
        var random = new Random(1);

        var run = new LocatorRun(Crowd, edit: rows => rows.OrderBy(row => row.TimeSeconds + (0.03 * random.NextDouble())));

        Assert.InRange(run.P90(from: 1.5), 0, 0.08);
        Assert.All(run.Fixes.GroupBy(fix => fix.Agent), own => Assert.Equal(own.OrderBy(fix => fix.TimeSeconds), own));
        Assert.Equal(20, run.Fixes.DistinctBy(fix => fix.Agent).Count());
    }

    [Fact]
    public void One_agent_can_be_chosen_and_one_that_is_not_there_gets_a_notice()
    {
        Assert.Equal(["tag7"], new LocatorRun(Crowd, new() { Agent = "tag7" }).Fixes.Select(fix => fix.Agent).Distinct());
        Assert.Contains("'tag99'", new LocatorRun(Crowd, new() { Agent = "tag99" }).Notice("no_agent").Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Agents_beyond_the_limit_wait_until_an_idle_one_has_expired()
    {
        var scenario = Crowd with { DurationSeconds = 8, Faults = [new(FaultKind.Gap) { Listener = "tag1", StartSeconds = 2 }] };

        var run = new LocatorRun(scenario, new() { MaxAgents = 2, IdleSeconds = 3 });

        Assert.InRange(run.Fixes.Last(fix => fix.Agent == "tag1").TimeSeconds, 4.8, 5);
        Assert.InRange(run.Fixes.First(fix => fix.Agent == "tag3").TimeSeconds, 5, 5.5);
        Assert.Equal(3, run.Fixes.DistinctBy(fix => fix.Agent).Count());
        Assert.Contains("2 agents", run.Notice("too_many_agents").Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Advancing_the_time_changes_no_fix_and_a_silent_feed_then_coasts_and_ends()
    {
        var scenario = Walk with { DurationSeconds = 6, Faults = [new(FaultKind.Gap) { StartSeconds = 2, EndSeconds = 3 }] };
        List<Fix> fixes = [];
        var locator = new Locator(scenario.Site);
        locator.FixReady += fixes.Add;

        foreach (var row in new PacketSimulator(scenario).Receptions())
        {
            locator.AdvanceTo(row.TimeSeconds!.Value + 0.05);
            locator.Push(row);
        }

        locator.AdvanceTo(9);

        Assert.Equal(new LocatorRun(scenario).During(0, 5.9), fixes.Where(fix => fix.TimeSeconds <= 5.9));
        Assert.Equal(
            [FixStatus.Ok, FixStatus.Coasting, FixStatus.NoFix],
            fixes.Where(fix => fix.TimeSeconds > 5).Select(fix => fix.Status).Distinct());
        Assert.All(locator.GetAnchorHealth(), health => Assert.True(health.IsSilent));
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(-4)]
    [InlineData(25)]
    public void Range_differences_with_runs_of_outliers_give_a_track_without_jumps(double outlier)
    {
        var (site, random) = (Walk.Site, new Random(1));
        List<Fix> fixes = [];
        var locator = new Locator(site);
        locator.FixReady += fixes.Add;

        for (int row = 0; row < 2000; row++)
        {
            var (a, b, seconds) = (site.Anchors[row % 8], site.Anchors[(row + 1) % 8], row / 200.0);
            double metres = b.Position.DistanceTo(At(seconds)) - a.Position.DistanceTo(At(seconds)) + (row % 150 > 143 ? outlier : 0);
            locator.Push(new RangeDifference(seconds, "tag", a.Id, b.Id, Normal.Sample(random, metres, 0.05)));
        }

        Assert.InRange(fixes.Count, 99, 101);
        Assert.All(fixes[10..], fix => Assert.InRange((fix.Position!.Value - At(fix.TimeSeconds)).HorizontalLength, 0, 0.12));

        static Point At(double seconds) => new(5 + (2 * Math.Cos(seconds / 2)), 4 + (2 * Math.Sin(seconds / 2)), 1);
    }

    [Fact]
    public void Logs_that_were_joined_end_to_end_are_each_tracked()
    {
        var run = new LocatorRun(Walk with { DurationSeconds = 5 }, edit: rows => rows.Concat(rows));

        Assert.Equal(2, run.Fixes.Count(fix => fix is { TimeSeconds: 4, Status: FixStatus.Ok }));
        Assert.InRange(run.Notice("time_ran_back").TimeSeconds!.Value, 4.9, 5);
    }

    [Fact]
    public void Wild_values_cause_no_crash_no_flood_and_no_confident_wrong_fix()
    {
        double[] numbers = [double.NaN, double.PositiveInfinity, double.MinValue, -1, 0, 1e-300, 60, 1e6, 1e10];
        long[] ticks = [long.MinValue, long.MaxValue, -1, 1, 1L << 39, 123_456_789_012];
        Gen<(int Field, double Number, long Tick, int First, int Rows)> spoil =
            Gen.Select(Gen.Int[0, 7], Pick(numbers), Pick(ticks), Gen.Int[0, 1900], Gen.Int[1, 8]);

        Gen.Select(spoil.Array[1, 12], Gen.Bool, Gen.Bool).ForAll(
            sample =>
            {
                var (faults, hostTime, smooth) = sample;
                var scenario = Walk with { DurationSeconds = 3, Packets = new() { HostTime = hostTime }, Agents = [new("agent")] };

                var run = new LocatorRun(scenario, new() { Smooth = smooth }, rows => rows.Select((row, i) => faults
                    .Where(fault => i >= fault.First && i < fault.First + fault.Rows)
                    .Aggregate(row, (spoilt, fault) => Spoil(spoilt, fault.Field, fault.Number, fault.Tick, hostTime))));

                run.AssertNoLies();
                Assert.InRange(run.Fixes.Count, 25, 50);
            },
            count: 80);

        static Gen<T> Pick<T>(T[] values) => Gen.Int[0, values.Length - 1].Select(i => values[i]);

        static Reception Spoil(Reception row, int field, double number, long tick, bool hostTime) => field switch
        {
            0 => row with { TimeSeconds = hostTime ? number : null },
            1 => row with { RxTicks = tick },
            2 => row with { TxTicks = tick },
            3 => row with { Packet = tick, TxTicks = null },
            4 => row with { Confidence = number, FirstPathDbm = number },
            5 => row with { FlightTicks = tick },
            6 => row with { RxBits = (int)tick, TxBits = (int)tick },
            _ => row with { RxId = row.TxId },
        };
    }

    [Fact]
    public void Impossible_options_and_too_few_anchors_are_refused_with_the_remedy()
    {
        var three = new Site(Walk.Site.Anchors.Take(3));

        Assert.Contains("--height", Refusal(three, new()), StringComparison.Ordinal);
        Assert.Contains("--start", Refusal(three, Flat with { Best = 2 }), StringComparison.Ordinal);
        Assert.Contains("rate", Refusal(Walk.Site, new() { RateHz = double.NaN }), StringComparison.Ordinal);
        Assert.Contains("is an anchor", Refusal(Walk.Site, new() { Agent = "A1" }), StringComparison.Ordinal);

        static string Refusal(Site site, LocatorOptions options) => Assert.Throws<InputException>(() => new Locator(site, options)).Message;
    }
}
