namespace PulseFix;

/// <summary>Raises notices, and keeps their number down: one that recurs must wait twice as long each time.</summary>
internal sealed class NoticeBoard(Site site, Action<Notice> raise)
{
    private const double FirstPauseSeconds = 5;
    private const int MostTopics = 4096;

    /// <summary>A message names this many anchors. <see cref="Notice.Anchors"/> has them all.</summary>
    private const int MostNamed = 16;

    private readonly Dictionary<(string Code, (int, int) Subject), (double Until, double Pause)> topics = [];

    /// <summary>The time on the log's clock that fixes call zero.</summary>
    public double OriginSeconds { get; set; }

    public FaultLog Faults { get; } = new();

    /// <summary>The record of the fault that notices of this kind about these anchors tell of.</summary>
    public FaultRecord RecordOf(string code, params int[] anchors) => Faults.Of(code, Subject(anchors));

    /// <summary>Raises a notice of something that may happen again.</summary>
    public void Event(string code, double logSeconds, FormattableString message, params int[] anchors)
    {
        var record = RecordOf(code, anchors);
        record.Add(logSeconds, logSeconds);
        Post(code, logSeconds, message, anchors, record);
    }

    /// <summary>Raises a notice of something that holds for the whole log, unless that has been done. The latest words sum it up.</summary>
    public void Finding(string code, FormattableString message, params int[] anchors) =>
        Post(code, null, message, anchors, SumUp(code, message, anchors));

    /// <summary>Gives a fault the words with which it is listed at the end of the run, and raises no notice.</summary>
    public FaultRecord SumUp(string code, FormattableString message, params int[] anchors)
    {
        var record = RecordOf(code, anchors);
        record.Summary = Make(code, null, message, anchors);
        record.IsSuperseded = false;
        return record;
    }

    /// <summary>Raises a notice whose caller keeps their number down.</summary>
    public void Raise(string code, FormattableString message) => raise(Make(code, null, message, []));

    /// <summary>The same, with the fault that it tells of, its time and the anchors that it is about.</summary>
    public void Raise(FaultRecord fault, string code, double logSeconds, FormattableString message, params int[] anchors) =>
        Raise(Make(code, logSeconds, message, anchors), fault);

    public string Name(params int[] anchors)
    {
        string[] ids = [.. anchors.Take(MostNamed).Select(anchor => $"'{site.Anchors[anchor].Id}'")];
        ids = anchors.Length > MostNamed ? [.. ids, $"{anchors.Length - MostNamed} more"] : ids;
        return ids.Length == 1 ? $"anchor {ids[0]}" : $"anchors {string.Join(", ", ids[..^1])} and {ids[^1]}";
    }

    private static (int First, int Second) Subject(int[] anchors) =>
        (anchors.Length > 0 ? anchors[0] : -1, anchors.Length == 2 ? anchors[1] : -1);

    private Notice Make(string code, double? logSeconds, FormattableString message, int[] anchors) =>
        new(code, FormattableString.Invariant(message))
        {
            Anchors = [.. anchors.Select(anchor => site.Anchors[anchor].Id)],
            TimeSeconds = logSeconds - OriginSeconds,
        };

    private void Post(string code, double? logSeconds, FormattableString message, int[] anchors, FaultRecord fault)
    {
        var key = (code, Subject(anchors));
        if (topics.TryGetValue(key, out var topic) ? !(logSeconds >= topic.Until) : topics.Count == MostTopics)
        {
            return;
        }

        double pause = Math.Max(FirstPauseSeconds, 2 * topic.Pause);
        topics[key] = (logSeconds + pause ?? double.PositiveInfinity, pause);
        Raise(Make(code, logSeconds, message, anchors), fault);
    }

    private void Raise(Notice notice, FaultRecord fault)
    {
        Faults.File(notice, fault);
        raise(notice);
    }
}
