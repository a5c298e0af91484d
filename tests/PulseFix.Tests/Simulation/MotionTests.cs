using PulseFix.Simulation;

namespace PulseFix.Tests.Simulation;

public sealed class MotionTests
{
    private static readonly Point[] Corner = [new(0, 0, 1), new(4, 0, 1), new(4, 3, 1)];

    [Fact]
    public void An_agent_waits_walks_its_path_and_stays_at_the_end()
    {
        var track = Track(new("agent") { Path = Corner, SpeedMetresPerSecond = 2, StartSeconds = 3 });
        Assert.Equal([Corner[0], new(2, 0, 1), new(4, 2, 1), Corner[2]], [track[3], track[4], track[6], track[20]]);
    }

    [Fact]
    public void A_loop_goes_back_to_its_start() =>
        Assert.Equal(new(1, 0, 1), Track(new("agent") { Path = Corner, Loop = true })[4 + 3 + 5 + 1]);

    [Fact]
    public void A_loop_of_one_point_stands_still() => Assert.Single(Track(new("agent") { Path = [Corner[1]], Loop = true }).Distinct());

    [Fact]
    public void Two_equal_times_carry_an_agent_at_once()
    {
        var track = Track(new("agent") { Path = Corner, TimesSeconds = [4.5, 4.5, 7.5] });
        Assert.Equal([Corner[0], new(4, 0.5, 1)], [track[4], track[5]]);
    }

    [Fact]
    public void An_agent_roams_at_its_speed_and_keeps_to_the_space_even_beside_anchors_on_a_line()
    {
        var site = new Site([new("A", new(0, 0, 2)), new("B", new(0, 6, 2))], new Space(new(0, 0, 0), new(5, 6, 3)));
        var scenario = new Scenario(site) { Agents = [new("agent") { SpeedMetresPerSecond = 1.5, HeightMetres = 2 }] };
        Point[] track = [.. new PacketSimulator(scenario).Truth(rateHz: 100).Select(truth => truth.Position)];
        Assert.All(track, point => Assert.Equal((0, 2), (site.Space!.DistanceTo(point), point.Z)));
        Assert.Equal(30 * 1.5, track.Zip(track.Skip(1), (a, b) => a.DistanceTo(b)).Sum(), 0.3);
        Assert.Contains(track, point => point.X > 1);
    }

    private static Point[] Track(SimulatedAgent agent) =>
        [.. new PacketSimulator(Scenario.Paper with { Agents = [agent] }).Truth(rateHz: 1).Select(truth => truth.Position)];
}
