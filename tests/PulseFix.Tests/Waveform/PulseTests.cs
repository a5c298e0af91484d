using MathNet.Numerics;
using PulseFix.Waveform;

namespace PulseFix.Tests.Waveform;

public sealed class PulseTests
{
    [Theory]
    [InlineData(0.5, 0)]
    [InlineData(1, 0)]
    [InlineData(1, 0.3)]
    [InlineData(2, 1.1)]
    public void The_pulse_has_unit_energy_and_the_stated_autocorrelation(double tauNs, double lagNs)
    {
        var pulse = new Pulse(tauNs);
        Assert.Equal(Integral(t => pulse.ValueAt(t) * pulse.ValueAt(t - lagNs)), pulse.Autocorrelation(lagNs), 1e-9);
        Assert.Equal(1, pulse.Autocorrelation(0));
    }

    [Fact]
    public void The_rms_bandwidth_follows_from_the_energy_of_the_slope()
    {
        const double StepNs = 1e-5;
        var pulse = new Pulse(0.7);
        double slopeEnergy = Integral(t => Math.Pow((pulse.ValueAt(t + StepNs) - pulse.ValueAt(t - StepNs)) / (2 * StepNs), 2));
        Assert.Equal(Math.Sqrt(slopeEnergy) / (2 * Math.PI), pulse.RmsBandwidthHz / 1e9, 1e-6);
    }

    [Fact]
    public void Taps_have_unit_energy_and_are_centred_at_the_offset()
    {
        float[] taps = new Pulse(1).Taps(10e9, offsetSamples: 0.37);
        Assert.Equal(31, taps.Length);
        Assert.Equal(1, taps.Sum(tap => tap * tap), 1e-6);
        Assert.Equal(15.37, taps.Select((tap, i) => i * tap * tap).Sum(), 1e-4);
    }

    [Fact]
    public void A_sample_rate_too_low_for_the_pulse_is_refused_with_the_rate_needed()
    {
        new Pulse(1).RequireSampleRate(4e9);
        Assert.Contains("at least 4 GS/s", Assert.Throws<InputException>(() => new Pulse(1).RequireSampleRate(2.5e9)).Message);
    }

    private static double Integral(Func<double, double> function) => Integrate.GaussLegendre(function, -6, 6, order: 1024);
}
