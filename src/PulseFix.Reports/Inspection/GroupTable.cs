using PulseFix.Clocks;

namespace PulseFix.Reports.Inspection;

/// <summary>The groups of anchors that hear one another, directly or through others, at some time in a log.</summary>
internal static class GroupTable
{
    /// <summary>A row for each group, in the order of their first anchors.</summary>
    /// <param name="anchors">The anchors' ids, in the order in which they are shown.</param>
    /// <param name="links">Each sender with each of its listeners, agents included.</param>
    public static Fact[][] Rows(string[] anchors, IEnumerable<(string Sender, string Listener)> links)
    {
        var indices = anchors.Index().ToDictionary(each => each.Item, each => each.Index, StringComparer.Ordinal);
        var groups = new AnchorGroups(anchors.Length);
        foreach (var (sender, listener) in links)
        {
            if (indices.TryGetValue(sender, out int from) && indices.TryGetValue(listener, out int to))
            {
                groups.Join(from, to);
            }
        }

        return
        [
            .. groups.All.OrderBy(group => group.Min()).Select((group, index) => new Fact[]
            {
                new("group", "Group", index + 1),
                new("size", "Size", group.Count),
                new("anchors", "Anchors that hear one another", group.Order().Select(anchor => anchors[anchor]).ToArray()),
            }),
        ];
    }
}
