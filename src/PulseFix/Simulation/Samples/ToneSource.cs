using System.Numerics.Tensors;
using PulseFix.Simulation.World;

namespace PulseFix.Simulation.Samples;

/// <summary>
/// Adds a tone, A·(1 + m·sin Ωt)·cos 2π(φ + f·t + ½·ḟ·t² + (Δf/Ω)·sin Ωt), to samples. It is made in short pieces at fixed places,
/// along which phase and amplitude run straight, so the samples do not depend on the blocks.
/// </summary>
internal sealed class ToneSource(Tone tone, double sampleRateHz, RandomStream random)
{
    private const int PieceSamples = 128;

    private static readonly float[] Ramp = [.. Enumerable.Range(0, PieceSamples).Select(i => (float)i / PieceSamples)];

    private readonly double startCycles = random.NextDouble();
    private readonly float[] piece = new float[PieceSamples];
    private readonly float[] envelope = new float[PieceSamples];
    private readonly double amplitude = tone.Amplitude;

    /// <summary>Adds to a block whose first sample has this index in the capture.</summary>
    public void AddTo(Span<float> block, long blockStart)
    {
        long blockEnd = blockStart + block.Length;
        long index = (long)Math.Clamp(Math.Ceiling(tone.StartSeconds * sampleRateHz), blockStart, blockEnd);
        long end = (long)Math.Clamp(Math.Ceiling(tone.EndSeconds * sampleRateHz ?? blockEnd), blockStart, blockEnd);
        while (index < end)
        {
            int skipped = (int)(index % PieceSamples), count = (int)Math.Min(PieceSamples - skipped, end - index);
            Make(index - skipped);
            var target = block.Slice((int)(index - blockStart), count);
            TensorPrimitives.Add(target, piece.AsSpan(skipped, count), target);
            index += count;
        }
    }

    private void Make(long first)
    {
        var (cycles, height) = At(first);
        var (endCycles, endHeight) = At(first + PieceSamples);
        TensorPrimitives.Multiply(Ramp, (float)(Math.Tau * (endCycles - cycles)), piece);
        TensorPrimitives.Add(piece, (float)(Math.Tau * (cycles - Math.Floor(cycles))), piece);
        TensorPrimitives.Cos<float>(piece, piece);
        TensorPrimitives.Multiply(Ramp, (float)(endHeight - height), envelope);
        TensorPrimitives.AddMultiply(envelope, (float)height, piece, piece);
    }

    private (double Cycles, double Height) At(long index)
    {
        double seconds = index / sampleRateHz, omega = Math.Tau * tone.ModulationHz, swing = Math.Sin(omega * seconds);
        double cycles = seconds * (tone.FrequencyHz + (tone.DriftHzPerSecond * seconds / 2));
        return (startCycles + cycles + (tone.DeviationHz / omega * swing), amplitude * (1 + (tone.Depth * swing)));
    }
}
