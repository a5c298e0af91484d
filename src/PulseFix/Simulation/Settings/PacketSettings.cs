namespace PulseFix.Simulation;

/// <summary>How radios stamp and log packets. Noise, loss and range also hold between anchors that send beacons.</summary>
public sealed record PacketSettings
{
    /// <summary>The standard deviation of a receive stamp, as a distance. The default is that of a DW1000 on a clear path.</summary>
    public double NoiseMetres { get; init; } = 0.03;

    /// <summary>The chance that a listener misses a packet.</summary>
    public double Loss { get; init; }

    /// <summary>Nothing is heard from farther away than this.</summary>
    public double RangeMetres { get; init; } = double.PositiveInfinity;

    /// <summary>Whether the log holds what anchors hear of one another.</summary>
    public bool Overhear { get; init; } = true;

    /// <summary>Whether receptions have <see cref="Reception.TxTicks"/>.</summary>
    public bool TxStamps { get; init; } = true;

    /// <summary>Whether receptions have <see cref="Reception.TimeSeconds"/>.</summary>
    public bool HostTime { get; init; } = true;

    /// <summary>Whether receptions have first-path and total power.</summary>
    public bool Powers { get; init; }

    /// <summary>Whether the agents are tags, which send and do not listen. Their packets have a number and no TX stamp.</summary>
    public bool Uplink { get; init; }

    /// <summary>How many packets each tag sends in a second. Null means as many as an anchor.</summary>
    public double? TagRateHz { get; init; }

    /// <summary>The one anchor that sends, in an uplink. Null means that all do.</summary>
    public string? SyncAnchor { get; init; }

    /// <summary>The carriers that all radios take in turn. With any, receptions have a <see cref="Reception.PhaseRadians"/>.</summary>
    public IReadOnlyList<double> CarriersHz { get; init; } = [];

    /// <summary>How many rounds are sent on one carrier before the next.</summary>
    public int CarrierRounds { get; init; } = 2;

    /// <summary>The standard deviation of a phase from packet to packet. The default is that of a DW1000 on a clear path.</summary>
    public double PhaseNoiseRadians { get; init; } = 0.1;

    /// <summary>The standard deviation of the lasting error that each link has on each carrier.</summary>
    public double PhaseBiasRadians { get; init; } = 0.15;

    internal void Validate(Site site)
    {
        foreach (double hz in CarriersHz)
        {
            Bounds.Require(hz, "carriers_hz", Physics.LowestCarrierHz, Physics.HighestCarrierHz);
        }

        Bounds.Require(CarrierRounds, "carrier_rounds", 1, 1_000_000);
        Bounds.Require(PhaseNoiseRadians, "phase_noise_rad", 0, 100);
        Bounds.Require(PhaseBiasRadians, "phase_bias_rad", 0, 100);
        InputException.Require(Uplink || (TagRateHz is null && SyncAnchor is null), "tag_rate_hz and sync_anchor need uplink = true");
        InputException.Require(
            SyncAnchor is null || site.IndexOf(SyncAnchor) >= 0,
            $"sync_anchor names '{SyncAnchor}', which is not in the site");
        Bounds.Require(TagRateHz, "tag_rate_hz", 0.01, 10_000);
        Bounds.Require(NoiseMetres, "noise_m", 0, 100);
        Bounds.Require(Loss, "loss", 0, 1);
        Bounds.Require(RangeMetres, "range_m", 0, double.PositiveInfinity);
    }
}
