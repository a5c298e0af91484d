namespace PulseFix;

/// <summary>Raises notices, and keeps their number down: one that recurs must wait twice as long each time.</summary>
internal sealed class NoticeBoard(Site site, Action<Notice> raise)
{
    private const double FirstPauseSeconds = 5;
    private const int MostTopics = 4096;

    /// <summary>A message names this many anchors. <see cref="Notice.Anchors"/> has them all.</summary>
    private const int MostNamed = 16;

    private readonly Dictionary<(string Code, int First, int Second), (double Until, double Pause)> topics = [];

    /// <summary>The time on the log's clock that fixes call zero.</summary>
    public double OriginSeconds { get; set; }

    /// <summary>Raises a notice of something that may happen again.</summary>
    public void Event(string code, double logSeconds, FormattableString message, params int[] anchors) =>
        Post(code, logSeconds, message, anchors);

    /// <summary>Raises a notice of something that holds for the whole log, unless that has been done.</summary>
    public void Finding(string code, FormattableString message, params int[] anchors) => Post(code, null, message, anchors);

    /// <summary>Raises a notice whose caller keeps their number down.</summary>
    public void Raise(string code, FormattableString message) => raise(new(code, FormattableString.Invariant(message)));

    /// <summary>The same, with its time and the anchors that it is about.</summary>
    public void Raise(string code, double logSeconds, FormattableString message, params string[] anchors) =>
        raise(new(code, FormattableString.Invariant(message)) { Anchors = anchors, TimeSeconds = logSeconds - OriginSeconds });

    public string Name(params int[] anchors)
    {
        string[] ids = [.. anchors.Take(MostNamed).Select(anchor => $"'{site.Anchors[anchor].Id}'")];
        ids = anchors.Length > MostNamed ? [.. ids, $"{anchors.Length - MostNamed} more"] : ids;
        return ids.Length == 1 ? $"anchor {ids[0]}" : $"anchors {string.Join(", ", ids[..^1])} and {ids[^1]}";
    }

    private void Post(string code, double? logSeconds, FormattableString message, int[] anchors)
    {
        var key = (code, anchors.Length > 0 ? anchors[0] : -1, anchors.Length == 2 ? anchors[1] : -1);
        if (topics.TryGetValue(key, out var topic) ? !(logSeconds >= topic.Until) : topics.Count == MostTopics)
        {
            return;
        }

        double pause = Math.Max(FirstPauseSeconds, 2 * topic.Pause);
        topics[key] = (logSeconds + pause ?? double.PositiveInfinity, pause);
        raise(new(code, FormattableString.Invariant(message))
        {
            Anchors = [.. anchors.Select(anchor => site.Anchors[anchor].Id)],
            TimeSeconds = logSeconds - OriginSeconds,
        });
    }
}
