using PulseFix.Bench;
using PulseFix.Positioning;
using PulseFix.Simulation;
using PulseFix.Tests.Positioning;
using static PulseFix.Tests.Positioning.LocatorRun;

namespace PulseFix.Tests.Hosts;

/// <summary>Receptions that come late, or from hosts whose clocks are off.</summary>
public class HostFaultTests
{
    /// <summary>A clean walk gives 0.04 m, and each 0.01 s of error in a fix's time adds up to 0.01 m.</summary>
    private const double GoodMetres = 0.06;

    [Theory]
    [InlineData("Downlink", "Late, SeveralOff")]
    [InlineData("Downlink", "Late, AllOff")]
    [InlineData("Downlink", "Late, OneOff, OnArrival")]
    [InlineData("Downlink", "Late, NoTimes")]
    [InlineData("ThreeAgents", "Shuffled, OneOff")]
    [InlineData("NumbersOnly", "Late, WholeSeconds")]
    [InlineData("NumbersOnly", "Batched, Step")]
    [InlineData("ShortCounters", "Late, Drift")]
    [InlineData("ShortCounters", "Batched, OnArrival")]
    [InlineData("Uplink", "Shuffled, OnArrival")]
    [InlineData("Uplink", "Late, Step")]
    [InlineData("Synchronized", "Late, OneOff")]
    public void A_draw_of_delays_and_offsets_is_as_good_as_its_clean_log(string form, string fault)
    {
        var trial = new HostTrial(Enum.Parse<LogForm>(form), Enum.Parse<HostFault>(fault), seed: 1001);

        Assert.InRange(trial.Ratio, 0, 1.2);
        Assert.Equal(0, trial.Misleading);
        Assert.False(trial.HasFalseRestart);
        Assert.True(trial.IsBlameRight);
    }

    [Theory]
    [InlineData("agent", 3600)]
    [InlineData("agent", -0.6)]
    [InlineData("A3", -1.8e9)]
    [InlineData("A3", 0.1)]
    public void A_host_that_is_off_is_the_one_notice_and_its_offset_is_in_the_health(string listener, double offset)
    {
        var run = new LocatorRun(Walk, edit: rows => rows.Select(row => row.RxId == listener ? Moved(row, offset) : row));

        Assert.InRange(run.P90(), 0, GoodMetres);
        string expected = FormattableString.Invariant($"'{listener}' is {Math.Abs(offset):0.00} s {(offset > 0 ? "ahead" : "behind")}");
        Assert.Contains(expected, Assert.Single(run.Notices).Message, StringComparison.Ordinal);
        Assert.All(run.Health, anchor => Assert.Equal(anchor.Id == listener ? offset : 0, anchor.HostOffsetSeconds!.Value, 0.002));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(0.1)]
    public void Coarse_times_give_fixes_at_the_counters_pace_wherever_the_log_begins(double step)
    {
        var run = new LocatorRun(Walk, edit: rows => rows
            .Where(row => row.TimeSeconds > 0.44)
            .Select(row => row with { TimeSeconds = Math.Round(step * Math.Floor(row.TimeSeconds!.Value / step), 1) }));

        run.AssertNoLies();
        Assert.InRange(run.P90(from: 1.5), 0, GoodMetres);
        Assert.All(run.During(1.5, 11.5), fix => Assert.Equal(FixStatus.Ok, fix.Status));
        Assert.Equal("coarse_times", Assert.Single(run.Notices).Code);
    }

    [Fact]
    public void A_feed_that_is_in_order_gets_each_fix_from_the_first_rows_after_its_time()
    {
        var locator = new Locator(Walk.Site);
        double now = 0;
        List<double> delays = [];
        locator.FixReady += fix => delays.Add(fix.Position is null ? 0 : now - fix.TimeSeconds);

        foreach (var row in new PacketSimulator(Walk).Receptions())
        {
            now = row.TimeSeconds!.Value;
            locator.Push(row);
        }

        // The agent hears a packet every 12.5 ms, give or take half of that.
        Assert.InRange(delays.Max(), 0.001, 0.02);
    }

    [Fact]
    public void The_wait_for_late_rows_ends_within_a_minute_of_the_last()
    {
        var scenario = WalkUnderFour with { DurationSeconds = 70 };
        var locator = new Locator(scenario.Site, Flat);
        double now = 0;
        Dictionary<double, double> delays = [];
        locator.FixReady += fix => delays[Math.Round(fix.TimeSeconds, 1)] = now - fix.TimeSeconds;

        foreach (var row in new PacketSimulator(scenario).Receptions().OrderBy(row => Arrival(row, "A2", 0, 5, 0.4)))
        {
            now = Math.Max(now, row.TimeSeconds!.Value);
            locator.Push(row);
        }

        Assert.InRange(delays[4], 0.4, 0.5);
        Assert.InRange(delays[68], 0, 0.04);
    }

    [Theory]
    [InlineData("A2")]
    [InlineData("agent")]
    public void Delays_that_set_in_later_cost_a_moment_and_no_wrong_fix(string listener)
    {
        var run = new LocatorRun(Walk, edit: rows => rows.OrderBy(row => Arrival(row, listener, 5, 99, 0.5)));

        run.AssertNoLies();
        Assert.InRange(run.Worst(from: 6.5), 0, 0.15);
        Assert.Contains($"'{listener}'", run.Notice("late_rows").Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_backlog_after_an_outage_is_skipped_and_named_and_restarts_nothing()
    {
        var run = new LocatorRun(Walk, edit: rows => rows
            .OrderBy(row => row is { RxId: "A2", TimeSeconds: > 3 and < 8 } ? 8 : row.TimeSeconds));

        Assert.InRange(run.Worst(), 0, 0.15);
        Assert.Equal(["A2"], run.Notice("rows_too_late").Anchors);
        Assert.DoesNotContain(run.Notices, notice => notice.Code is "time_ran_back" or "anchor_restarted" or "host_offset");
    }

    [Fact]
    public void A_restart_is_told_from_a_step_of_the_host_among_late_rows()
    {
        var scenario = Walk with { Faults = [new(FaultKind.Restart) { Anchor = "A3", StartSeconds = 5 }] };

        var run = new LocatorRun(scenario, edit: rows => rows
            .OrderBy(row => Arrival(row, "A3", 0, 99, 0.3))
            .Select(row => row is { RxId: "A5", TimeSeconds: > 5 } ? Moved(row, 7) : row));

        Assert.InRange(run.Worst(), 0, 0.15);
        Assert.Equal(["A3"], run.Notice("anchor_restarted").Anchors);
        Assert.Equal(["A5"], run.Notice("host_offset").Anchors);
    }

    [Fact]
    public void Fixes_follow_a_step_that_all_hosts_make()
    {
        var run = new LocatorRun(Walk, edit: rows => rows.Select(row => row.TimeSeconds > 5 ? Moved(row, 30) : row));

        Assert.All(run.During(37), fix => Assert.InRange(run.Error(fix with { TimeSeconds = fix.TimeSeconds - 30 }), 0, 0.15));
        Assert.Equal(5, run.Notice("time_stepped").TimeSeconds!.Value, tolerance: 0.5);
        Assert.DoesNotContain(run.Notices, notice => notice.Code is "host_offset" or "anchor_restarted");
    }

    [Fact]
    public void An_agent_that_joins_later_with_a_wrong_clock_disturbs_no_other()
    {
        var scenario = Walk with { Agents = [.. Walk.Agents, new("late") { Position = new(3, 3, 1) }] };

        var run = new LocatorRun(scenario, edit: rows => rows
            .Where(row => row.RxId != "late" || row.TimeSeconds > 4)
            .Select(row => row.RxId == "late" ? Moved(row, 1) : row));

        run.AssertNoLies();
        Assert.All(run.During(1, 11.5).Where(fix => fix.Agent == "agent"), fix => Assert.Equal(FixStatus.Ok, fix.Status));
        Assert.InRange(run.Worst(from: 5.5), 0, 0.15);
        Assert.Contains("'late' is 1.00 s ahead", run.Notice("host_offset").Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Rows_that_are_grouped_by_listener_are_named_as_such()
    {
        var run = new LocatorRun(Walk with { DurationSeconds = 5 }, edit: rows => rows.OrderBy(row => row.RxId, StringComparer.Ordinal));

        Assert.Equal("grouped_by_listener", Assert.Single(run.Notices).Code);
    }

    private static Reception Moved(Reception row, double seconds) => row with { TimeSeconds = row.TimeSeconds + seconds };

    private static double? Arrival(Reception row, string listener, double from, double to, double delay) =>
        row.TimeSeconds + (row.RxId == listener && row.TimeSeconds >= from && row.TimeSeconds < to ? delay : 0);
}
