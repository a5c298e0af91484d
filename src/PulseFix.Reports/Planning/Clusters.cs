namespace PulseFix.Reports.Planning;

/// <summary>The connected components of a graph: the groups of anchors, and the gaps in the floor.</summary>
internal static class Clusters
{
    /// <summary>The largest comes first. Neighbours that are not among the nodes are passed over.</summary>
    public static List<int[]> Of(int[] nodes, Func<int, IEnumerable<int>> neighbours)
    {
        HashSet<int> unvisited = [.. nodes];
        List<int[]> clusters = [];
        foreach (int seed in nodes.Where(unvisited.Remove))
        {
            List<int> members = [seed];
            for (int next = 0; next < members.Count; next++)
            {
                members.AddRange(neighbours(members[next]).Where(unvisited.Remove));
            }

            clusters.Add([.. members.Order()]);
        }

        return [.. clusters.OrderByDescending(cluster => cluster.Length)];
    }
}
