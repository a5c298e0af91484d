namespace PulseFix.Clocks;

/// <summary>
/// Divides a site into compact parts of a bounded number of anchors, as a k-d tree does. It only bounds the size of the work: anchors that
/// the map has wrong, or that a wall parts from the rest of their district, are served as well as any.
/// </summary>
internal sealed class Districts
{
    private readonly int[] districts, slots;
    private int count;

    public Districts(Site site, int mostAnchors)
    {
        districts = new int[site.Anchors.Count];
        slots = new int[site.Anchors.Count];
        Divide([.. Enumerable.Range(0, site.Anchors.Count)]);

        void Divide(int[] anchors)
        {
            if (anchors.Length <= mostAnchors)
            {
                Add(anchors);
                return;
            }

            double[] places = AlongLongestSide(site, anchors);
            Array.Sort(places, anchors);
            int cut = BestCut(places);
            Divide(anchors[..cut]);
            Divide(anchors[cut..]);
        }
    }

    public int Of(int anchor) => districts[anchor];

    /// <summary>An anchor's place among those of its district.</summary>
    public int Slot(int anchor) => slots[anchor];

    private static double[] AlongLongestSide(Site site, int[] anchors)
    {
        Point[] points = Array.ConvertAll(anchors, anchor => site.Anchors[anchor].Position);
        var (low, high) = Space.Around(points.AsSpan());
        var sides = high - low;
        Point axis = sides.Z > Math.Max(sides.X, sides.Y) ? new(0, 0, 1) : sides.Y > sides.X ? new(0, 1, 0) : new(1, 0, 0);
        return Array.ConvertAll(points, point => point.Dot(axis));
    }

    /// <summary>A wide gap near the middle, which keeps halls and the rows of a grid whole.</summary>
    private static int BestCut(double[] sorted)
    {
        int best = sorted.Length / 2;
        for (int cut = sorted.Length / 4; cut <= sorted.Length * 3 / 4; cut++)
        {
            best = Worth(cut) > Worth(best) ? cut : best;
        }

        return best;

        double Worth(int cut) => (sorted[cut] - sorted[cut - 1]) * Math.Min(cut, sorted.Length - cut);
    }

    private void Add(int[] anchors)
    {
        for (int slot = 0; slot < anchors.Length; slot++)
        {
            districts[anchors[slot]] = count;
            slots[anchors[slot]] = slot;
        }

        count++;
    }
}
