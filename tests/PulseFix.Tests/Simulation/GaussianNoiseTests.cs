using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;
using PulseFix.Simulation.Samples;
using PulseFix.Simulation.World;

namespace PulseFix.Tests.Simulation;

public sealed class GaussianNoiseTests
{
    [Fact]
    public void Both_tails_are_gaussian_down_to_one_in_ten_million()
    {
        const int Blocks = 8192;
        double[] chances = [1e-3, 1e-4, 1e-5, 1e-6, 1e-7];
        double[] levels = [.. chances.Select(chance => -Normal.InvCDF(0, 1, chance))];
        var noise = new GaussianNoise(new(1, Draw.Noise));
        float[] block = new float[32_768];
        var far = new List<float>();
        for (int i = 0; i < Blocks; i++)
        {
            noise.Fill(block);
            far.AddRange(Array.FindAll(block, value => !(Math.Abs(value) < 3)));
        }

        Assert.All(far, value => Assert.InRange(value, -6.7, 6.7));
        foreach (var (chance, level) in chances.Zip(levels))
        {
            double expected = chance * Blocks * block.Length;
            Assert.Equal(expected, far.Count(value => value > level), 3.5 * Math.Sqrt(expected));
            Assert.Equal(expected, far.Count(value => value < -level), 3.5 * Math.Sqrt(expected));
        }
    }

    [Fact]
    public void The_body_passes_a_chi_squared_test()
    {
        const int Bins = 200;
        float[] samples = Draws(1 << 20);
        double expected = (double)samples.Length / Bins;
        var bins = samples.CountBy(value => (int)(Bins * Normal.CDF(0, 1, value)));
        double statistic = bins.Sum(bin => Math.Pow(bin.Value - expected, 2) / expected);
        Assert.InRange(ChiSquared.CDF(Bins - 1, statistic), 0.001, 0.999);
    }

    [Fact]
    public void Neither_values_nor_powers_are_correlated_at_any_lag_of_the_generator()
    {
        float[] values = Draws(1 << 20);
        float[] powers = [.. values.Select(value => ((value * value) - 1) / MathF.Sqrt(2))];
        foreach (float[] series in new[] { values, powers })
        {
            var sums = Enumerable.Range(1, 64).Select(lag => TensorPrimitives.Dot(series.AsSpan(lag), series.AsSpan(..^lag)));
            Assert.All(sums, sum => Assert.InRange(sum / Math.Sqrt(series.Length), -4, 4));
        }
    }

    private static float[] Draws(int count)
    {
        float[] samples = new float[count];
        new GaussianNoise(new(2, Draw.Noise)).Fill(samples);
        return samples;
    }
}
