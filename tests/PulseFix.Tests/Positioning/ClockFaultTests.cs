using PulseFix.Simulation;
using static PulseFix.Tests.Positioning.LocatorRun;

namespace PulseFix.Tests.Positioning;

/// <summary>Faults from the field that befall counters, crystals and anchors.</summary>
public class ClockFaultTests
{
    private static readonly Scenario Still = Walk with { Agents = [new("agent") { Position = new(3, 5, 1), DriftPpm = 7 }] };

    [Theory]
    [InlineData(32, 0.07, true)]
    [InlineData(32, 0.07, false)]
    [InlineData(32, 1.5, false)]
    [InlineData(32, 5, true)]
    [InlineData(40, 18, true)]
    [InlineData(40, 18, false)]
    [InlineData(40, 70, true)]
    [InlineData(40, 33.5, false)]
    public void A_gap_of_one_or_many_wraps_causes_no_wrong_fix(int bits, double gap, bool hostTime)
    {
        var scenario = Still with { Site = new(Still.Site.Anchors, radio: new() { CounterBits = bits }), DurationSeconds = gap + 9 };

        var run = new LocatorRun(scenario, edit: rows => rows
            .Where(row => row.TimeSeconds < 3 || row.TimeSeconds > 3 + gap)
            .Select(row => hostTime ? row : row with { TimeSeconds = null }));

        run.AssertNoLies();
        Assert.All(run.Fixes[^15..], fix => Assert.InRange(run.Error(fix), 0, 0.15));
    }

    [Theory]
    [InlineData(32, true)]
    [InlineData(40, false)]
    public void Counters_that_wrap_at_extreme_drifts_lose_no_accuracy(int bits, bool txStamps)
    {
        var run = new LocatorRun(Walk with
        {
            Site = new(Walk.Site.Anchors, radio: new() { CounterBits = bits }),
            DurationSeconds = 20,
            Clocks = new() { MaxDriftPpm = 80 },
            Packets = new() { TxStamps = txStamps, HostTime = false },
        });

        Assert.InRange(run.P90(), 0, 0.07);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Stamps_of_32_bits_are_recognized_though_the_site_does_not_say_so(bool hostTime)
    {
        var truth = new Site(Walk.Site.Anchors, radio: new() { CounterBits = 32 });

        var run = new LocatorRun(Walk with { Site = truth, Packets = new() { HostTime = hostTime } }, site: Walk.Site);

        Assert.InRange(run.P90(from: 2), 0, hostTime ? 0.07 : 0.25);
        Assert.Equal(["short_stamps"], run.Notices.Select(notice => notice.Code));
    }

    [Fact]
    public void Accuracy_holds_through_the_warm_up_of_the_crystals()
    {
        var run = new LocatorRun(Walk with { Clocks = new() { WarmUpPpm = 2, WarmUpSeconds = 10, WanderPpm = 0.01 } });

        Assert.InRange(run.P90(), 0, 0.07);
        Assert.InRange(run.Coverage(), 0.9, 1);
    }

    [Fact]
    public void There_is_no_fix_until_enough_anchors_have_powered_up()
    {
        var run = new LocatorRun(Walk with
        {
            Faults = [.. Walk.Site.Anchors.Skip(3).Select(anchor => new Fault(FaultKind.Silence) { Anchor = anchor.Id, EndSeconds = 5 })],
        });

        Assert.All(run.During(0, 5), fix => Assert.Equal(FixStatus.NoFix, fix.Status));
        Assert.InRange(run.Worst(from: 6), 0, 0.2);
        Assert.Equal(5, run.Notices.Count(notice => notice.Code == "anchor_late"));
    }

    [Theory]
    [InlineData("A1", true)]
    [InlineData("A3", false)]
    public void A_restart_is_noticed_and_the_anchor_is_back_within_two_seconds(string anchor, bool txStamps)
    {
        var run = new LocatorRun(
            WalkUnderFour with
            {
                Packets = new() { TxStamps = txStamps },
                Faults = [new(FaultKind.Restart) { Anchor = anchor, StartSeconds = 5 }],
            },
            Flat);

        Assert.Equal([anchor], run.Notice("anchor_restarted").Anchors);
        Assert.InRange(run.Notice("anchor_restarted").TimeSeconds!.Value, 5, 6);
        Assert.Equal(1, run.Health.Sum(health => health.Restarts));
        Assert.All(run.During(7), fix => Assert.Equal(4, fix.AnchorCount));
        Assert.InRange(run.Worst(), 0, 0.2);
    }

    [Theory]
    [InlineData("agent")]
    [InlineData(null)]
    public void The_track_is_back_within_a_second_when_the_agent_or_every_anchor_restarts(string? listener)
    {
        var run = new LocatorRun(Walk with { Faults = [new(FaultKind.Restart) { Listener = listener, StartSeconds = 5 }] });

        run.AssertNoLies();
        Assert.InRange(run.Worst(from: 6), 0, 0.2);
    }

    [Theory]
    [InlineData("A1")]
    [InlineData("A2")]
    public void No_anchor_is_special_and_one_that_falls_silent_is_named_with_the_time(string anchor)
    {
        var run = new LocatorRun(Walk with { Faults = [new(FaultKind.Silence) { Anchor = anchor, StartSeconds = 5 }] });

        Assert.InRange(run.Worst(), 0, 0.15);
        Assert.Equal([anchor], run.Notice("anchor_silent").Anchors);
        Assert.InRange(run.Notice("anchor_silent").TimeSeconds!.Value, 4.9, 5);
        Assert.Equal([anchor], run.Health.Where(health => health.IsSilent).Select(health => health.Id));
    }

    [Fact]
    public void Stamps_of_zero_are_skipped_and_counted()
    {
        int zeros = 0;

        var run = new LocatorRun(Walk with { Faults = [new(FaultKind.ZeroStamps)] }, edit: rows => rows.Select(row =>
        {
            zeros += row.RxTicks == 0 ? 1 : 0;
            return row;
        }));

        Assert.InRange(run.Worst(), 0, 0.15);
        Assert.Contains($"skipped {zeros} rows", run.Notice("zero_stamps").Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(154.6, 0, false)]
    [InlineData(0.15, 0.05, false)]
    [InlineData(0.15, 0.2, true)]
    public void Antenna_delays_come_from_the_anchors_own_ranges_or_from_the_site(double least, double step, bool inSite)
    {
        double[] delays = [.. Walk.Site.Anchors.Select((_, i) => least + (step * (3 * i % 8)))];
        var truth = Walk.Site.Anchors.Select((anchor, i) => new SimulatedAnchor(anchor.Id) { AntennaDelayMetres = delays[i] });
        var stated = Walk.Site.Anchors.Select((anchor, i) => anchor with { AntennaDelayMetres = inSite ? delays[i] : null });

        var run = new LocatorRun(Walk with { Anchors = [.. truth] }, site: new(stated));

        Assert.InRange(run.P90(), 0, 0.07);
        Assert.All(run.Health, (health, i) => Assert.Equal(delays[i], health.AntennaDelayMetres!.Value, tolerance: 0.1));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_blocked_link_between_anchors_is_named_and_does_not_bend_the_clocks(bool txStamps)
    {
        var run = new LocatorRun(Walk with
        {
            Packets = new() { TxStamps = txStamps },
            Faults = [new(FaultKind.Blocked) { Anchor = "A2", Listener = "A3", ExcessMetres = 2 }],
        });

        Assert.InRange(run.P90(from: 3), 0, 0.07);
        Assert.Equal(["A2", "A3"], run.Notice("link_blocked").Anchors);
    }

    [Fact]
    public void Stamps_that_are_relayed_late_twice_and_cut_to_32_bits_still_tie_the_clocks()
    {
        const long Low32 = 0xFFFF_FFFF;

        var run = new LocatorRun(Walk, edit: rows => rows
            .SelectMany(row => row.RxId == "agent" ? [(Due: row.TimeSeconds, Row: row with { TxTicks = row.TxTicks & Low32, TxBits = 32 })]
                : new[] { 0.1, 0.2 }.Select(delay =>
                    (Due: row.TimeSeconds + delay, Row: row with { RxTicks = row.RxTicks & Low32, RxBits = 32, TxTicks = null })))
            .OrderBy(entry => entry.Due)
            .Select(entry => entry.Row with { Packet = entry.Row.Packet % 8, TimeSeconds = null }));

        Assert.InRange(run.P90(from: 2), 0, 0.08);
    }

    [Fact]
    public void Health_gives_each_anchors_drift_rate_and_loss()
    {
        var run = new LocatorRun(Walk with
        {
            Packets = new() { Loss = 0.2 },
            Anchors = [.. Walk.Site.Anchors.Select((anchor, i) => new SimulatedAnchor(anchor.Id) { DriftPpm = (4 * i) - 14 })],
        });

        Assert.All(run.Health, (health, i) => Assert.Equal((4 * i) - 14, health.DriftPpm!.Value, tolerance: 0.05));
        Assert.All(run.Health, health => Assert.InRange(health.PacketRateHz, 9, 11));
        Assert.InRange(run.Health.Average(health => health.LossFraction!.Value), 0.14, 0.26);
    }
}
