using System.Runtime.CompilerServices;

namespace PulseFix.Clocks;

/// <summary>
/// A link's latest ranges, in their order and sorted, so that their quartiles cost no sort. A float resolves 0.1 mm at 1 km.
/// </summary>
internal struct RecentRanges
{
    public const int Kept = 32;

    private Window inOrder, sorted;

    /// <summary>How many there have ever been.</summary>
    public long Total { readonly get; private set; }

    public readonly int Count => (int)Math.Min(Total, Kept);

    /// <summary>The range with so many shorter ones.</summary>
    public readonly double this[int rank] => sorted[rank];

    public void Add(double metres)
    {
        Span<float> ranks = ((Span<float>)sorted)[..Math.Min(Count + 1, Kept)];
        ref float oldest = ref inOrder[(int)(Total % Kept)];
        int gap = Total < Kept ? Count : ranks.IndexOf(oldest);
        float added = oldest = (float)metres;
        for (; gap > 0 && ranks[gap - 1] > added; gap--)
        {
            ranks[gap] = ranks[gap - 1];
        }

        for (; gap + 1 < ranks.Length && ranks[gap + 1] < added; gap++)
        {
            ranks[gap] = ranks[gap + 1];
        }

        ranks[gap] = added;
        Total++;
    }

    [InlineArray(Kept)]
    private struct Window
    {
        private float first;
    }
}
