namespace PulseFix.Receiver;

/// <summary>Passes on the first few notices of each kind and counts the rest, so that a long, bad capture does not bury its user.</summary>
internal sealed class NoticeLimiter(Action<Notice> raise)
{
    private const int MaxOfAKind = 8;

    private readonly SortedDictionary<string, long> counts = new(StringComparer.Ordinal);

    public void Add(Notice notice)
    {
        if ((counts[notice.Code] = counts.GetValueOrDefault(notice.Code) + 1) <= MaxOfAKind)
        {
            raise(notice);
        }
    }

    public void Complete()
    {
        foreach (var (code, count) in counts.Where(kind => kind.Value > MaxOfAKind))
        {
            raise(ReceiverNotices.Withheld(code, count - MaxOfAKind));
        }
    }
}
