using System.Runtime.InteropServices;

namespace PulseFix.Clocks;

/// <summary>
/// Ranks the parts of a site by how much of what one agent hears they serve. Votes are counted over whole rounds, whatever their rate and
/// order, and a part must be clearly better to pass another, so the ranking changes only as the agent moves on.
/// </summary>
internal sealed class Preference
{
    /// <summary>More than lost packets make two equal parts differ by.</summary>
    private const double PassingFactor = 1.2;

    /// <summary>A count ends when an anchor that has voted this often comes round again.</summary>
    private const int RoundsForCount = 2;

    /// <summary>A part with less than this score has had no vote for several counts, and is forgotten.</summary>
    private const double LeastScore = 0.05;

    /// <summary>Bounds a count where an agent hears very many anchors.</summary>
    private const int MostVoters = 128;

    private readonly List<(int Part, double Score)> ranking = [];
    private readonly List<int> voters = [];

    /// <summary>The part that is preferred; -1 before the first vote.</summary>
    public int First => ranking.Count > 0 ? ranking[0].Part : -1;

    /// <summary>Opens the votes that a row of this anchor casts.</summary>
    public void Hear(int anchor)
    {
        if (voters.Count == MostVoters || CollectionsMarshal.AsSpan(voters).Count(anchor) == RoundsForCount)
        {
            voters.Clear();
            Rank();
        }

        voters.Add(anchor);
    }

    /// <summary>Adds to a part's score, and returns its rank, from 0. A new part ranks last.</summary>
    public int Vote(int part, double weight)
    {
        var all = CollectionsMarshal.AsSpan(ranking);
        for (int rank = 0; rank < all.Length; rank++)
        {
            if (all[rank].Part == part)
            {
                all[rank].Score += weight;
                return rank;
            }
        }

        ranking.Add((part, weight));
        return all.Length;
    }

    private void Rank()
    {
        ranking.RemoveAll(static entry => entry.Score < LeastScore);
        var all = CollectionsMarshal.AsSpan(ranking);
        for (int rank = 0; rank < all.Length; rank++)
        {
            int best = rank;
            for (int later = rank + 1; later < all.Length; later++)
            {
                best = all[later].Score > Math.Max(all[best].Score, PassingFactor * all[rank].Score) ? later : best;
            }

            (all[rank], all[best]) = (all[best], all[rank]);
            all[rank].Score /= 2;
        }
    }
}
