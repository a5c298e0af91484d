namespace PulseFix.Simulation;

/// <summary>Consecutive samples of one burst.</summary>
/// <param name="Index">The first one's index, from the capture's first sample. Those left out between bursts count too.</param>
/// <param name="StartsBurst">Whether a new burst begins here.</param>
/// <param name="Samples">The samples. The next block reuses their memory.</param>
public readonly record struct SampleBlock(long Index, bool StartsBurst, ReadOnlyMemory<float> Samples);
