namespace PulseFix;

/// <summary>Physical constants.</summary>
internal static class Physics
{
    /// <summary>The speed of light, in metres a second.</summary>
    public const double SpeedOfLight = 299_792_458;

    /// <summary>No agent is farther than this from where it is thought to be. It keeps blind directions finite.</summary>
    public const double RadioReachMetres = 1000;

    /// <summary>The channels of IEEE 802.15.4's UWB radios run from 499.2 MHz to 9,984 MHz, and the band ends at 10.6 GHz.</summary>
    public const double LowestCarrierHz = 4e8;
    public const double HighestCarrierHz = 1.06e10;

    /// <summary>What a DW1000's antennas add to a range before calibration. It is the value in Bitcraze's firmware.</summary>
    public const double UncalibratedDelayMetres = 154.6;
}
