namespace PulseFix.Positioning.Phase;

/// <summary>A few slots for anchors near an agent, so that the cost of its packets does not depend on the size of the site.</summary>
/// <param name="site">The site.</param>
/// <param name="count">How many slots there are.</param>
/// <param name="assigned">Told of each slot that goes to another anchor.</param>
internal sealed class NearbyAnchors(Site site, int count, Action<int> assigned)
{
    /// <summary>A slot that has been of no use for this long is given to another anchor.</summary>
    public const double IdleSeconds = 1;

    /// <summary>An anchor takes the slot of one that is this much farther away. The margin keeps the two from taking turns.</summary>
    private const double NearerShare = 0.6;

    private readonly int[] anchors = [.. Enumerable.Repeat(-1, count)];
    private readonly double[] usedAt = [.. Enumerable.Repeat(double.NegativeInfinity, count)];

    public int Count => anchors.Length;

    /// <summary>The anchor in a slot, as its index in the site; -1 if there is none.</summary>
    public int this[int slot] => anchors[slot];

    public Point PositionOf(int slot) => site.Anchors[anchors[slot]].Position;

    /// <summary>Notes that a slot's anchor has been of use.</summary>
    public void Keep(int slot, double seconds) => usedAt[slot] = seconds;

    /// <summary>The slot of an anchor, which may be a new one; -1 if useful anchors that are about as near fill them all.</summary>
    public int Admit(int anchor, Point agent, double seconds)
    {
        int slot = Array.IndexOf(anchors, anchor);
        if (slot < 0 && (slot = SlotToGiveUp(site.Anchors[anchor].Position.DistanceTo(agent) / NearerShare, agent, seconds)) >= 0)
        {
            anchors[slot] = anchor;
            Keep(slot, seconds);
            assigned(slot);
        }

        return slot;
    }

    /// <summary>
    /// The slot that has been idle longest, or else that of the farthest anchor beyond a distance; -1 if there is neither.
    /// </summary>
    private int SlotToGiveUp(double beyondMetres, Point agent, double seconds)
    {
        int idlest = Array.IndexOf(usedAt, usedAt.Min()), farthest = -1;
        if (seconds - usedAt[idlest] > IdleSeconds)
        {
            return idlest;
        }

        for (int slot = 0; slot < anchors.Length; slot++)
        {
            double metres = PositionOf(slot).DistanceTo(agent);
            farthest = metres > beyondMetres ? slot : farthest;
            beyondMetres = Math.Max(beyondMetres, metres);
        }

        return farthest;
    }
}
