namespace PulseFix.Formats.Tests.Files;

public sealed class BackgroundTests
{
    [Fact]
    public void Items_come_in_order_and_no_more_are_alive_than_is_stated()
    {
        int made = 0, next = 0;
        Background.ForEach(Enumerable.Range(0, 2000).Select(_ => Interlocked.Increment(ref made) - 1), item =>
        {
            Assert.Equal(next++, item);
            Assert.InRange(Volatile.Read(ref made) - item, 1, Background.ItemsAlive);
        });
        Assert.Equal(2000, next);
    }

    [Fact]
    public void A_failure_to_make_an_item_comes_after_those_before_it()
    {
        List<int> used = [];
        var items = Enumerable.Range(0, 9).Select(i => i < 5 ? i : throw new InputException("cut off"));
        Refusal.Of(() => Background.ForEach(items, used.Add), "cut off");
        Assert.Equal([0, 1, 2, 3, 4], used);
    }

    [Fact]
    public void A_failure_to_use_an_item_stops_an_endless_sequence() =>
        Refusal.Of(() => Background.ForEach(Enumerable.InfiniteSequence(0L, 1L), _ => throw new InputException("full")), "full");
}
