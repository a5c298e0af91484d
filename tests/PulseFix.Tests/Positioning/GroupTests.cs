using PulseFix.Bench;
using PulseFix.Simulation;

namespace PulseFix.Tests.Positioning;

/// <summary>Sites whose anchors form groups that cannot hear each other.</summary>
public class GroupTests
{
    /// <summary>Two rooms of twelve anchors, west and east of a wall at x = 42 m, which the agent passes after 28 s.</summary>
    private static readonly Scenario Rooms = Building.Crossing(8, 3, seed: 1);

    /// <summary>
    /// Two halls of eight anchors with 72 m between them. The agent is in the first until 12 s, and in the second from 42 s.
    /// </summary>
    private static readonly Scenario Halls = Rooms with
    {
        Site = new(Building.Grid(13, 2, seed: 2).Anchors.Where((_, i) => i is < 8 or >= 18)),
        DurationSeconds = 54,
        Agents = [new("agent") { Path = [new(5, 5, 1), new(140, 7, 1)], SpeedMetresPerSecond = 2.5 }],
    };

    [Theory]
    [InlineData(true, true, false)]
    [InlineData(false, true, false)]
    [InlineData(true, false, false)]
    [InlineData(true, true, true)]
    [InlineData(true, false, true)]
    public void An_agent_has_fixes_in_both_halls_and_none_between(bool txStamps, bool hostTime, bool uplink)
    {
        var packets = Halls.Packets with { TxStamps = txStamps, HostTime = hostTime, Uplink = uplink };

        var run = new LocatorRun(Halls with { Packets = packets }, new() { Uplink = uplink });

        run.AssertNoLies();
        Assert.InRange(run.P90(1, 12), 0, 0.1);
        Assert.InRange(run.P90(42, 53), 0, 0.1);
        Assert.All(run.During(24, 30), fix => Assert.Equal(FixStatus.NoFix, fix.Status));
        Assert.Empty(run.Notices);
    }

    [Theory]
    [InlineData(0, 99, false)]
    [InlineData(0, 99, true)]
    [InlineData(0, 27, false)]
    [InlineData(27, 99, false)]
    [InlineData(5, 30, true)]
    public void The_track_is_unbroken_where_two_groups_are_heard_at_once_or_join_or_split(double shutFrom, double shutUntil, bool uplink)
    {
        var run = new LocatorRun(
            Rooms with { Packets = Rooms.Packets with { Uplink = uplink } },
            new() { Uplink = uplink },
            rows => rows.Where(row => !CrossesWall(row) || row.TimeSeconds < shutFrom || row.TimeSeconds > shutUntil));

        run.AssertNoLies();
        Assert.All(run.During(2), fix => Assert.Equal(FixStatus.Ok, fix.Status));
        Assert.InRange(run.P90(), 0, 0.08);
        Assert.Empty(run.Notices);
    }

    [Fact]
    public void Three_anchors_of_one_group_and_three_of_another_keep_a_track_that_neither_could()
    {
        Point[] corners = [new(0, 0, 0.3), new(12, 0, 3), new(6, 10, 0.3), new(0, 10, 3), new(12, 10, 3), new(6, 0, 0.3), new(6, 5, 3)];
        Fault silence = new(FaultKind.Silence) { Anchor = "A7", StartSeconds = 4 };
        var scenario = LocatorRun.Walk with { Site = Layouts.Of(corners), Faults = [silence] };

        var run = new LocatorRun(scenario, edit: rows => rows.Where(row => row.RxId == "agent" || IsFirst(row.TxId) == IsFirst(row.RxId)));

        run.AssertNoLies();
        Assert.InRange(run.P90(from: 7), 0, 0.15);

        static bool IsFirst(string id) => id is "A1" or "A2" or "A3" or "A7";
    }

    [Fact]
    public void An_agent_climbs_through_three_floors_under_one_id()
    {
        var plan = Building.Grid(3, 3, seed: 3).Anchors;
        var anchors = Enumerable.Range(0, 3).SelectMany(floor =>
            plan.Select(anchor => new Anchor($"{floor}{anchor.Id}", anchor.Position + new Point(0, 0, 4 * floor))));
        var scenario = Rooms with
        {
            Site = new(anchors),
            DurationSeconds = 24,
            Agents = [new("agent") { Path = [new(5, 5, 1), new(19, 17, 9)], TimesSeconds = [0, 24] }],
        };

        // The agent hears its own floor, and on the stairs the next one too.
        var run = new LocatorRun(scenario, edit: rows => rows.Where(row => row.RxId == "agent"
            ? Math.Abs((row.TimeSeconds!.Value / 12) - (row.TxId[0] - '0')) < 0.6
            : row.RxId[0] == row.TxId[0]));

        Assert.All(run.During(1), fix => Assert.InRange(run.Miss(fix)!.Value.Length, 0, 0.8));
        Assert.InRange(run.P90(), 0, 0.08);
    }

    [Theory]
    [InlineData("restart", true)]
    [InlineData("restart", false)]
    [InlineData("silence", true)]
    [InlineData("wild stamps", true)]
    [InlineData("wild stamps", false)]
    [InlineData("jitter", true)]
    [InlineData("antenna delay", true)]
    [InlineData("swap", true)]
    public void A_fault_in_one_group_stays_there(string fault, bool hostTime)
    {
        var random = new Random(1);
        string[] east = [.. Rooms.Site.Anchors.Select(anchor => anchor.Id).Where(IsEast)];
        var kind = fault == "restart" ? FaultKind.Restart : FaultKind.Silence;
        var scenario = Rooms with
        {
            DurationSeconds = 15,
            Packets = Rooms.Packets with { HostTime = hostTime },
            Faults = fault is "restart" or "silence" ? [.. east.Select(id => new Fault(kind) { Anchor = id, StartSeconds = 5 })] : [],
            Anchors = fault == "antenna delay" ? [.. east.Select(id => new SimulatedAnchor(id) { AntennaDelayMetres = 154.6 })] : [],
        };
        var swapped = Rooms.Site.Anchors.Select(anchor =>
            anchor with { Id = anchor.Id switch { "A16" => "A20", "A20" => "A16", var id => id } });

        var run = new LocatorRun(
            scenario,
            edit: rows => rows.Where(row => !CrossesWall(row)).Select(row => fault switch
            {
                "wild stamps" when IsEast(row.RxId) => row with { RxTicks = random.NextInt64(1L << 40) },
                "jitter" when IsEast(row.TxId) => row with { TxTicks = row.TxTicks + (row.TxTicks % 509) },
                _ => row,
            }),
            site: fault == "swap" ? new(swapped) : null);

        Assert.All(run.During(1.5), fix => Assert.Equal(FixStatus.Ok, fix.Status));
        Assert.InRange(run.P90(), 0, 0.08);
        Assert.NotEmpty(run.Notices);
        Assert.Subset(east.ToHashSet(), run.Notices.SelectMany(notice => notice.Anchors).ToHashSet());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void An_agent_that_hears_two_groups_keeps_its_track_when_all_of_one_restart(bool hostTime)
    {
        var east = Rooms.Site.Anchors.Where(anchor => IsEast(anchor.Id));
        var scenario = Rooms with
        {
            DurationSeconds = 10,
            Packets = Rooms.Packets with { HostTime = hostTime },
            Agents = [new("agent") { Position = new(39, 11, 1) }],
            Faults = [.. east.Select(anchor => new Fault(FaultKind.Restart) { Anchor = anchor.Id, StartSeconds = 5 })],
        };

        var run = new LocatorRun(scenario, edit: rows => rows.Where(row => !CrossesWall(row)));

        run.AssertNoLies();
        Assert.InRange(run.Worst(from: 7), 0, 0.2);
    }

    [Fact]
    public void A_hall_whose_anchors_do_not_overhear_is_named()
    {
        var run = new LocatorRun(Halls, edit: rows => rows.Where(row => row.RxId == "agent" || !IsEast(row.RxId)));

        Assert.Equal(Halls.Site.Anchors.Select(anchor => anchor.Id).Where(IsEast), run.Notice("clocks_untied").Anchors);
        Assert.InRange(run.P90(1, 12), 0, 0.1);
    }

    /// <summary>Left alone, the two halls' times would part by 160 ppm, and by half a wrap of 32 bits within 210 s.</summary>
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Halls_whose_crystals_run_apart_keep_to_the_time_of_the_log(bool hostTime)
    {
        var run = new LocatorRun(Halls with
        {
            Site = new(Halls.Site.Anchors, radio: new() { CounterBits = 32 }),
            DurationSeconds = 260,
            Packets = Halls.Packets with { HostTime = hostTime },
            Anchors = [.. Halls.Site.Anchors.Select(anchor => new SimulatedAnchor(anchor.Id) { DriftPpm = IsEast(anchor.Id) ? 80 : -80 })],
            Agents = [new("west") { Position = new(15, 5, 1) }, new("east") { Position = new(125, 7, 1) }],
        });

        Assert.InRange(run.Worst(from: 2), 0, 0.2);
        Assert.Empty(run.Notices);
    }

    private static bool IsEast(string id) => id[0] == 'A' && int.Parse(id[1..], null) >= 12;

    private static bool CrossesWall(Reception row) => row.TxId != "agent" && row.RxId != "agent" && IsEast(row.TxId) != IsEast(row.RxId);
}
