using PulseFix.Evaluation;
using PulseFix.Simulation;
using PulseFix.Waveform;

namespace PulseFix.Tests.Receiver.Rake;

public sealed class PulseShapeTests
{
    [Theory]
    [InlineData(3, null, ChannelModel.Awgn)]
    [InlineData(3, null, ChannelModel.CM1)]
    [InlineData(4, null, ChannelModel.CM1)]
    [InlineData(2, 2e9, ChannelModel.CM1)]
    public void A_pulse_that_the_site_does_not_state_is_learned(int order, double? lowPassHz, ChannelModel model)
    {
        var frontEnd = new FrontEndSettings { LowPassHz = lowPassHz };
        var channel = new ChannelSettings { EbN0Db = 20, Model = model, PulseShape = Derivative(order), FrontEnd = frontEnd };
        var runs = Runs(seed => Links.Paper(bits: 300, seed: seed) with { Channel = channel });
        Assert.InRange(Errors(runs).P90, 0, 0.05);
        Assert.InRange(runs.Count(run => run.Received.Codes.Contains("pulse_shape")), runs.Count - 2, runs.Count);
    }

    [Theory]
    [InlineData(ChannelModel.CM1)]
    [InlineData(ChannelModel.CM3)]
    public void The_sites_own_pulse_is_kept_round_after_round(ChannelModel model) => Assert.Empty(Received.From(
        Links.Paper(bits: 100, model: model) with { DurationSeconds = 3, Agents = [new("agent") { SpeedMetresPerSecond = 2 }] }).Notices);

    [Fact]
    public void A_measured_pulse_times_dense_multipath_better_whatever_its_origin_and_scale()
    {
        MeasuredPulse measured = new(Derivative(4).Select(point => new Tap(point.TimeNs + 250, -3e-3 * point.Amplitude)));
        var channel = new ChannelSettings { Model = ChannelModel.CM3, PulseShape = Derivative(4) };
        Scenario Unstated(int seed) => Links.Paper(bits: 300, seed: seed) with { Channel = channel };
        var runs = Runs(seed => Unstated(seed).With(waveform => waveform with { PulseShape = measured }));
        Assert.InRange(Errors(runs).Median, 0, Errors(Runs(Unstated)).Median);
        Assert.All(runs, run => Assert.Empty(run.Received.Notices));
    }

    [Fact]
    public void A_measured_pulse_that_rings_is_received()
    {
        var times = Enumerable.Range(0, 300).Select(i => i * 0.04);
        MeasuredPulse ringing = new(times.Select(t => new Tap(t, t * Math.Exp(-t) * Math.Sin(7 * t))));
        (Links.Paper(bits: 200).With(waveform => waveform with { PulseShape = ringing }) with
        {
            Channel = new() { Rays = [new(0, 0.5), new(9, 1)] },
        }).AssertReceived();
    }

    [Fact]
    public void The_Gaussian_pulse_as_a_table_has_the_bandwidth_and_the_autocorrelation_of_its_formula()
    {
        Pulse formula = new(1), table = new(new WaveformSettings { PulseShape = new(Derivative(2)) });
        Assert.Equal(1, table.TauNs, 0.005);
        Assert.All(Enumerable.Range(0, 30), k => Assert.Equal(formula.Autocorrelation(k / 10.0), table.Autocorrelation(k / 10.0), 0.003));
    }

    /// <summary>A derivative of exp(−2πt²), by the recurrence of Hermite's polynomials.</summary>
    private static Tap[] Derivative(int order) => [.. Enumerable.Range(-100, 201).Select(i =>
    {
        double timeNs = i * 0.02, x = Math.Sqrt(Math.Tau) * timeNs, before = 1, hermite = 2 * x;
        for (int k = 1; k < order; k++)
        {
            (before, hermite) = (hermite, (2 * x * hermite) - (2 * k * before));
        }

        return new Tap(timeNs, hermite * Math.Exp(-x * x));
    })];

    private static List<(Received Received, Point Place)> Runs(Func<int, Scenario> scenario) =>
        [.. Enumerable.Range(1, 12).Select(scenario).Select(run => (Received.From(run), run.Place()))];

    private static ErrorDistribution Errors(List<(Received Received, Point Place)> runs) =>
        new(runs.Select(run => run.Place.DistanceTo(Assert.Single(run.Received.Fixes).Position!.Value)));
}
