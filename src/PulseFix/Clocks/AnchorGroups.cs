namespace PulseFix.Clocks;

/// <summary>The groups that anchors form by having been heard together, directly or through others. Groups join, and never part.</summary>
internal sealed class AnchorGroups(int anchors)
{
    private readonly List<int>?[] groups = new List<int>?[anchors];

    /// <summary>How often two groups have become one, a lone anchor counting as a group.</summary>
    public int Joins { get; private set; }

    /// <summary>The groups of two anchors or more.</summary>
    public IEnumerable<List<int>> All => groups.Where((group, anchor) => group?[0] == anchor)!;

    /// <summary>The anchors of an anchor's group; null while it is alone.</summary>
    public List<int>? Of(int anchor) => groups[anchor];

    /// <summary>The anchor that stands for this one's group. When two groups join, the larger keeps its own.</summary>
    public int Leader(int anchor) => groups[anchor]?[0] ?? anchor;

    public void Join(int a, int b)
    {
        if (Leader(a) == Leader(b))
        {
            return;
        }

        List<int> first = groups[a] ??= [a], second = groups[b] ??= [b];
        var (larger, smaller) = first.Count >= second.Count ? (first, second) : (second, first);
        larger.AddRange(smaller);
        smaller.ForEach(anchor => groups[anchor] = larger);
        Joins++;
    }
}
