using System.Diagnostics;
using PulseFix.Live.Feeds;
using PulseFix.Simulation;

namespace PulseFix.Live.Tests.Feeds;

public sealed class ReplayTests
{
    [Fact]
    public async Task A_log_takes_at_least_its_own_time_and_its_last_picture_stays()
    {
        using var folder = new ScratchFolder();
        string log = folder.Write("log.csv", (Hall.Still with { DurationSeconds = 1.5 }).Rows().Csv());
        var clock = Stopwatch.StartNew();
        await using var served = await Served.StartAsync("--site", Hall.WriteSite(folder), "--input", log);

        await served.UntilFeedIsAsync("ended");

        Assert.True(clock.Elapsed.TotalSeconds > 1.4);
        Assert.True((await served.GetAsync("/api/fixes"))[0].IsAt(Hall.RoverAt));
    }

    [Fact]
    public void Without_host_times_the_counters_keep_time_through_their_wraps()
    {
        var scenario = Hall.Still with { DurationSeconds = 40, Packets = new() { HostTime = false } };
        var clock = new ReplayClock(Hall.Site.Radio);

        foreach (var (seconds, row) in new PacketSimulator(scenario).TimedReceptions())
        {
            Assert.Equal(seconds, clock.SecondsAt(row), tolerance: 0.02);
        }
    }

    [Theory]
    [InlineData(0.3, new[] { 100, 100.1, 9999, 100.2, -5, 100.3 })]
    [InlineData(5.2, new[] { 100, 105, 105.1, 105.2 })]
    [InlineData(10.1, new[] { 100, 9000, 9000.1, 9000.2, 9000.3 })]
    [InlineData(0.6, new[] { 100, 100.5, 0, 0.1, 0.2, 0.3 })]
    public void Wild_times_are_passed_over_and_long_gaps_are_shortened(double expected, double[] times)
    {
        var clock = new ReplayClock(Hall.Site.Radio);

        Assert.Equal(expected, times.Select(seconds => clock.SecondsAt(seconds)).ToArray()[^1], tolerance: 1e-9);
    }

    [Fact]
    public void Hosts_whose_clocks_differ_do_not_change_the_pace()
    {
        var clock = new ReplayClock(Hall.Site.Radio);

        Assert.All(Hall.Still.Rows(), row => Assert.Equal(
            row.TimeSeconds!.Value,
            clock.SecondsAt(row with { TimeSeconds = row.TimeSeconds + (row.RxId is "A2" or "A3" or "A4" ? 3600 : 0) }),
            tolerance: 0.02));
    }
}
