using PulseFix.Live.State;

namespace PulseFix.Live.Tests.State;

public sealed class AreaClaimsTests
{
    private readonly AreaClaims west = new(new(new(0, 0, 0), new(50, 20, 4))), east = new(new(new(50, 0, 0), new(100, 20, 4)));

    [Fact]
    public void Servers_that_disagree_by_a_few_decimetres_leave_no_gap_at_their_border()
    {
        foreach (double x in Enumerable.Range(450, 100).Select(step => step / 10.0))
        {
            bool inWest = west.Take(At(x + 0.3)), inEast = east.Take(At(x - 0.3));

            Assert.True(inWest || inEast);
            Assert.True(inWest != inEast || Math.Abs(x - 50) < 1);
        }
    }

    [Fact]
    public void A_lost_agent_is_withdrawn_for_two_seconds_by_the_server_that_had_it_and_by_no_other()
    {
        west.Take(At(10));
        east.Take(At(10));
        Fix[] lost = [.. Enumerable.Range(1, 60).Select(second => Fix.None(second, "cart", 0))];

        Assert.Equal(lost[..2], lost.Where(fix => west.Take(fix)));
        Assert.DoesNotContain(lost, fix => east.Take(fix));
        Assert.False(west.Holds("cart"));
    }

    [Fact]
    public void A_vague_fix_claims_no_agent_but_keeps_one()
    {
        var vague = At(10) with { Radius95Metres = 40, Status = FixStatus.Ambiguous };

        Assert.Equal([false, true, true], new[] { vague, At(10), vague }.Select(fix => west.Take(fix)));
    }

    [Fact]
    public void An_agent_on_another_floor_is_not_claimed() => Assert.False(west.Take(At(10) with { Position = new(10, 5, 5) }));

    private static Fix At(double x) => new(0, "cart", new(x, 5, 1), 0.1, 1, 8, FixStatus.Ok);
}
