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

    /// <summary>Whether <see cref="Messages"/> has to leave some out.</summary>
    public static bool AreMany(IEnumerable<Notice> notices) => notices.CountBy(notice => notice.Code).Any(kind => kind.Value > MostOfAKind);

    /// <summary>A few messages stay in their order. Many go by kind, the rarest first, and one line ends each long kind.</summary>
    public static IEnumerable<string> Messages(IReadOnlyList<Notice> notices) => AreMany(notices)
        ? notices.GroupBy(notice => notice.Code)
            .OrderBy(kind => kind.Sum(notice => notice.Anchors.Count))
            .SelectMany(kind => Shortened([.. kind]))
        : notices.Select(notice => notice.Message);

    /// <summary>One line for some notices of one kind.</summary>
    public static string Rest(IReadOnlyList<Notice> notices)
    {
        string[] anchors = [.. notices.SelectMany(notice => notice.Anchors).Distinct()];
        string about = anchors is [] ? "" : $", about {Ids(anchors)}";
        return notices is [var only] ? only.Message : $"and {Count(notices.Count)} more of the kind {notices[0].Code}{about}";
    }

    /// <summary>
    /// The kinds of notice that name each anchor. Anchors come in the order in which a reader should see them: those with the rarest kind
    /// first, since one blocked anchor matters more than each of 500 that were out of reach.
    /// </summary>
    public static OrderedDictionary<string, string[]> Troubles(IEnumerable<Notice> notices) => new(
        notices.SelectMany(notice => notice.Anchors, (notice, anchor) => (notice.Code, Anchor: anchor))
            .Distinct()
            .GroupBy(trouble => trouble.Code)
            .OrderBy(kind => kind.Count())
            .SelectMany(kind => kind)
            .GroupBy(trouble => trouble.Anchor, trouble => trouble.Code)
            .Select(codes => KeyValuePair.Create(codes.Key, codes.ToArray())));

    /// <summary>The troubled items in the order of their troubles, and then the others in their own.</summary>
    public static IOrderedEnumerable<T> TroubledFirst<T>(
        this IEnumerable<T> items, Func<T, string> id, OrderedDictionary<string, string[]> troubles) =>
        items.OrderBy(item => troubles.IndexOf(id(item)) is >= 0 and var place ? place : troubles.Count);

    private static IEnumerable<string> Shortened(Notice[] kind) => kind.Length > MostOfAKind
        ? [.. kind[..Examples].Select(notice => notice.Message), Rest(kind[Examples..])]
        : kind.Select(notice => notice.Message);
}
