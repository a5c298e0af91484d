using System.Runtime.InteropServices;

namespace PulseFix.Clocks;

/// <summary>
/// The antenna delays that the links between anchors reveal.
/// <para>
/// With Dᵢ an anchor's transmit plus receive delay, a clear link reads (Dᵢ + Dⱼ)/2 longer than the map, and a blocked one longer still.
/// The delay that a group shares is the lower quartile of its excesses. Each anchor's own is then fitted with Cauchy weights, which leave
/// blocked links out, and is drawn towards the shared one: the more firmly, the less a first fit shows the boards to differ.
/// </para>
/// </summary>
internal sealed class AntennaDelays(Site site, LinkTable table)
{
    /// <summary>How far a clear link strays from the map, through signal level and survey.</summary>
    private const double ClearSigmaMetres = 0.05;

    /// <summary>How far boards may differ, and how far ones that are alike seem to, because their links stray.</summary>
    private const double BoardSigmaMetres = 0.2;
    private const double ApparentSigmaMetres = 0.04;

    private const int FitRounds = 5;
    private const double FitSeconds = 0.5;

    private readonly double?[] stated = [.. site.Anchors.Select(anchor => anchor.AntennaDelayMetres)];
    private readonly double[] fitted = new double[site.Anchors.Count];
    private readonly bool[] ranged = new bool[site.Anchors.Count];
    private readonly (double? Metres, long FittedAt)[] sharedByLeader = new (double?, long)[site.Anchors.Count];

    // The group that is being fitted: both ends of its ranged links, and the anchors whose delays are free, each with its run of ends.
    private readonly List<End> ends = [];
    private readonly List<(int Anchor, Range Ends)> free = [];
    private readonly List<double> excesses = [];

    /// <summary>The delay that an anchor's group shares; null until one of its links has been ranged.</summary>
    public double? SharedBy(int anchor) => sharedByLeader[table.Groups.Leader(anchor)].Metres;

    public double Of(int anchor) => stated[anchor] ?? (ranged[anchor] ? fitted[anchor] : SharedBy(anchor) ?? 0);

    /// <summary>Whether one of an anchor's links had been ranged at the last fit.</summary>
    public bool IsRanged(int anchor) => ranged[anchor];

    /// <summary>Fits the group of a link that has just been crossed, at a time on the timeline.</summary>
    public void FitIfDue(Link link, long time)
    {
        ref var shared = ref sharedByLeader[table.Groups.Leader(link.First)];
        if (link.IsRanged && (shared.Metres is null || Math.Abs(time - shared.FittedAt) > FitSeconds * site.Radio.TickRateHz))
        {
            shared = (Fit(table.Groups.Of(link.First)!), time);
        }
    }

    /// <summary>Forgets what an anchor's links have shown.</summary>
    public void Forget(int anchor)
    {
        ranged[anchor] = false;
        sharedByLeader[table.Groups.Leader(anchor)] = default;
    }

    private double Fit(List<int> group)
    {
        Gather(group);
        excesses.Sort();
        double shared = excesses[excesses.Count / 4];
        group.ForEach(anchor => fitted[anchor] = stated[anchor] ?? shared);
        Relax(shared, BoardSigmaMetres * BoardSigmaMetres);
        double spread = free.Select(own => Math.Pow(fitted[own.Anchor] - shared, 2)).DefaultIfEmpty().Average();
        Relax(shared, Math.Max(spread - (ApparentSigmaMetres * ApparentSigmaMetres), ApparentSigmaMetres * ApparentSigmaMetres / 4));
        return shared;
    }

    private void Gather(List<int> group)
    {
        ends.Clear();
        free.Clear();
        excesses.Clear();
        foreach (int anchor in group)
        {
            int first = ends.Count;
            foreach (var link in table.Of(anchor))
            {
                if (link.IsRanged)
                {
                    ends.Add(new(link.Other(anchor), link.ExcessMetres, (ClearSigmaMetres * ClearSigmaMetres) + link.Variance));
                }

                if (link.IsRanged && link.First == anchor)
                {
                    excesses.Add(link.ExcessMetres);
                }
            }

            ranged[anchor] = ends.Count > first;
            if (ranged[anchor] && stated[anchor] is null)
            {
                free.Add((anchor, first..ends.Count));
            }
        }
    }

    private void Relax(double shared, double boardVariance)
    {
        for (int round = 0; round < FitRounds; round++)
        {
            foreach (var (anchor, own) in free)
            {
                double weights = 1 / boardVariance, sum = weights * shared;
                foreach (var end in CollectionsMarshal.AsSpan(ends)[own])
                {
                    double implied = (2 * end.ExcessMetres) - fitted[end.Other];
                    double miss = (implied - fitted[anchor]) / 2;
                    double weight = 1 / (4 * (end.Variance + (miss * miss)));
                    weights += weight;
                    sum += weight * implied;
                }

                fitted[anchor] = sum / weights;
            }
        }
    }

    /// <summary>A link as one of its anchors sees it.</summary>
    private readonly record struct End(int Other, double ExcessMetres, double Variance);
}
