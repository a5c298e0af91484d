using static PulseFix.Tests.Positioning.LocatorRun;

namespace PulseFix.Tests.Positioning;

/// <summary>Mistakes in the site. Synchronized anchors leave only the agent's own measurements to find them by.</summary>
public class SiteFaultTests
{
    /// <summary>An uneven room: in a regular one, an agent's measurements can fit two different maps exactly.</summary>
    private static readonly Site Room = Layouts.Of(
        new(0, 0, 0.3), new(10, 1, 3), new(9, 8, 0.2), new(1, 7, 2.8), new(4, 0, 2.5), new(7, 1.5, 0.4), new(6, 8, 3), new(2, 4, 0.1));

    [Theory]
    [InlineData(false, true)]
    [InlineData(false, false)]
    [InlineData(true, true)]
    public void Swapped_anchors_are_named(bool synchronized, bool txStamps)
    {
        var run = Misread(synchronized, i => Position(i == 1 ? 2 : i == 2 ? 1 : i), txStamps);

        Assert.Equal(["A2", "A3"], run.Notice("anchors_swapped").Anchors);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_badly_surveyed_anchor_is_named_and_the_fixes_hold(bool synchronized)
    {
        var run = Misread(synchronized, i => Position(i) + new Point(i == 3 ? -1.5 : 0, 0, 0));

        Assert.Equal(["A4"], run.Notice("anchor_misplaced").Anchors);
        Assert.InRange(run.P90(from: 3), 0, 0.15);
    }

    [Theory]
    [InlineData(false, 0.001, "millimetres")]
    [InlineData(false, 0.3048, "feet")]
    [InlineData(true, 0.3048, "feet")]
    public void A_wrong_unit_is_named(bool synchronized, double metres, string unit)
    {
        var run = Misread(synchronized, i => Position(i) / metres);

        Assert.Contains(unit, run.Notice("wrong_units").Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Once_the_unit_is_known_to_be_wrong_there_are_no_fixes() =>
        Assert.All(Misread(false, i => Position(i) / 0.3048).During(0.5), fix => Assert.Equal(FixStatus.NoFix, fix.Status));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_sound_site_gets_no_notice(bool synchronized) => Assert.Empty(Misread(synchronized, Position).Notices);

    [Fact]
    public void A_sender_that_is_not_in_the_site_and_an_anchor_that_is_never_heard_are_named()
    {
        var run = new LocatorRun(Walk, edit: rows => rows.Select(row => row.TxId == "A8" ? row with { TxId = "B8" } : row));

        Assert.Contains("'B8'", run.Notice("unknown_anchor").Message, StringComparison.Ordinal);
        Assert.Equal(["A8"], run.Notice("anchor_unheard").Anchors);
    }

    [Fact]
    public void Anchors_that_do_not_overhear_give_no_fix_and_a_hint()
    {
        var run = new LocatorRun(Walk with { Packets = new() { Overhear = false } });

        Assert.All(run.During(0), fix => Assert.Equal(FixStatus.NoFix, fix.Status));
        Assert.Contains("--synchronized", run.Notice("clocks_untied").Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Free_running_anchors_that_are_said_to_be_synchronized_give_no_fix_and_a_hint()
    {
        var run = new LocatorRun(Walk, new() { Synchronized = true });

        Assert.All(run.During(0), fix => Assert.Equal(FixStatus.NoFix, fix.Status));
        Assert.Contains("synchronized", run.Notice("stamps_refused").Message, StringComparison.Ordinal);
    }

    private static Point Position(int anchor) => Room.Anchors[anchor].Position;

    private static LocatorRun Misread(bool synchronized, Func<int, Point> position, bool txStamps = true) => new(
        Walk with { Site = Room, Synchronized = synchronized, Packets = new() { TxStamps = txStamps }, DurationSeconds = 20 },
        new() { Synchronized = synchronized },
        site: new(Room.Anchors.Select((anchor, i) => anchor with { Position = position(i) })));
}
