using CsCheck;
using PulseFix.Clocks;

namespace PulseFix.Tests.Clocks;

public class RecentRangesTests
{
    [Fact]
    public void The_ranks_are_those_of_sorting_the_latest_ranges() => Gen.Int[-20, 20].Array[1, 100].ForAll(values =>
    {
        var recent = default(RecentRanges);

        Array.ForEach(values, value => recent.Add(value));

        Assert.Equal(values.TakeLast(RecentRanges.Kept).Order(), Enumerable.Range(0, recent.Count).Select(rank => (int)recent[rank]));
    });
}
