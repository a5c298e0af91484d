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

    [Theory]
    [InlineData(11, 0.997)]
    [InlineData(14, 0.994)]
    [InlineData(16, 0.990)]
    public void A_step_of_one_sample_has_about_the_confidence_at_which_the_papers_errors_rise(double ebN0Db, double expected)
    {
        var grid = new SampleGrid(PaperRun.Network(waveform: waveform => waveform with { PulseNs = 0.5 }).Site, 10e9);
        double sigma = SymbolConfidence.IntervalSigmaNs(grid, Math.Pow(10, ebN0Db / 10)) * 10;

        Assert.Equal(expected, new SymbolConfidence(Threshold: 1, sigma, grid.Shift).Interval(1), 0.0005);
    }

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
                Assert.Equal(ppm, new PseudoDelays(symbols, 480, 0.5).LeastSquaresDriftPpm, 1e-3);
                Assert.Equal(ppm, new PseudoDelays(symbols, 480, 0.5).DriftPpm, 1e-3);
            },
            count: 100);

    [Fact]
    public void MWLS_leaves_out_a_doubtful_symbol_that_misleads_LS()
    {
        SymbolDecision[] symbols = [.. Enumerable.Range(0, 200).Select(k => new SymbolDecision(false, 1, k)), new(false, 0.3f, 300)];

        var delays = new PseudoDelays(symbols, 1000, 0.9);

        Assert.Equal(1500, delays.LeastSquaresDriftPpm, 1e-9);
        Assert.Equal(1000, delays.DriftPpm, 1e-9);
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
    public void A_lost_lock_gives_no_more_fixes()
    {
        var options = new ReceiverOptions { Threshold = 0.9995 };
        var scenario = PaperRun.Network();

        Fix[] fixes = [.. PaperFixes.Solve(scenario.Site, PaperRun.Of(scenario, options.Threshold).Frames, options)];

        Assert.Equal([FixStatus.Ok, FixStatus.NoFix, FixStatus.NoFix, FixStatus.NoFix], fixes.Select(fix => fix.Status));
    }

    [Theory]
    [InlineData(ChannelModel.Awgn)]
    [InlineData(ChannelModel.CM1)]
    public void The_stated_radius_holds_the_truth(ChannelModel model)
    {
        var scenario = PaperRun.Network(waveform: w => w with { PayloadBits = 92 }) with { Channel = new() { EbN0Db = 18, Model = model } };

        bool[] isHeld = [.. Enumerable.Range(1, 30)
            .SelectMany(seed => PaperFixes.Solve(scenario.Site, PaperRun.Of(scenario with { Seed = seed }).Frames, new()))
            .Where(fix => fix.Position is not null)
            .Select(fix => (fix.Position!.Value - new Point(4, 5, 1)).HorizontalLength <= fix.Radius95Metres)];

        Assert.InRange(isHeld.Count(held => held), 0.85 * 60, 60);
    }

    [Fact]
    public void A_fix_among_echoes_is_not_called_ok()
    {
        var scenario = PaperRun.Network() with { Channel = new() { EbN0Db = 20, Rays = [new(0, 0.5), new(8, 1)] } };

        var fixes = PaperFixes.Solve(scenario.Site, PaperRun.Of(scenario).Frames, new());

        Assert.Equal(Enumerable.Repeat(FixStatus.Ambiguous, 4), fixes.Select(fix => fix.Status));
    }

    [Fact]
    public void Drifts_that_are_learned_at_rest_let_a_moving_agent_be_tracked()
    {
        var site = Scenario.Paper.Site;
        double[] driftsPpm = [20, 10, 30, -20];
        var tracker = new PaperTracker(site, new(), firstSeconds: 0, rateHz: 10, restSeconds: 0.5);

        for (int round = 0; round < 20; round++)
        {
            var truth = new Point(4 + Math.Max(0, (round - 5) * 0.05), 5, 1);
            var frames = site.Anchors.Zip(driftsPpm, (anchor, ppm) =>
                new Frame(anchor.Id, 1e-6 + (round * 0.1 * (1 + (ppm * 1e-6))) + Flight(anchor, truth), 0, 1, "")
                {
                    ArrivalSigmaSeconds = 1e-11,
                });

            Assert.All(frames, frame => Assert.Equal(round, tracker.RoundOf(frame)));
            Assert.InRange(tracker.Locate(round, frames).Position!.Value.DistanceTo(truth), 0, 1e-3);
        }

        Assert.Equal(-20, tracker.DriftPpm(3)!.Value, 1e-6);

        static double Flight(Anchor anchor, Point agent) => anchor.Position.DistanceTo(agent) / Physics.SpeedOfLight;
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
        return (filtered, Cfar.For(Cfar.NoiseSigmaOf(filtered), repetitions: 3, falseAlarmProbability: 1e-3));
    }
}
