using System.Runtime.InteropServices;
using PulseFix.Rows;

namespace PulseFix.Clocks;

/// <summary>Turns the anchors' stamps of a tag's packet into pseudoranges, which share an unknown offset: when the packet left.</summary>
/// <remarks>
/// <code>
/// ρᵢ = c·(stamp of i − the packet's time) − bᵢ − Dᵢ/2
/// </code>
/// bᵢ is how far the anchor's clock is ahead of a neighbourhood's time, and Dᵢ is its transmit plus receive antenna delay. The clocks are
/// tied over links that hold half of each delay, so half is left in a stamp, however it divides between sending and receiving. Where one
/// anchor sends all the sync packets, the others' delays drop out, and the whole of its own is left in its stamps unless the site states
/// it.
/// </remarks>
/// <param name="site">The anchors and their radios.</param>
/// <param name="hasUnknownDelay">Tells whether an anchor sends sync packets with a delay that is neither stated nor measured.</param>
/// <param name="report">Takes the faults that are found.</param>
internal sealed class Arrivals(Site site, Func<int, bool> hasUnknownDelay, Action<RowFault> report)
{
    /// <summary>Longer than any detour indoors, and a fifth of the delay of a DW1000 that has not been calibrated.</summary>
    private const double LongestDetourMetres = 30;

    /// <summary>More packets in a row than a run of outliers spoils.</summary>
    private const int PacketsForDelay = 16;

    /// <summary>A tag keeps to its neighbourhood until another serves this much more of a packet, so that a cold start sees one.</summary>
    private const double PassingFactor = 1.2;

    private readonly PacketDating dating = new(site);
    private readonly Observation[] observations = new Observation[site.Anchors.Count];
    private readonly long[] delayedRuns = new long[site.Anchors.Count];

    /// <summary>The observations of a packet, valid until the next call. Anchors whose clocks are unknown give none.</summary>
    /// <param name="packet">A tag's packet.</param>
    /// <param name="network">The anchors' clocks; null if their stamps share one time base.</param>
    /// <param name="logSeconds">The packet's time on the log's clock.</param>
    /// <param name="tally">Is told of stamps that lie farther from the others than any radio reaches.</param>
    public Span<Observation> Of(Packet packet, ClockNetwork? network, double logSeconds, StampTally tally)
    {
        int count = 0;
        var place = network is null ? null : BestPlace(packet, network);
        foreach (var stamp in packet.Overheard)
        {
            var arrival = network is null ? OnOneClock(stamp, packet.Overheard[0]) : OnTimeOf(place, network, packet, stamp);
            if (arrival is var (metres, variance))
            {
                observations[count++] = new(stamp.Anchor, packet.Time / site.Radio.TickRateHz, logSeconds, stamp.Confidence)
                {
                    PseudorangeMetres = metres,
                    TimeBase = packet.Tag!.TimeBase,
                    Variance = variance,
                    FirstPathDbm = stamp.FirstPathDbm,
                    TotalDbm = stamp.TotalDbm,
                };
            }
        }

        return count == 0 ? [] : Plausible(observations.AsSpan(0, count), tally);
    }

    /// <summary>The neighbourhood that knows the clocks of a packet's listeners best. It may be one that has them all as guests.</summary>
    private Neighbourhood? BestPlace(Packet packet, ClockNetwork network)
    {
        Neighbourhood? best = null;
        double most = 0;
        foreach (var place in dating.PlacesOfListeners(packet, network, withHosts: true))
        {
            double worth = 0;
            foreach (ref readonly var stamp in CollectionsMarshal.AsSpan(packet.Overheard))
            {
                worth += PacketDating.Arrival(network, place, stamp)?.Worth ?? 0;
            }

            worth *= place.Id == packet.Tag!.TimeBase ? PassingFactor : 1;
            best = worth > most ? place : best;
            most = Math.Max(worth, most);
        }

        packet.Tag!.TimeBase = best?.Id ?? 0;
        return best;
    }

    private (double Metres, double Variance)? OnTimeOf(Neighbourhood? place, ClockNetwork network, Packet packet, in Stamp stamp) =>
        place is not null && PacketDating.Arrival(network, place, stamp) is { } at
            ? (((at.Ticks - packet.Time) * site.Radio.MetresPerTick) + at.Metres, at.Variance)
            : null;

    private (double Metres, double Variance)? OnOneClock(in Stamp stamp, in Stamp first)
    {
        int unused = 64 - Math.Min(stamp.Bits, first.Bits);
        long ticks = ((stamp.Raw - first.Raw) << unused) >> unused;
        return ((ticks * site.Radio.MetresPerTick) - ((site.Anchors[stamp.Anchor].AntennaDelayMetres ?? 0) / 2), 0);
    }

    /// <summary>Those that can be of the same packet as the median one, measured from it.</summary>
    private Span<Observation> Plausible(Span<Observation> all, StampTally tally)
    {
        all.Sort(static (a, b) => a.PseudorangeMetres!.Value.CompareTo(b.PseudorangeMetres!.Value));
        var median = all[(all.Length - 1) / 2];
        int count = 0;
        foreach (var each in all)
        {
            double metres = each.PseudorangeMetres!.Value - median.PseudorangeMetres!.Value;
            if (!(Math.Abs(metres) < Physics.RadioReachMetres))
            {
                tally.Revoke(each.Anchor);
            }
            else if (!IsDelayed(each.Anchor, median.Anchor, metres))
            {
                all[count++] = each with { PseudorangeMetres = metres };
            }
        }

        return all[..count];
    }

    /// <summary>Two paths differ by no more than the distance between their anchors, and a detour.</summary>
    private bool IsDelayed(int anchor, int other, double metres)
    {
        bool isDelayed = Math.Abs(metres) > LongestDetourMetres && hasUnknownDelay(anchor)
            && Math.Abs(metres) > LongestDetourMetres + site.Anchors[anchor].Position.DistanceTo(site.Anchors[other].Position);
        delayedRuns[anchor] = isDelayed ? delayedRuns[anchor] + 1 : 0;
        if (delayedRuns[anchor] == PacketsForDelay)
        {
            report(RowFault.SyncDelay(site.Anchors[anchor].Id, metres));
        }

        return isDelayed;
    }
}
