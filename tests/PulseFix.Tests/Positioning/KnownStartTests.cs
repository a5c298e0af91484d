using PulseFix.Positioning;
using PulseFix.Simulation;
using static PulseFix.Tests.Positioning.LocatorRun;

namespace PulseFix.Tests.Positioning;

/// <summary>The paper's laboratory: three anchors, 2-D, and an agent that rests at a known spot before it sets off.</summary>
public class KnownStartTests
{
    private static readonly LocatorOptions FromStart = Flat with { Start = new(1.5, 1, 1) };

    private static readonly Scenario OnALine = new(Layouts.Of(new(0, 3.6, 1), new(0, 1.8, 1), new(0, 0, 1)))
    {
        DurationSeconds = 16,
        Clocks = new() { WanderPpm = 0 },
        Packets = new() { Overhear = false },
        Agents = [new("agent") { Path = [new(1.5, 1, 1), new(3.5, 1, 1), new(3.5, 3, 1)], StartSeconds = 8, SpeedMetresPerSecond = 0.5 }],
    };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Calibrated_ranges_work_with_anchors_on_a_line(bool overhear)
    {
        var run = new LocatorRun(OnALine with { Packets = new() { Overhear = overhear } }, FromStart);

        Assert.InRange(run.P90(from: 8), 0, 0.12);
        Assert.InRange(run.Coverage(), 0.9, 1);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_best_two_of_three_leave_out_a_blocked_anchor(bool overhear)
    {
        var run = new LocatorRun(
            OnALine with
            {
                Site = Layouts.Of(new(0, 3.6, 1), new(0, 0, 1), new(7.2, 1.8, 1)),
                Packets = new() { Overhear = overhear },
                Faults = [new(FaultKind.Blocked) { Anchor = "A2", StartSeconds = 9, EndSeconds = 12, ExcessMetres = 0.7 }],
            },
            FromStart with { Best = 2 });

        Assert.InRange(run.P90(9, 12), 0, 0.2);
        Assert.InRange(run.During(1).Average(fix => fix.AnchorCount), 1.9, 2.1);
    }

    [Fact]
    public void With_crystals_that_wander_the_radius_grows_and_stays_honest()
    {
        var run = new LocatorRun(OnALine with { Clocks = new() { WanderPpm = 0.001, WarmUpPpm = 0.01 } }, FromStart);

        run.AssertNoLies();
        Assert.InRange(run.Coverage(), 0.9, 1);
    }

    [Fact]
    public void Where_anchors_overhear_their_tracked_clocks_take_over_from_a_calibration_that_has_walked()
    {
        var agent = Walk.Agents[0] with { StartSeconds = 3 };

        var run = new LocatorRun(Walk with { Agents = [agent], Clocks = new() { WarmUpPpm = 1 } }, Flat with { Start = agent.Path[0] });

        Assert.InRange(run.P90(), 0, 0.1);
    }
}
