namespace PulseFix.Positioning;

/// <summary>Keeps a fix to the few anchors that are trusted most.</summary>
internal static class BestAnchors
{
    /// <summary>An anchor in use keeps its place against one that is trusted a little more, so that noise does not swap them.</summary>
    private const double Loyalty = 0.1;

    public static void Bench(ReadOnlySpan<PathState> paths, int best, double freshSince)
    {
        Span<double> merits = stackalloc double[paths.Length];
        Span<int> order = stackalloc int[paths.Length];
        for (int i = 0; i < paths.Length; i++)
        {
            (merits[i], order[i]) = (paths[i].HeardAt < freshSince ? -1 : paths[i].Trust + (paths[i].IsBenched ? 0 : Loyalty), i);
        }

        merits.Sort(order);
        for (int rank = 0; rank < order.Length; rank++)
        {
            paths[order[rank]].IsBenched = rank < order.Length - best;
        }
    }
}
