using CsCheck;
using PulseFix.Receiver;
using PulseFix.Receiver.Paper;
using PulseFix.Simulation;
using PulseFix.Waveform;

namespace PulseFix.Tests.Receiver.Paper;

public class PaperEstimateTests
{
    [Fact]
    public void Noise_passes_the_CFAR_threshold_at_the_chosen_rate()
    {
        var scenario = PaperRun.Network(ebN0Db: -200);
        var (filtered, cfar) = Filter(scenario);
        var template = new SymbolTemplate(new(scenario.Site, 10e9), HopCodes.For(scenario.Site, 0)).MoveTo(0);

        int passed = Enumerable.Range(0, 1_400_000).Count(index => template.OutputAt(filtered, index) > cfar.Threshold);

        Assert.Equal(1, cfar.NoiseSigma, 0.01);
        Assert.InRange(passed / 1.4e6, 0.8e-3, 1.2e-3);
    }

    [Fact]
    public void Strong_pulses_hardly_raise_the_noise_estimate() =>
        Assert.Equal(1, Filter(PaperRun.Network(ebN0Db: 30)).Cfar.NoiseSigma, 0.03);

    [Fact]
    public void The_interval_window_is_eight_tenths_of_a_nanosecond_at_11_dB() =>
        Assert.Equal(Math.Sqrt(160 / (2 * Math.PI * Math.PI * 12.589)), SymbolConfidence.IntervalSigmaNs(new(), ebN0: 12.589), 1e-9);

    [Fact]
    public void Confidence_saturates_at_the_threshold_and_is_a_bell_about_each_bits_time()
    {
        var confidence = new SymbolConfidence(Threshold: 4, IntervalSigma: 8, Shift: 450);

        Assert.Equal([0.75, 1, 1], new[] { 3.0, 4, 9 }.Select(confidence.Amplitude));
        Assert.Equal(Math.Exp(-0.5), confidence.Interval(-8), 1e-12);
        Assert.Equal(Math.Exp(-2), confidence.Interval(450 + 16), 1e-12);
        Assert.Equal(0, confidence.Interval(225), 1e-12);
    }

    [Fact]
    public void Both_estimates_recover_the_slope_of_a_straight_line_whatever_the_confidences() =>
        Gen.Select(Gen.Double[-100, 100], Gen.Float[0, 1].Array[2, 200]).ForAll(
            sample =>
            {
                var (ppm, confidences) = sample;
                confidences[^1] = confidences[^2] = 1;
                var symbols = confidences.Select((level, k) => new SymbolDecision(false, level, (float)(ppm * 480e-6 * k))).ToArray();
                Assert.Equal(ppm, PseudoDelays.All(symbols, 480).DriftPpm, 1e-3);
                Assert.Equal(ppm, PseudoDelays.Trusted(symbols, 480, 0.5).DriftPpm, 1e-3);
            },
            count: 100);

    [Fact]
    public void MWLS_leaves_out_a_doubtful_symbol_that_misleads_LS()
    {
        SymbolDecision[] symbols = [new(false, 1, 0), new(false, 0.99f, 1), new(false, 0.3f, 7), new(false, 1, 3), new(false, 0.3f, 12)];

        Assert.Equal(3000, PseudoDelays.All(symbols, 1000).DriftPpm, 1e-9);
        Assert.Equal(1000, PseudoDelays.Trusted(symbols, 1000, 0.9).DriftPpm, 1e-9);
    }

    [Fact]
    public void The_initial_fix_and_the_tracking_fixes_find_the_agent()
    {
        // By the end of this frame, the drifts have moved the ranges apart by 2.9 m.
        var scenario = PaperRun.Network(waveform: w => w with { PayloadBits = 992 });

        Fix[] fixes = [.. PaperFixes.Solve(scenario.Site, PaperRun.Of(scenario).Frames, new ReceiverOptions())];

        Assert.Equal(11, fixes.Length);
        Assert.Equal(480e-6, fixes[^1].TimeSeconds - fixes[0].TimeSeconds, 1e-9);
        Assert.All(fixes, fix => Assert.InRange(fix.Position!.Value.DistanceTo(new(4, 5, 1)), 0, 0.15));
        Assert.InRange(fixes.Count(fix => (fix.Position!.Value - new Point(4, 5, 1)).HorizontalLength <= fix.Radius95Metres), 9, 11);
    }

    [Fact]
    public void The_stated_radius_still_holds_the_truth_after_a_lock_is_lost()
    {
        var options = new ReceiverOptions { Threshold = 0.985 };
        var scenario = PaperRun.Network(waveform: w => w with { PayloadBits = 992 });

        (double Error, double Radius)[] fixes = [.. Enumerable.Range(1, 8)
            .Select(seed => PaperRun.Of(scenario with { Seed = seed }, options.Threshold).Frames)
            .SelectMany(frames => PaperFixes.Solve(scenario.Site, frames, options))
            .Where(fix => fix.Position is not null)
            .Select(fix => ((fix.Position!.Value - new Point(4, 5, 1)).HorizontalLength, fix.Radius95Metres!.Value))];

        Assert.Contains(fixes, fix => fix.Error > 0.3);
        Assert.InRange(fixes.Count(fix => fix.Error <= fix.Radius) / (double)fixes.Length, 0.85, 1);
    }

    [Fact]
    public void Three_frames_give_a_fix_only_with_a_height()
    {
        var scenario = PaperRun.Network(anchors: 3, waveform: w => w with { PayloadBits = 50 });
        var frames = PaperRun.Of(scenario).Frames;

        Assert.All(PaperFixes.Solve(scenario.Site, frames, new()), fix => Assert.Equal(FixStatus.NoFix, fix.Status));
        Assert.All(
            PaperFixes.Solve(scenario.Site, frames, new() { HeightMetres = 1 }),
            fix => Assert.InRange(fix.Position!.Value.DistanceTo(new(4, 5, 1)), 0, 0.05));
    }

    [Fact]
    public void An_anchors_offset_is_its_mean_delay_less_the_flight_time()
    {
        var site = new Site([new("A", new(0, 0, 0)), new("B", new(0, 0, 0.299792458))]);

        Assert.Equal(41e-9, AnchorSynchronization.Offset(site, 1, [(0, 41e-9), (1e-6, 1e-6 + 43e-9)])!.Value, 1e-18);
        Assert.Null(AnchorSynchronization.Offset(site, 1, []));
    }

    private static (FilteredSamples Filtered, Cfar Cfar) Filter(Scenario scenario)
    {
        ReadOnlySpan<float> samples = PaperRun.Samples(scenario);
        var filtered = new FilteredSamples(new Pulse(scenario.Site.Waveform).Taps(10e9), history: samples.Length);
        filtered.Append(samples);
        return (filtered, Cfar.Estimate(filtered, repetitions: 3, falseAlarmProbability: 1e-3));
    }
}
