using System.Numerics;

namespace PulseFix.Clocks;

/// <summary>
/// Watches whether the members of a neighbourhood still hear one another, directly or through others. Parts that do not would drift apart
/// unchecked, and the mean of both would be known to neither. Members are named by their slots, and sets of them by one bit for each.
/// </summary>
internal sealed class Cohesion
{
    /// <summary>
    /// A watch ends when one pair has been compared this often. A link that loses half its packets misses 1 watch in 65,000.
    /// </summary>
    private const int ComparisonsForWatch = 16;

    /// <summary>And it lasts this long at least, in which crystals part by about 0.2 m.</summary>
    private const double LeastWatchSeconds = 0.6;

    private readonly int[] partners = new int[Neighbourhood.MostMembers];
    private readonly int[] comparisons = new int[Neighbourhood.MostMembers * Neighbourhood.MostMembers];
    private double? watchedSince;

    /// <summary>
    /// Notes that two members were compared. At the end of a watch, it gives the part of theirs if others are cut off; else 0.
    /// </summary>
    public int Note(int first, int second, double seconds)
    {
        partners[first] |= 1 << second;
        partners[second] |= 1 << first;
        watchedSince ??= seconds;
        int count = ++comparisons[(Math.Min(first, second) * Neighbourhood.MostMembers) + Math.Max(first, second)];
        if (count < ComparisonsForWatch || seconds - watchedSince < LeastWatchSeconds)
        {
            return 0;
        }

        int part = Reach(first), active = 0;
        Array.ForEach(partners, each => active |= each);
        Array.Clear(partners);
        Array.Clear(comparisons);
        watchedSince = seconds;
        return part == active ? 0 : part;
    }

    private int Reach(int from)
    {
        int reached = 1 << from;
        for (int visited = 0; visited != reached;)
        {
            int slot = BitOperations.TrailingZeroCount(reached & ~visited);
            visited |= 1 << slot;
            reached |= partners[slot];
        }

        return reached;
    }
}
