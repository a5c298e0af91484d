namespace PulseFix.Receiver;

/// <summary>Gathers the frames that overlap in time, one from each anchor, and hands on each such round once it can grow no more.</summary>
internal sealed class RoundCollector(int anchorCount, double frameSeconds, Action<IReadOnlyList<Frame>> onRound)
{
    /// <summary>The rounds that are still open, oldest first.</summary>
    private readonly List<List<Frame>> rounds = [];

    public void Add(Frame frame)
    {
        var round = rounds.Find(round => Math.Abs(round[0].ArrivalSeconds - frame.ArrivalSeconds) < frameSeconds / 2
            && !round.Exists(other => other.Anchor == frame.Anchor));
        if (round is null)
        {
            rounds.Insert(rounds.FindLastIndex(other => other[0].ArrivalSeconds <= frame.ArrivalSeconds) + 1, round = []);
        }

        round.Add(frame);
        while (rounds is [var oldest, ..] && oldest.Count == anchorCount)
        {
            CloseOldest();
        }
    }

    /// <summary>Says that every frame which ended before this time has been added.</summary>
    public void CloseBefore(double seconds)
    {
        while (rounds is [var oldest, ..] && oldest[0].ArrivalSeconds + (1.5 * frameSeconds) < seconds)
        {
            CloseOldest();
        }
    }

    private void CloseOldest()
    {
        var round = rounds[0];
        rounds.RemoveAt(0);
        onRound([.. round.OrderBy(frame => frame.ArrivalSeconds)]);
    }
}
