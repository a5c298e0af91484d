using PulseFix.Simulation;
using PulseFix.Waveform;

namespace PulseFix.Tests.Waveform;

public sealed class HopCodesTests
{
    [Theory]
    [InlineData(0, 1)]
    [InlineData(2, 7)]
    [InlineData(5, 1022)]
    [InlineData(3, 1023)]
    public void Two_gold_sequences_correlate_to_three_values_within_the_bound(int first, int second)
    {
        var values = Enumerable.Range(0, HopCodes.Period).Select(Correlation(first, second));

        // Gold's t(n) = 2^((n + 2)/2) + 1 for an even degree n.
        Assert.Equal([-65, -1, 63], values.Distinct().Order());
    }

    [Fact]
    public void A_gold_sequence_keeps_the_bound_against_its_own_shifts() =>
        Assert.All(Enumerable.Range(1, HopCodes.Period - 1).Select(Correlation(4, 4)), value => Assert.InRange(value, -65, 63));

    [Fact]
    public void The_largest_site_gives_every_anchor_its_own_sequence()
    {
        var sequences = Enumerable.Range(0, Site.MaxAnchors).Select(member => Convert.ToHexString(HopCodes.GoldSequence(member)));
        Assert.Equal(Site.MaxAnchors, sequences.Distinct().Count());
    }

    [Fact]
    public void Two_anchors_meet_in_a_chip_about_as_rarely_as_chance_has_it_at_every_shift()
    {
        int[] a = HopCodes.For(Scenario.Paper.Site, 0), b = HopCodes.For(Scenario.Paper.Site, 1);
        var hits = Enumerable.Range(0, a.Length).Select(shift => a.Where((chip, i) => chip == b[(i + shift) % b.Length]).Count());

        // Chance gives 1023/32 hits. Gold's bound on each of the 31 sums of a chip's bits allows 31 × 65/32 more.
        Assert.All(hits, count => Assert.InRange(count, 0, 95));
        Assert.Equal(32, hits.Average(), 1.0);
    }

    [Fact]
    public void The_first_eight_anchors_never_share_a_chip_in_the_first_symbol()
    {
        var site = new Site(Enumerable.Range(0, 8).Select(i => new Anchor($"A{i}", new(i, 0, 0))));
        int[][] codes = [.. Enumerable.Range(0, 8).Select(anchor => HopCodes.For(site, anchor))];
        Assert.All([0, 1, 2], pulse => Assert.Distinct(codes.Select(code => code[pulse])));

        // As a separate script made them from the documented registers. Recorded captures rely on these never changing.
        Assert.Equal([30, 30, 0, 29, 4, 26], codes[0][..6]);
        Assert.Equal([29, 24, 8, 5, 7, 18], codes[1][..6]);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    [InlineData(32)]
    public void A_code_uses_every_chip_and_no_other(int positions)
    {
        var site = new Site(Scenario.Paper.Site.Anchors, waveform: new() { HopPositions = positions });
        Assert.Equal(Enumerable.Range(0, positions), HopCodes.For(site, 2).Distinct().Order());
    }

    [Fact]
    public void A_code_in_the_site_is_used_and_repeated()
    {
        var site = new Site([new("A", default) { HopCode = [17, 5, 8] }]);
        Assert.Equal((4 * 160) + (5 * 2) + 45, new FrameLayout(site).PulseTimeNs(HopCodes.For(site, 0), pulse: 4, bit: true));
    }

    private static Func<int, int> Correlation(int first, int second)
    {
        byte[] a = HopCodes.GoldSequence(first), b = HopCodes.GoldSequence(second);
        return shift => a.Select((bit, i) => bit == b[(i + shift) % b.Length] ? 1 : -1).Sum();
    }
}
