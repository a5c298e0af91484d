using System.Numerics;
using PulseFix.Estimation;

namespace PulseFix.Positioning.Phase;

/// <summary>The senders, bases and carriers whose phases one agent uses, and the links that they make. Each has a slot.</summary>
internal sealed class PhaseNetwork
{
    /// <summary>Eight senders leave four to spare in 3-D, and the cost of a row grows with the square of their number.</summary>
    private const int MostSenders = 8;

    /// <summary>Two bases let every anchor's packets be used. The third tests the survey, and stands in for one that is lost.</summary>
    public const int MostBases = 3;

    public const int MostCarriers = 2;

    private const int LinksOfSender = MostBases * MostCarriers;

    /// <summary>Nearer than this, two frequencies are one channel as different radios write it.</summary>
    private const double SameCarrierHz = 1e6;

    private readonly (double Hz, double HeardAt)[] carriers = [.. Enumerable.Repeat((0.0, double.NegativeInfinity), MostCarriers)];

    /// <summary>Appends its states to those of a filter.</summary>
    public PhaseNetwork(Site site, KalmanState state)
    {
        int next = state.Size + (MostBases * BaseStation.States);
        Senders = new(site, Math.Min(site.Anchors.Count, MostSenders), DropSender);
        Bases = new(site, MostBases, DropBase);
        Stations = [.. Enumerable.Range(0, MostBases).Select(slot => new BaseStation(state.Size + (slot * BaseStation.States)))];
        Links =
        [
            .. from sender in Enumerable.Range(0, Senders.Count)
               from station in Enumerable.Range(0, MostBases)
               from carrier in Enumerable.Range(0, MostCarriers)
               select new PhaseLink(next++, sender, station, carrier),
        ];
        state.Grow(next);
    }

    public NearbyAnchors Senders { get; }

    public NearbyAnchors Bases { get; }

    /// <summary>What is kept for the base in each slot.</summary>
    public BaseStation[] Stations { get; }

    /// <summary>All of them, started or not.</summary>
    public PhaseLink[] Links { get; }

    public ReadOnlySpan<PhaseLink> LinksOf(int sender) => Links.AsSpan(sender * LinksOfSender, LinksOfSender);

    public PhaseLink Link(int sender, int station, int carrier) => LinksOf(sender)[(station * MostCarriers) + carrier];

    /// <summary>The slot of a carrier, which may be a new one; -1 if others fill them all.</summary>
    public int AdmitCarrier(double hz, double seconds)
    {
        int idlest = 0;
        for (int slot = 0; slot < carriers.Length; slot++)
        {
            if (Math.Abs(carriers[slot].Hz - hz) < SameCarrierHz)
            {
                carriers[slot].HeardAt = seconds;
                return slot;
            }

            idlest = carriers[slot].HeardAt < carriers[idlest].HeardAt ? slot : idlest;
        }

        return seconds - carriers[idlest].HeardAt > NearbyAnchors.IdleSeconds ? Replace(idlest, hz, seconds) : -1;
    }

    /// <summary>How many carriers are in use.</summary>
    public int CountCarriers(double seconds) => carriers.Count(carrier => seconds - carrier.HeardAt < NearbyAnchors.IdleSeconds);

    /// <summary>On how many carriers the links of so many senders are locked.</summary>
    public int CountLockedCarriers(int sendersNeeded, double seconds)
    {
        Span<uint> senders = stackalloc uint[MostCarriers];
        foreach (var link in Links)
        {
            senders[link.Carrier] |= link.IsLockedAt(seconds) ? 1u << link.Sender : 0;
        }

        int locked = 0;
        foreach (uint ofCarrier in senders)
        {
            locked += BitOperations.PopCount(ofCarrier) >= sendersNeeded ? 1 : 0;
        }

        return locked;
    }

    public void DropSender(int slot)
    {
        foreach (var link in LinksOf(slot))
        {
            link.Drop();
        }
    }

    public void Drop(Predicate<PhaseLink> isDropped) => Array.ForEach(Array.FindAll(Links, isDropped), link => link.Drop());

    private void DropBase(int slot)
    {
        Stations[slot].Forget();
        Drop(link => link.Base == slot);
    }

    private int Replace(int carrier, double hz, double seconds)
    {
        carriers[carrier] = (hz, seconds);
        Drop(link => link.Carrier == carrier);
        return carrier;
    }
}
