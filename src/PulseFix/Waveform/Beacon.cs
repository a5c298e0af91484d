namespace PulseFix.Waveform;

/// <summary>What a beacon frame says. Stamps are the sender's counter, in the site's ticks, at a frame's start.</summary>
/// <param name="Sender">The sender's place in the site.</param>
/// <param name="Sequence">Its count of beacons, modulo <see cref="BeaconCodec.SequenceModulus"/>.</param>
/// <param name="TxTicks">When this frame left.</param>
/// <param name="Heard">Earlier beacons of other anchors that the sender overheard.</param>
/// <param name="Data">The user's data.</param>
internal sealed record Beacon(int Sender, int Sequence, long TxTicks, IReadOnlyList<HeardBeacon> Heard, ReadOnlyMemory<byte> Data);

/// <summary>Another anchor's beacon, and when it arrived on the listening anchor's counter.</summary>
internal readonly record struct HeardBeacon(int Anchor, int Sequence, long RxTicks);
