namespace PulseFix.Simulation;

/// <summary>Consecutive samples of one burst.</summary>
/// <param name="Index">The first one's index, counted from the capture's first sample as if there were no gaps between bursts.</param>
/// <param name="StartsBurst">Whether a new burst begins here.</param>
/// <param name="Samples">The samples. The next block reuses their memory.</param>
public readonly record struct SampleBlock(long Index, bool StartsBurst, ReadOnlyMemory<float> Samples);
