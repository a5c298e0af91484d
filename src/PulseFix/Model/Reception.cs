namespace PulseFix;

/// <summary>One node heard one packet at a tick of its own clock.</summary>
/// <param name="TxId">The anchor that sent the packet; in an uplink, also a tag.</param>
/// <param name="RxId">The listener. One that is no anchor of the site is an agent, except in an uplink.</param>
/// <param name="RxTicks">The listener's counter, as it came from the radio.</param>
public readonly record struct Reception(string TxId, string RxId, long RxTicks)
{
    /// <summary>The sender's counter. Optional where <see cref="Packet"/> is given and anchors overhear one another.</summary>
    public long? TxTicks { get; init; }

    /// <summary>The sender's sequence number, which may wrap.</summary>
    public long? Packet { get; init; }

    /// <summary>The host's coarse clock. Fixes are stamped on it.</summary>
    public double? TimeSeconds { get; init; }

    /// <summary>The power of the first path.</summary>
    public double? FirstPathDbm { get; init; }

    /// <summary>The power of all paths together.</summary>
    public double? TotalDbm { get; init; }

    /// <summary>How far the front end trusts the stamp, from 0 to 1. Null means that it has no doubt.</summary>
    public double? Confidence { get; init; }

    /// <summary>The width of <see cref="RxTicks"/>, where it differs from the site's <see cref="RadioSettings.CounterBits"/>.</summary>
    public int? RxBits { get; init; }

    /// <summary>The width of <see cref="TxTicks"/>, where it differs from the site's <see cref="RadioSettings.CounterBits"/>.</summary>
    public int? TxBits { get; init; }

    /// <summary>The flight time that two anchors measured between them, antenna delays included.</summary>
    public long? FlightTicks { get; init; }

    /// <summary>The carrier phase of the first path, which falls as the path grows. It needs <see cref="CarrierHz"/>.</summary>
    public double? PhaseRadians { get; init; }

    /// <summary>The frequency of the channel on which the packet was sent, such as 4,492,800,000 for channel 3.</summary>
    public double? CarrierHz { get; init; }

    /// <summary>Whether an anchor of the row says that it is not where the site has it. The row then only keeps the time.</summary>
    internal bool IsDisplaced { get; init; }
}
