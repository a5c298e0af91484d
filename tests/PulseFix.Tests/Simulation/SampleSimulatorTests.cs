using PulseFix.Simulation;
using PulseFix.Waveform;

namespace PulseFix.Tests.Simulation;

public sealed class SampleSimulatorTests
{
    private static readonly WaveformSettings ShortRaw = new() { Frame = FrameFormat.Raw, PayloadBits = 16 };

    /// <summary>One anchor and no noise, at 0 dB: each pulse then has the energy N0 = 2.</summary>
    private static readonly Scenario Lone = new(new Site([new("A", default)], waveform: ShortRaw))
    {
        Channel = new() { Noise = false, EbN0Db = 0 },
        Agents = [new("agent") { Position = new(3, 4, 0) }],
    };

    private static readonly Scenario Four = Scenario.Paper with { Site = new(Scenario.Paper.Site.Anchors, waveform: ShortRaw) };

    [Theory]
    [InlineData(10e9)]
    [InlineData(4.3e9)]
    public void Samples_follow_the_formula_of_the_air_interface(double sampleRateHz)
    {
        var scenario = Four with { SampleRateHz = sampleRateHz, Channel = Lone.Channel };
        AssertFollows(scenario, t => Ideal(t, tauNs: 1), tolerance: 1e-3);
    }

    [Fact]
    public void Rays_of_the_user_are_scaled_to_the_energy_of_one_pulse()
    {
        var scenario = Lone with { Channel = Lone.Channel with { Rays = [new(0, 3), new(7.25, -4)] } };
        AssertFollows(scenario, t => (0.6 * Ideal(t, 1)) - (0.8 * Ideal(t - 7.25, 1)), tolerance: 1e-3);
    }

    [Fact]
    public void A_pulse_shape_of_the_user_replaces_the_nominal_one()
    {
        Tap[] shape = [.. Enumerable.Range(-30, 61).Select(i => new Tap(i / 10.0, 50 * Ideal(i / 10.0, tauNs: 1.6)))];
        AssertFollows(Lone with { Channel = Lone.Channel with { PulseShape = shape } }, t => Ideal(t, tauNs: 1.6), tolerance: 1e-3);
    }

    [Fact]
    public void Arrivals_differ_by_the_flight_times_and_drifts_are_as_given()
    {
        Frame[] frames = [.. new SampleSimulator(Four).Frames()];
        Assert.Equal([20, 10, 30, 20], frames.Select(frame => Math.Round(frame.DriftPpm, 4)));
        Assert.Equal(Math.Sqrt(13) - Math.Sqrt(5), (frames[1].ArrivalSeconds - frames[0].ArrivalSeconds) * Physics.SpeedOfLight, 1e-6);
    }

    [Fact]
    public void An_agent_with_the_drift_of_an_anchor_measures_none_of_it()
    {
        var scenario = Four with { Agents = [new("first"), new("second") { DriftPpm = 30 }] };
        Assert.Equal(0, new SampleSimulator(scenario, "second").Frames().Single(frame => frame.Anchor == "A3").DriftPpm, 1e-4);
    }

    [Fact]
    public void A_matched_filter_that_knows_the_timing_reaches_the_ideal_error_rate()
    {
        var waveform = ShortRaw with { PayloadBits = 4000, HopPositions = 1, PriNs = 20, PpmShiftNs = 10 };
        var scenario = Lone with { Site = new(Lone.Site.Anchors, waveform: waveform), Channel = new() { EbN0Db = -2 } };
        float[] samples = Render(scenario);
        var frame = new SampleSimulator(scenario).Frames().Single();
        double Match(int symbol, int bit) => Enumerable.Range(3 * (symbol + 8), 3).Sum(pulse =>
        {
            double centre = (frame.ArrivalSeconds * 1e10) + (((pulse * 200) + (bit * 100)) * (1 + (frame.DriftPpm * 1e-6)));
            return Enumerable.Range((int)centre - 15, 32).Sum(n => samples[n] * Ideal((n - centre) / 10, 1));
        });

        int errors = frame.Bits.Where((bit, symbol) => Match(symbol, 1) > Match(symbol, 0) != (bit == '1')).Count();
        double expected = 4000 * MathNet.Numerics.Distributions.Normal.CDF(0, 1, -Math.Sqrt(3 * Math.Pow(10, -0.2)));
        Assert.Equal(expected, errors, 3 * Math.Sqrt(expected));
    }

    [Theory]
    [InlineData(ChannelModel.Awgn, 1)]
    [InlineData(ChannelModel.Awgn, 4099)]
    [InlineData(ChannelModel.CM1, 37)]
    [InlineData(ChannelModel.CM3, 1_000_000)]
    public void A_seed_gives_the_same_samples_whatever_the_block_size(ChannelModel model, int size)
    {
        var scenario = Four with { DurationSeconds = 0.2, Channel = new() { Model = model } };
        Assert.True(Render(scenario).AsSpan().SequenceEqual(Render(scenario, size)));
        Assert.NotEqual(Render(scenario)[..16], Render(scenario with { Seed = 2 })[..16]);
    }

    [Theory]
    [InlineData(ChannelModel.CM1)]
    [InlineData(ChannelModel.CM3)]
    [InlineData(ChannelModel.CM4)]
    [InlineData(ChannelModel.CM7)]
    public void Under_multipath_eb_is_the_energy_of_all_echoes_together(ChannelModel model) =>
        Assert.Equal(1, PulseEnergy(Render(Lone with { Channel = Lone.Channel with { Model = model } })) / 2, 0.01);

    [Fact]
    public void Under_path_loss_eb_n0_holds_for_the_farthest_anchor_and_power_comes_on_top()
    {
        var scenario = Four with { Channel = new() { EbN0Db = 11, PathLossExponent = 2 }, Anchors = [new("A3") { PowerDb = 20 }] };

        // The squared distances are 5, 13, 5 and 14 m².
        double[] expected = [11 + (10 * Math.Log10(14.0 / 5)), 11 + (10 * Math.Log10(14.0 / 13)), 31 + (10 * Math.Log10(14.0 / 5)), 11];
        var arrivals = new SampleSimulator(scenario).Bursts().Single().Arrivals;
        Assert.All(expected.Zip(arrivals), pair => Assert.Equal(pair.First, pair.Second.EbN0Db, 1e-9));
        Assert.Equal(200, PulseEnergy(Render(Lone with { Anchors = [new("A") { PowerDb = 20 }] })), 0.1);
    }

    [Fact]
    public void A_fade_weakens_just_the_pulses_within_it()
    {
        float[] clear = Render(Lone);
        float[] faded = Render(Lone with { Faults = [new(FaultKind.Fade) { StartSeconds = 8e-6, EndSeconds = 11e-6, LossDb = 20 }] });
        Assert.Equal(clear[..80_000], faded[..80_000]);
        Assert.Equal(0.01, PulseEnergy(faded[91_000..110_000]) / PulseEnergy(clear[91_000..110_000]), 1e-6);
        Assert.Equal(clear[121_000..], faded[121_000..]);
    }

    [Fact]
    public void The_first_symbol_takes_its_share_of_the_same_total_energy()
    {
        var scenario = Lone with { SfdFirstShare = 0.3 };
        float[] samples = Render(scenario);
        int secondSymbol = (int)(new SampleSimulator(scenario).Frames().Single().ArrivalSeconds * 1e10) + 4780;
        Assert.Equal(2, PulseEnergy(samples), 1e-3);
        Assert.Equal(0.3 * 8 * 3 * 2, samples[..secondSymbol].Sum(value => value * value), 1e-2);
    }

    [Fact]
    public void A_raw_frame_carries_the_given_text_or_bits_and_then_zeros()
    {
        var scenario = Four with { Anchors = [new("A1") { Message = "A" }, new("A2") { Bits = "111" }] };
        Assert.Equal(["0100000100000000", "1110000000000000"], new SampleSimulator(scenario).Frames().Take(2).Select(frame => frame.Bits));
    }

    [Fact]
    public void Drawn_drifts_and_positions_fill_their_ranges()
    {
        var drawn = Four with { Anchors = [], Agents = [new("agent")], Clocks = new() { MaxDriftPpm = 40 } };
        SampleSimulator[] runs = [.. Enumerable.Range(0, 1000).Select(seed => new SampleSimulator(drawn with { Seed = seed }))];
        double[] drifts = [.. runs.SelectMany(run => run.Frames()).Select(frame => frame.DriftPpm)];
        Point[] places = [.. runs.Select(run => run.Truth().Single().Position)];

        Assert.InRange(drifts.Min(), -40.001, -39.5);
        Assert.InRange(drifts.Max(), 39.5, 40.001);
        Assert.All(places, place => Assert.InRange(place.Z, 0.5, 1.5));

        // The footprint is the triangle (2, 5), (7, 3), (4, 8).
        Assert.All(places, p => Assert.True((2 * p.X) + (5 * p.Y) >= 29 && (5 * p.X) + (3 * p.Y) <= 44 && (3 * p.X) - (2 * p.Y) >= -4));
        Assert.Equal(0, (places.Aggregate((a, b) => a + b) / places.Length).DistanceTo(new(13.0 / 3, 16.0 / 3, 1)), 0.12);
    }

    [Fact]
    public void A_rate_at_which_bursts_would_overlap_is_refused() => Assert.Contains(
        "rate_hz can be at most",
        Assert.Throws<InputException>(() => new SampleSimulator(Scenario.Paper with { RateHz = 10_000, DurationSeconds = 1 })).Message);

    private static double Ideal(double timeNs, double tauNs)
    {
        double u2 = Math.Pow(timeNs / tauNs, 2);
        return Math.Sqrt(8 / (3 * tauNs)) * (1 - (4 * Math.PI * u2)) * Math.Exp(-2 * Math.PI * u2);
    }

    private static float[] Render(Scenario scenario, int size = 32_768) =>
        [.. new SampleSimulator(scenario).Blocks(size).SelectMany(block => block.Samples.ToArray())];

    private static double PulseEnergy(float[] samples) => samples.Sum(value => (double)value * value) / (3 * (8 + ShortRaw.PayloadBits));

    /// <summary>Compares a noiseless run at 0 dB with the sum of its pulses, written out one by one.</summary>
    private static void AssertFollows(Scenario scenario, Func<double, double> shape, double tolerance)
    {
        float[] samples = Render(scenario);
        double sampleNs = 1e9 / scenario.SampleRateHz;
        double[] expected = new double[samples.Length];
        foreach (var (anchor, frame) in new SampleSimulator(scenario).Frames().Index())
        {
            int[] code = HopCodes.For(scenario.Site, anchor);
            string symbols = "01001101" + frame.Bits;
            for (int j = 0; j < 3 * symbols.Length; j++)
            {
                double sentNs = (j * 160) + (code[j] * 2) + ((symbols[j / 3] - '0') * 45);
                double centreNs = (frame.ArrivalSeconds * 1e9) + (sentNs * (1 + (frame.DriftPpm * 1e-6)));
                foreach (int n in Enumerable.Range((int)(centreNs / sampleNs) - 120, 240))
                {
                    expected[n] += Math.Sqrt(2 * sampleNs) * shape((n * sampleNs) - centreNs);
                }
            }
        }

        Assert.InRange(expected.Zip(samples, (a, b) => Math.Abs(a - b)).Max(), 0, tolerance);
    }
}
