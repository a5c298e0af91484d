namespace PulseFix.Simulation.World;

/// <summary>A commercial radio at the end of a link: it misses a packet, or times it and reports its power.</summary>
internal static class PacketRadio
{
    /// <summary>The permitted −41.3 dBm/MHz over 500 MHz, less the free-space loss over 1 m at 6.5 GHz.</summary>
    private const double DbmAtOneMetre = -63;

    private const double SensitivityDbm = -110;

    /// <summary>Echoes make the total this much stronger than a clear first path.</summary>
    private const double EchoesDb = 2;

    private const double PowerSigmaDb = 1;

    /// <summary>Kits print ranges to the millimetre at best.</summary>
    private const int RangeDigits = 3;

    /// <summary>The reception of a packet that leaves a short delay after a true time, if it is heard.</summary>
    public static Reception? Hear(
        SimulatedLink link, PacketSettings settings, double seconds, double delaySeconds, CarrierPlan? carriers = null)
    {
        var passage = link.Cross(seconds);
        if (PowerIfHeard(link, settings, passage, seconds) is not { } dbm)
        {
            return null;
        }

        double noiseSeconds = settings.NoiseMetres * link.Random.Gaussian() / Physics.SpeedOfLight;
        long ticks = passage.ZeroStamp ? 0 : link.Listener.Stamp(seconds, delaySeconds + passage.FlightSeconds + noiseSeconds).Ticks;
        var (firstPath, total) = Powers(link, settings, passage, dbm);
        var reception = new Reception(link.Sender.Id, link.Listener.Id, ticks) { FirstPathDbm = firstPath, TotalDbm = total };
        return carriers?.AddPhase(reception, link, passage, seconds) ?? reception;
    }

    /// <summary>The range that the link's listener measures to its sender at a true time, if the exchange gets through.</summary>
    public static TwoWayRange? Range(SimulatedLink link, PacketSettings settings, RangingSettings ranging, double seconds)
    {
        var passage = link.Cross(seconds);
        if (!link.Sender.IsOnAt(seconds) || PowerIfHeard(link, settings, passage, seconds) is not { } dbm)
        {
            return null;
        }

        double metres = (ranging.Scale * passage.DistanceMetres) + passage.ExcessMetres + ranging.OffsetMetres;
        metres += settings.NoiseMetres * link.Random.Gaussian();
        var (firstPath, total) = Powers(link, settings, passage, dbm);
        return new(seconds, link.Listener.Id, link.Sender.Id, passage.ZeroStamp ? 0 : Math.Round(metres, RangeDigits))
        {
            FirstPathDbm = firstPath,
            TotalDbm = total,
        };
    }

    private static double? PowerIfHeard(SimulatedLink link, PacketSettings settings, in Passage passage, double seconds)
    {
        double dbm = DbmAtOneMetre + link.Sender.PowerDb - (20 * Math.Log10(Math.Max(1, passage.DistanceMetres))) - link.LossDbAt(seconds);
        return link.Random.Chance(settings.Loss) || dbm < SensitivityDbm || passage.DistanceMetres > settings.RangeMetres ? null : dbm;
    }

    private static (double? FirstPath, double? Total) Powers(SimulatedLink link, PacketSettings settings, in Passage passage, double dbm)
    {
        if (!settings.Powers)
        {
            return default;
        }

        dbm += PowerSigmaDb * link.Random.Gaussian();
        return (Math.Round(dbm - passage.FirstPathLossDb, 1), Math.Round(dbm + EchoesDb, 1));
    }
}
