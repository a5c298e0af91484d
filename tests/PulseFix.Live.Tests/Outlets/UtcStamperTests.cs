using PulseFix.Live.Outlets;

namespace PulseFix.Live.Tests.Outlets;

public sealed class UtcStamperTests
{
    [Theory]
    [InlineData(new[] { 5, 5.1, 5.2 }, new[] { 1000, 1000.17, 1000.18 }, new[] { 1000, 1000.1, 1000.2 })]
    [InlineData(new[] { 5, 5.1, 90 }, new[] { 1000, 1000.1, 1000.2 }, new[] { 1000, 1000.1, 1000.2 })]
    [InlineData(new[] { 5, 5.8, 5.1 }, new[] { 1000, 1000.8, 1000.9 }, new[] { 1000, 1000.8, 1000.81 })]
    [InlineData(new[] { 5, 5.1, 5.2 }, new[] { 1000, 400, 400.1 }, new[] { 1000, 400, 400.1 })]
    public void Times_keep_their_steps_and_stay_near_the_hosts_clock(double[] feed, double[] host, double[] expected)
    {
        var stamper = new UtcStamper();

        var stamped = feed.Zip(host, (seconds, now) => Math.Round(stamper.Stamp(Fix.None(seconds, "rover", 0), now).TimeSeconds, 6));

        Assert.Equal(expected, stamped.ToArray());
    }
}
