using static PulseFix.Reports.Pages.Quantity;

namespace PulseFix.Reports.Pages;

/// <summary>Keeps what is said of a large site short, without letting a common trouble bury a rare one.</summary>
internal static class Digest
{
    /// <summary>As many as a room has anchors, so that nothing is left out of what is said of a small site.</summary>
    private const int MostOfAKind = 8;

    /// <summary>How many of a longer kind are shown in full.</summary>
    private const int Examples = 3;

    private const int MostIds = 12;

    /// <summary>The first ids, and the number of the rest.</summary>
    public static string Ids(IReadOnlyCollection<string> ids) =>
        string.Join(", ", ids.Take(MostIds)) + (ids.Count > MostIds ? $" and {Count(ids.Count - MostIds)} more" : "");

    /// <summary>Whether <see cref="Lines"/> has to leave some out.</summary>
    public static bool AreMany(IEnumerable<TimedFinding> findings) =>
        findings.CountBy(finding => finding.Notice.Code).Any(kind => kind.Value > MostOfAKind);

    /// <summary>When each finding held and what it is, in their order. One line stands for all but the first of a long kind.</summary>
    /// <param name="findings">The findings.</param>
    /// <param name="originSeconds">The time that is shown as 0.</param>
    public static IEnumerable<(string When, string Text)> Lines(IReadOnlyList<TimedFinding> findings, double originSeconds) =>
        findings.Index()
            .GroupBy(each => each.Item.Notice.Code)
            .SelectMany(kind => kind.Count() > MostOfAKind ? [.. kind.Take(Examples).Chunk(1), [.. kind.Skip(Examples)]] : kind.Chunk(1))
            .OrderBy(line => line[0].Index)
            .Select(line => line.Select(each => each.Item).ToArray())
            .Select(line => (When(AsOne(line), originSeconds), Rest([.. line.Select(finding => finding.Notice)])));

    /// <summary>From when to when a finding held, and how often.</summary>
    public static string When(TimedFinding finding, double originSeconds)
    {
        if (finding.Span is not { } span)
        {
            return "whole log";
        }

        string from = Number(span.FromSeconds - originSeconds, 1), to = Number(span.ToSeconds - originSeconds, 1);
        string times = finding.HeldAtEnd ? $"{from} s to the end" : from == to ? $"at {from} s" : $"{from} to {to} s";
        string inAll = finding.Seconds > 0 ? $", {Number(finding.Seconds, finding.Seconds < 10 ? 1 : 0)} s in all" : "";
        return finding.Count > 1 ? $"{times} ({Count(finding.Count)} times{inAll})" : times;
    }

    /// <summary>A kind of finding about an anchor, in a word or two.</summary>
    public static string WordFor(string code) =>
        code.Replace("anchors_", "", StringComparison.Ordinal).Replace("anchor_", "", StringComparison.Ordinal).Replace('_', ' ');

    /// <summary>One line for some notices of one kind.</summary>
    public static string Rest(IReadOnlyList<Notice> notices)
    {
        string[] anchors = [.. notices.SelectMany(notice => notice.Anchors).Distinct()];
        string about = anchors is [] ? "" : $", about {Ids(anchors)}";
        return notices is [var only] ? only.Message : $"and {Count(notices.Count)} more of the kind {notices[0].Code}{about}";
    }

    /// <summary>
    /// The kinds of notice that name each anchor. Anchors come in the order of the notices, but those of a long kind last, since one
    /// blocked anchor matters more than each of 500 that were out of reach.
    /// </summary>
    public static OrderedDictionary<string, string[]> Troubles(IEnumerable<Notice> notices)
    {
        var troubles = notices.SelectMany(notice => notice.Anchors, (notice, anchor) => (notice.Code, Anchor: anchor)).Distinct().ToList();
        var counts = troubles.CountBy(trouble => trouble.Code).ToDictionary();
        return new(troubles
            .OrderBy(trouble => Math.Max(MostOfAKind, counts[trouble.Code]))
            .GroupBy(trouble => trouble.Anchor, trouble => trouble.Code)
            .Select(codes => KeyValuePair.Create(codes.Key, codes.ToArray())));
    }

    /// <summary>The troubled items in the order of their troubles, and then the others in their own.</summary>
    public static IOrderedEnumerable<T> TroubledFirst<T>(
        this IEnumerable<T> items, Func<T, string> id, OrderedDictionary<string, string[]> troubles) =>
        items.OrderBy(item => troubles.IndexOf(id(item)) is >= 0 and var place ? place : troubles.Count);

    private static TimedFinding AsOne(TimedFinding[] findings) => findings is [var only] ? only : new(findings[0].Notice)
    {
        Periods = [.. findings.SelectMany(finding => finding.Periods)],
        HeldAtEnd = findings.Any(finding => finding.HeldAtEnd),
    };
}
