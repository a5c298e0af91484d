using System.Numerics;
using PulseFix.Simulation;
using PulseFix.Tests.Receiver;

namespace PulseFix.Tests.Simulation;

public sealed class FrontEndTests
{
    private const double RateHz = 10e9;

    [Theory]
    [InlineData(0.9e9, 20)]
    [InlineData(4.1e9, -6)]
    public void A_tone_has_its_frequency_and_its_power_over_unit_noise(double frequencyHz, double levelDb) =>
        Assert.Equal(levelDb, LevelDb(Samples(new(), new Tone(frequencyHz, levelDb)), frequencyHz), 0.01);

    [Fact]
    public void A_tone_is_there_only_from_its_start_to_its_end()
    {
        float[] samples = Samples(new(), new Tone(0.9e9, 0) { StartSeconds = 1.00005e-6, EndSeconds = 3.00005e-6 });
        Assert.Equal((10_001, 30_000), (Array.FindIndex(samples, s => s != 0), Array.FindLastIndex(samples, s => s != 0)));
    }

    [Fact]
    public void Modulation_gives_the_side_bands_of_theory()
    {
        // Half the depth for amplitude, and the Bessel function J₁(1) = 0.44005 for a deviation equal to the modulation.
        var tone = new Tone(1e9, 0) { ModulationHz = 1e6 };
        Assert.Equal(20 * Math.Log10(0.25), LevelDb(Samples(new(), tone with { Depth = 0.5 }), 1.001e9), 0.05);
        Assert.Equal(20 * Math.Log10(0.44005), LevelDb(Samples(new(), tone with { DeviationHz = 1e6 }), 1.001e9), 0.05);
    }

    [Theory]
    [InlineData(1, 2e9)]
    [InlineData(4, 1e9)]
    [InlineData(4, 2e9)]
    [InlineData(5, 3e9)]
    public void The_filters_have_the_gain_of_a_digital_Butterworth(int order, double frequencyHz)
    {
        double ratio = Math.Pow(Math.Tan(Math.PI * frequencyHz / RateHz) / Math.Tan(Math.PI * 2e9 / RateHz), 2 * order);
        double Gain(FrontEndSettings filter) =>
            LevelDb(Samples(filter with { FilterOrder = order }, new Tone(frequencyHz, 0)), frequencyHz);
        Assert.Equal(-10 * Math.Log10(1 + ratio), Gain(new() { LowPassHz = 2e9 }), 0.02);
        Assert.Equal(-10 * Math.Log10(1 + (1 / ratio)), Gain(new() { HighPassHz = 2e9 }), 0.02);
    }

    [Fact]
    public void A_converter_rounds_to_its_levels_and_clips() =>
        Assert.Equal([-3, -1, 1, 3], Samples(new() { AdcBits = 2, FullScale = 4 }, new Tone(0.123e9, 20)).Distinct().Order());

    [Fact]
    public void The_size_of_the_blocks_changes_no_sample()
    {
        var tone = new Tone(0.9e9, 10) { StartSeconds = 2e-6, DriftHzPerSecond = 1e11, DeviationHz = 1e5, Depth = 0.2 };
        var scenario = Links.Paper(bits: 8) with { Channel = new() { Tones = [tone], FrontEnd = new() { LowPassHz = 2e9 } } };
        Assert.Equal(scenario.Samples(), new SampleSimulator(scenario).Blocks(77).SelectMany(block => block.Samples.ToArray()));
    }

    [Fact]
    public void A_frequency_in_the_wrong_unit_is_refused() =>
        Assert.Matches("^frequency_hz", Assert.Throws<InputException>(() => Samples(new(), new Tone(900, 0))).Message);

    private static float[] Samples(FrontEndSettings frontEnd, Tone tone) => (Links.Paper() with
    {
        Channel = new() { Noise = false, Tones = [tone], FrontEnd = frontEnd },
        Faults = [new(FaultKind.Silence)],
    }).Samples();

    private static double LevelDb(float[] samples, double frequencyHz)
    {
        const int Settled = 1000, Count = 100_000;
        var sum = Complex.Zero;
        for (int i = Settled; i < Settled + Count; i++)
        {
            sum += Complex.FromPolarCoordinates(samples[i], Math.Tau * frequencyHz / RateHz * i);
        }

        return 10 * Math.Log10(2 * Math.Pow(sum.Magnitude / Count, 2));
    }
}
