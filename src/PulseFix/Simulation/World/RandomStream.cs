using MathNet.Numerics.Distributions;

namespace PulseFix.Simulation.World;

/// <summary>What a stream of random numbers is for. Each has its own, so that changing one setting leaves the other draws alone.</summary>
internal enum Draw
{
    Oscillator,
    Counter,
    Motion,
    Link,
    Schedule,
    Payload,
    Gate,
    Rays,
    Noise,
    TagSchedule,
    Synthesizer,
    Phase,
    PhaseBias,
}

/// <summary>SplitMix64, started from a hash of the seed and of what it is for. Its numbers never change with the runtime.</summary>
internal sealed class RandomStream : Random
{
    private const ulong GoldenGamma = 0x9E3779B97F4A7C15;

    private ulong state;

    public RandomStream(long seed, Draw purpose, params ReadOnlySpan<long> keys)
        : base(0)
    {
        state = Mix(Mix((ulong)seed + GoldenGamma) + (ulong)purpose);
        foreach (long key in keys)
        {
            state = Mix(state + GoldenGamma + (ulong)key);
        }
    }

    public ulong NextBits() => Mix(state += GoldenGamma);

    public override double NextDouble() => (NextBits() >> 11) * (1.0 / (1UL << 53));

    public double Uniform(double min, double max) => min + ((max - min) * NextDouble());

    public double Gaussian() => Normal.Sample(this, 0, 1);

    public double Exponential(double rate) => -Math.Log(1 - NextDouble()) / rate;

    public bool Chance(double probability) => NextDouble() < probability;

    public double Sign() => Chance(0.5) ? 1 : -1;

    protected override double Sample() => NextDouble();

    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
