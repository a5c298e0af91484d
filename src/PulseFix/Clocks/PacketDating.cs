using System.Runtime.InteropServices;

namespace PulseFix.Clocks;

/// <summary>When a packet was at an antenna, on one neighbourhood's time: whole ticks, plus a distance that carries the fraction.</summary>
/// <param name="TimeBase">The neighbourhood's id; 0 for anchors that share one clock.</param>
/// <param name="Ticks">The whole ticks.</param>
/// <param name="Metres">The rest.</param>
/// <param name="Variance">Its variance.</param>
internal readonly record struct Instant(int TimeBase, long Ticks, double Metres, double Variance)
{
    /// <summary>The σ of a DW1000's stamp and of a clear path together, beside which a clock's error is judged.</summary>
    private const double PathSigmaMetres = 0.05;

    /// <summary>The weight that a pseudorange keeps for resting on it, from 0 to 1.</summary>
    public double Worth => 1 / (1 + (Variance / (PathSigmaMetres * PathSigmaMetres)));
}

/// <summary>Dates packets on the time of each neighbourhood that knows the clocks which stamped them.</summary>
internal sealed class PacketDating(Site site)
{
    /// <summary>A time less certain than this is of no use for a fix.</summary>
    private const double UselessSigmaMetres = 2;

    private readonly List<Instant> instants = [];
    private readonly List<Neighbourhood> places = [];

    /// <summary>When a packet left, as well as is known by now; never if its stamps are in doubt. Valid until the next call.</summary>
    /// <param name="packet">An anchor's packet.</param>
    /// <param name="network">The anchors' clocks; null if their stamps share one time base.</param>
    public ReadOnlySpan<Instant> Emissions(Packet packet, ClockNetwork? network)
    {
        instants.Clear();
        if (network is null)
        {
            instants.Add(new(0, packet.Departure!.Value.Ticks, site.Anchors[packet.Sender].SendingDelayMetres, 0));
        }
        else if (packet.IsCredible || packet.Rejections <= (packet.Departure is null ? 0 : 1))
        {
            AddEmissions(packet, network);
        }

        return CollectionsMarshal.AsSpan(instants);
    }

    /// <summary>The neighbourhoods that a packet's listeners are members of, or guests too. Valid until the next call.</summary>
    public List<Neighbourhood> PlacesOfListeners(Packet packet, ClockNetwork network, bool withHosts)
    {
        places.Clear();
        foreach (ref readonly var heard in CollectionsMarshal.AsSpan(packet.Overheard))
        {
            Add(network.Clocks.HomeOf(heard));
            foreach (var guest in withHosts ? CollectionsMarshal.AsSpan(network.Clocks.VisitsOf(heard.Anchor)) : [])
            {
                Add(guest.Host);
            }
        }

        return places;

        void Add(Neighbourhood? place)
        {
            if (place is not null && !places.Contains(place))
            {
                places.Add(place);
            }
        }
    }

    /// <summary>When a tag's packet reached an anchor's antenna; null if the neighbourhood does not know that clock.</summary>
    public static Instant? Arrival(ClockNetwork network, Neighbourhood place, in Stamp stamp) =>
        Useful(Read(network, place, stamp, network.Links.Delays.Of(stamp.Anchor) / 2));

    private static Instant? Useful(Instant? instant) => instant?.Variance < UselessSigmaMetres * UselessSigmaMetres ? instant : null;

    private static Instant? Read(ClockNetwork network, Neighbourhood place, in Stamp stamp, double metresEarlier) =>
        network.Clocks.OffsetIn(place, stamp) is var (offset, variance)
            ? new(place.Id, stamp.Ticks, -offset - metresEarlier, variance)
            : null;

    private void AddEmissions(Packet packet, ClockNetwork network)
    {
        var delays = network.Links.Delays;
        double transmitDelay = (delays.Of(packet.Sender) - (delays.SharedBy(packet.Sender) ?? 0)) / 2;
        if (packet.Departure is not { } departure)
        {
            foreach (var place in PlacesOfListeners(packet, network, withHosts: false))
            {
                Add(AverageListeners(packet, network, place));
            }

            return;
        }

        if (network.Clocks.HomeOf(departure) is { } home)
        {
            Add(Read(network, home, departure, 0));
        }

        foreach (var guest in network.Clocks.VisitsOf(packet.Sender))
        {
            Add(Read(network, guest.Host, departure, 0));
        }

        void Add(Instant? instant)
        {
            if (Useful(instant) is { } useful)
            {
                instants.Add(useful with { Metres = useful.Metres + transmitDelay });
            }
        }
    }

    /// <summary>The weighted mean of the listeners that agree with the middle one; of two in the middle, the earlier.</summary>
    private Instant? AverageListeners(Packet packet, ClockNetwork network, Neighbourhood place)
    {
        Span<(double Metres, double Variance)> readings = stackalloc (double, double)[packet.Overheard.Count];
        int count = 0;
        foreach (ref readonly var heard in CollectionsMarshal.AsSpan(packet.Overheard))
        {
            var flight = network.Links.Flight(network.Links[packet.Sender, heard.Anchor]);
            if (Read(network, place, heard, flight.Metres) is { } emission)
            {
                double metres = ((emission.Ticks - packet.Time) * site.Radio.MetresPerTick) + emission.Metres;
                readings[count++] = (metres, emission.Variance + flight.Variance);
            }
        }

        readings = readings[..count];
        readings.Sort();
        double weights = 0, sum = 0;
        foreach (var (metres, variance) in readings)
        {
            var middle = readings[(count - 1) / 2];
            bool agrees = Math.Abs(metres - middle.Metres) < ClockNetwork.EarlySigmas * Math.Sqrt(variance + middle.Variance);
            double weight = agrees ? 1 / variance : 0;
            weights += weight;
            sum += weight * metres;
        }

        return count > 0 ? new(place.Id, packet.Time, sum / weights, 1 / weights) : null;
    }
}
