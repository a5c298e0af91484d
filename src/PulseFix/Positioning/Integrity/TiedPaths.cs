using System.Numerics.Tensors;
using PulseFix.Positioning.Tracking;

namespace PulseFix.Positioning.Integrity;

/// <summary>Puts what a filter knows of its pairs in terms of its paths.</summary>
internal static class TiedPaths
{
    /// <summary>Each sweep halves what is left in a ring of eight anchors.</summary>
    private const int Sweeps = 8;

    /// <summary>The spread of the shares on calibrated kit. Tuned on the clear flights.</summary>
    private const double OrdinaryMetres = 0.06;

    /// <summary>The travel after which those count for a third: once across a room. Tuned on the same.</summary>
    private const double LearningMetres = 10;

    /// <summary>
    /// Gives the paths that pairs tie together one group. Each group has an unknown offset of its own. Paths that come in different groups,
    /// for resting on different time bases, stay apart.
    /// </summary>
    public static void Group(Span<PathMisfit> paths, ReadOnlySpan<Tie> ties, bool isAllTied)
    {
        Span<int> groups = stackalloc int[paths.Length];
        for (int i = 0; i < groups.Length; i++)
        {
            groups[i] = isAllTied ? 0 : i;
            while (paths[groups[i]].Group != paths[i].Group)
            {
                groups[i]++;
            }
        }

        foreach (var tie in ties)
        {
            groups.Replace(groups[tie.From], groups[tie.To]);
        }

        for (int i = 0; i < groups.Length; i++)
        {
            paths[i] = paths[i] with { Group = groups[i] };
        }
    }

    /// <summary>
    /// The pairs' states absorb lasting errors of the anchors too. This adds to each path its share, by least squares (Gauss-Seidel).
    /// </summary>
    public static void AddAbsorbed(Span<PathMisfit> paths, ReadOnlySpan<Tie> ties, double travelledMetres)
    {
        Span<double> shares = stackalloc double[paths.Length];
        for (int step = 0; step < Sweeps * paths.Length && !ties.IsEmpty; step++)
        {
            int path = step % paths.Length, count = 0;
            double sum = 0;
            foreach (var (from, to, bias) in ties)
            {
                if (from == path || to == path)
                {
                    sum += to == path ? shares[from] + bias : shares[to] - bias;
                    count++;
                }
            }

            shares[path] = count > 0 ? sum / count : 0;
        }

        // Travel tells ordinary biases from position, and leaves only what stands out from them.
        double mean = TensorPrimitives.Sum<double>(shares) / shares.Length;
        double variance = (TensorPrimitives.SumOfSquares<double>(shares) / shares.Length) - (mean * mean);
        double kept = variance > OrdinaryMetres * OrdinaryMetres ? 1 - Math.Pow(OrdinaryMetres * OrdinaryMetres / variance, 2) : 0;
        kept = Math.Max(kept, Math.Exp(-Math.Pow(travelledMetres / LearningMetres, 2)));
        for (int i = 0; i < shares.Length; i++)
        {
            paths[i] = paths[i] with { Metres = paths[i].Metres + (kept * shares[i]) };
        }
    }
}
