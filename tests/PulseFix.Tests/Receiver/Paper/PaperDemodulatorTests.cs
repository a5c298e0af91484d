using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using System.Text.Json;
using CsCheck;
using MathNet.Numerics.Statistics;
using PulseFix.Receiver;
using PulseFix.Receiver.Kernels;
using PulseFix.Simulation;
using PulseFix.Theory;

namespace PulseFix.Tests.Receiver.Paper;

public class PaperDemodulatorTests
{
    /// <summary>Half a sample of rounding, and three times the noise of a symbol at 15 dB.</summary>
    private const double WithinSeconds = 0.05e-9 + 0.04e-9;

    /// <summary>Both ends of a frame of 308 symbols can be half a sample out, which is 0.1 ns in 148 µs, and noise adds a little.</summary>
    private const double WithinPpm = 0.8;

    [Theory]
    [InlineData(SymbolRule.MostConfident)]
    [InlineData(SymbolRule.Strongest)]
    public void Decodes_the_papers_network_down_to_its_interference_floor(SymbolRule rule)
    {
        var scenario = PaperRun.Network();
        var run = PaperRun.Of(scenario, rule: rule);

        Assert.Empty(run.Notices);
        Assert.All(new SampleSimulator(scenario).Frames(), sent =>
        {
            var frame = run.From(sent.Anchor);
            Assert.InRange(PaperRun.BitErrors(sent, frame), 0, 3);
            Assert.Equal(sent.ArrivalSeconds, frame.ArrivalSeconds, WithinSeconds);
            Assert.Equal(sent.DriftPpm, frame.DriftPpm, WithinPpm);
        });
    }

    [Theory]
    [InlineData(1, 10e9, "01001101")]
    [InlineData(8, 10e9, "01001101")]
    [InlineData(3, 6.3e9, "1110010110")]
    public void A_lone_anchor_is_decoded_without_error_whatever_the_waveform(int repetitions, double sampleRateHz, string sfd)
    {
        var network = PaperRun.Network(16, anchors: 1, w => w with { Repetitions = repetitions, Sfd = sfd, PayloadBits = 100 });
        var scenario = network with { SampleRateHz = sampleRateHz };

        var sent = Assert.Single(new SampleSimulator(scenario).Frames());
        var frame = Assert.Single(PaperRun.Of(scenario).Frames);

        Assert.Equal(sent.Bits, frame.Bits);
        Assert.Equal(sent.ArrivalSeconds, frame.ArrivalSeconds, WithinSeconds);
    }

    [Fact]
    public void Symbols_are_timed_to_whole_samples()
    {
        var scenario = PaperRun.Network(anchors: 1);
        var frame = Assert.Single(PaperRun.Of(scenario).Frames);

        double boundNs = CramerRao.PulseTimeSeconds(scenario.Site.Waveform, 15) * 1e9 / Math.Sqrt(3);
        double[] errorsNs = [.. frame.Symbols.Select((symbol, k) => symbol.PseudoDelayNs - (20e-6 * 480 * k))];
        Assert.InRange(errorsNs.StandardDeviation() / double.Hypot(boundNs, 0.1 / Math.Sqrt(12)), 0.85, 1.2);
    }

    [Theory]
    [InlineData(7)]
    [InlineData(16_385)]
    [InlineData(1 << 20)]
    public void The_size_of_the_blocks_changes_nothing(int blockSize)
    {
        var scenario = PaperRun.Network(waveform: w => w with { PayloadBits = 30 });

        Assert.Equal(Describe(PaperRun.Of(scenario)), Describe(PaperRun.Of(scenario, blockSize: blockSize)));

        static IEnumerable<Frame> Describe(PaperRun run) => run.Frames.Select(frame => frame with { Symbols = [] });
    }

    [Theory]
    [InlineData(1e-6f)]
    [InlineData(3e4f)]
    public void The_front_ends_gain_changes_nothing(float gain)
    {
        var scenario = PaperRun.Network(waveform: w => w with { PayloadBits = 30 });
        float[] samples = PaperRun.Samples(scenario);

        var scaled = PaperRun.Of(scenario.Site, [.. samples.Select(sample => sample * gain)]);

        Assert.Equal(4, scaled.Frames.Count);
        Assert.Equal(PaperRun.Of(scenario.Site, samples).Frames.Select(frame => frame.Bits), scaled.Frames.Select(frame => frame.Bits));
    }

    [Fact]
    public void Twenty_million_samples_of_noise_give_no_frame()
    {
        var scenario = PaperRun.Network(ebN0Db: -200, waveform: w => w with { PayloadBits = 4200 });

        var run = PaperRun.Of(scenario);

        Assert.Empty(run.Frames);
        Assert.Empty(run.Notices);
    }

    [Fact]
    public void Digital_silence_around_noise_gives_no_frame()
    {
        var scenario = PaperRun.Network(ebN0Db: -200, waveform: w => w with { PayloadBits = 20 });

        var run = PaperRun.Of(scenario.Site, [.. new float[200_000], .. PaperRun.Samples(scenario), .. new float[200_000]]);

        Assert.Empty(run.Frames);
        Assert.Empty(run.Notices);
    }

    [Fact]
    public void A_capture_without_noise_is_decoded()
    {
        var scenario = PaperRun.Network(anchors: 1) with { Channel = new() { Noise = false } };

        Assert.Equal(new SampleSimulator(scenario).Frames().Single().Bits, Assert.Single(PaperRun.Of(scenario).Frames).Bits);
    }

    [Fact]
    public void Each_burst_of_a_long_run_gives_its_frames_on_the_captures_clock()
    {
        var scenario = PaperRun.Network(anchors: 1, waveform: w => w with { PayloadBits = 20 }) with { DurationSeconds = 0.5 };

        var frames = PaperRun.Of(scenario).Frames;

        Assert.Equal(5, frames.Count);
        Assert.All(new SampleSimulator(scenario).Frames().Zip(frames), pair =>
        {
            Assert.Equal(pair.First.Bits, pair.Second.Bits);
            Assert.Equal(pair.First.ArrivalSeconds, pair.Second.ArrivalSeconds, WithinSeconds);
        });
    }

    [Fact]
    public void Frames_back_to_back_from_the_first_sample_to_the_last_are_all_found()
    {
        var scenario = PaperRun.Network(anchors: 1, waveform: w => w with { PayloadBits = 20 });
        var sent = new SampleSimulator(scenario).Frames().Single();
        float[] frame = PaperRun.Samples(scenario).AsSpan((int)(sent.ArrivalSeconds * 10e9), 28 * 4800).ToArray();

        var run = PaperRun.Of(scenario.Site, [.. frame, .. frame, .. frame]);

        Assert.Equal([sent.Bits, sent.Bits, sent.Bits], run.Frames.Select(found => found.Bits));
    }

    [Fact]
    public void A_frame_that_is_cut_off_is_reported_and_dropped()
    {
        var scenario = PaperRun.Network(anchors: 1);

        var run = PaperRun.Of(scenario.Site, PaperRun.Samples(scenario).AsSpan(0, 700_000));

        Assert.Empty(run.Frames);
        Assert.Equal(["A1"], Assert.Single(run.Notices).Anchors);
    }

    [Fact]
    public void Lock_is_lost_for_good_once_a_step_of_one_sample_is_not_trusted()
    {
        // At 15 dB, σ is 16 samples, so a symbol that is one sample late has a confidence of 0.998.
        var scenario = PaperRun.Network(anchors: 1) with { Anchors = [new("A1") { DriftPpm = 100 }] };
        var sent = new SampleSimulator(scenario).Frames().Single();

        var strict = PaperRun.Of(scenario, threshold: 0.999);

        Assert.InRange(PaperRun.BitErrors(sent, strict.From("A1")), 100, 200);
        Assert.Equal("lock_lost", Assert.Single(strict.Notices).Code);
        Assert.Equal(sent.Bits, PaperRun.Of(scenario, threshold: 0.997).From("A1").Bits);
    }

    [Theory]
    [InlineData(SymbolRule.MostConfident, true)]
    [InlineData(SymbolRule.Strongest, false)]
    public void A_stronger_pulse_out_of_place_misleads_only_the_rule_that_takes_the_strongest(SymbolRule rule, bool isRight)
    {
        var scenario = PaperRun.Network(anchors: 1) with { Anchors = [new("A1") { DriftPpm = 0, Bits = "0" }] };
        float[] samples = PaperRun.Samples(scenario);
        int start = (int)(new SampleSimulator(scenario).Frames().Single().ArrivalSeconds * 10e9) + (100 * 4800) - 50;
        float[] symbol = samples[start..(start + 4800)];
        TensorPrimitives.MultiplyAdd(symbol, 2, samples.AsSpan(start + 400, 4800), samples.AsSpan(start + 400, 4800));

        var run = PaperRun.Of(scenario.Site, samples, rule);

        var decision = run.From("A1").Symbols[100];
        Assert.Equal((isRight, isRight), (!decision.Bit, decision.Confidence > 0.92));
        Assert.Equal(isRight ? 0 : 1, run.From("A1").Bits.Count(bit => bit == '1'));
    }

    [Theory]
    [InlineData(25)]
    [InlineData(45)]
    public void A_strong_anchor_keeps_its_lock_at_the_default_threshold(double ebN0Db)
    {
        var scenario = PaperRun.Network(ebN0Db, anchors: 1, waveform => waveform with { PulseNs = 0.5 });

        var run = PaperRun.Of(scenario);

        Assert.Empty(run.Notices);
        Assert.Equal(new SampleSimulator(scenario).Frames().Single().Bits, run.From("A1").Bits);
    }

    [Fact]
    public void A_first_path_is_timed_though_an_echo_is_stronger_and_the_echo_is_warned_of()
    {
        var scenario = PaperRun.Network(anchors: 1) with { Channel = new() { EbN0Db = 20, Rays = [new(0, 0.5), new(8, 1)] } };

        var run = PaperRun.Of(scenario);

        Assert.Equal(new SampleSimulator(scenario).Frames().Single().ArrivalSeconds, run.From("A1").ArrivalSeconds, 0.2e-9);
        Assert.Equal("multipath", Assert.Single(run.Notices).Code);
    }

    [Fact]
    public void The_highest_sum_is_found_at_any_length() => Gen.Int[-9, 9].Array[8, 256].ForAll(
        numbers =>
        {
            float[] values = [.. numbers.Select(number => (float)number)];
            int count = values.Length - 7;
            int expected = Enumerable.Range(0, count).MaxBy(i => values[i] + values[i + 2] + values[i + 7]);
            Assert.Equal(expected, PeakKernels.IndexOfHighestSum(values, [0, 2, 7], count));
        },
        count: 300);

    [Fact]
    public void Symbols_that_fade_are_not_trusted_and_shift_no_later_bit()
    {
        var scenario = PaperRun.Network(anchors: 1);
        var sent = new SampleSimulator(scenario).Frames().Single();
        float[] samples = PaperRun.Samples(scenario);
        samples.AsSpan((int)(sent.ArrivalSeconds * 10e9) + (100 * 4800) - 50, 5 * 4800).Clear();

        var frame = PaperRun.Of(scenario.Site, samples).From("A1");

        Assert.All(frame.Symbols.Skip(100).Take(5), symbol => Assert.InRange(symbol.Confidence, 0, 0.01));
        Assert.Equal(sent.Bits[(105 - 8)..], frame.Bits[(105 - 8)..]);
    }

    [Theory]
    [InlineData(new[] { 3 }, true)]
    [InlineData(new[] { 3, 6 }, false)]
    [InlineData(new[] { 0 }, false)]
    public void The_delimiter_needs_its_first_symbol_and_six_of_the_other_seven(int[] erased, bool found)
    {
        var scenario = PaperRun.Network(anchors: 1, waveform: w => w with { PayloadBits = 10 });
        int start = (int)(new SampleSimulator(scenario).Frames().Single().ArrivalSeconds * 10e9);
        float[] samples = PaperRun.Samples(scenario);
        foreach (int symbol in erased)
        {
            samples.AsSpan(start + (symbol * 4800) - 50, 4800).Clear();
        }

        Assert.Equal(found ? 1 : 0, PaperRun.Of(scenario.Site, samples).Frames.Count);
    }

    [Fact]
    public void Any_waveform_cut_anywhere_gives_only_whole_frames_of_finite_numbers()
    {
        var waveforms =
            from shiftNs in Gen.Double[1, 60]
            from hops in Gen.Int[1, 8]
            from spareNs in Gen.Double[0.01, 10]
            from repetitions in Gen.Int[1, 3]
            from sfd in Gen.Char["01"].Array[2, 20]
            from bits in Gen.Int[1, 60]
            select Scenario.Paper.Site.Waveform with
            {
                PriNs = shiftNs + (2 * hops) + spareNs,
                PpmShiftNs = shiftNs,
                HopPositions = hops,
                Repetitions = repetitions,
                Sfd = new(sfd),
                PayloadBits = bits,
            };
        Gen.Select(waveforms, Gen.Double[0, 60], Gen.Int[-20, 200], Gen.Double[0, 1.5], Gen.Enum<SymbolRule>()).ForAll(
            sample =>
            {
                var (waveform, ebN0Db, lateStart, shareKept, rule) = sample;
                var scenario = PaperRun.Network(ebN0Db, waveform: _ => waveform);
                int start = (int)(new SampleSimulator(scenario).Frames().First().ArrivalSeconds * 10e9) + lateStart;
                var samples = PaperRun.Samples(scenario).AsSpan(start);

                var run = PaperRun.Of(scenario.Site, samples[..(int)(samples.Length * Math.Min(1, shareKept))], rule);

                Assert.All(run.Frames, frame => Assert.Equal(waveform.PayloadBits, frame.Bits.Length));
                Assert.All(run.Frames, frame => Assert.True(double.IsFinite(frame.ArrivalSeconds + frame.DriftPpm + frame.Confidence)));
            },
            count: 200);
    }

    [SkippableFact]
    public void Locks_to_all_four_anchors_of_another_transmitters_capture()
    {
        string folder = Needs.Data("capture");
        var codes = File.ReadLines(Path.Combine(folder, "site.toml"))
            .Where(line => line.StartsWith("hop_code", StringComparison.Ordinal))
            .Select(line => JsonSerializer.Deserialize<int[]>(line.Split('=')[1]));
        var paper = Scenario.Paper.Site;
        var site = new Site(paper.Anchors.Zip(codes, (anchor, code) => anchor with { HopCode = code }), paper.Space, paper.Waveform);
        short[] counts = MemoryMarshal.Cast<byte, short>(File.ReadAllBytes(Path.Combine(folder, "capture.sigmf-data"))).ToArray();
        using var truth = JsonDocument.Parse(File.ReadAllText(Path.Combine(folder, "truth.json")));

        var run = PaperRun.Of(site, [.. counts.Select(count => (float)count)]);

        Assert.All(truth.RootElement.GetProperty("frames").EnumerateObject(), anchor =>
        {
            var frame = run.From(anchor.Name);
            Assert.InRange(PaperRun.BitErrors(frame with { Bits = anchor.Value.GetProperty("bits").GetString()! }, frame), 0, 3);
            Assert.Equal(anchor.Value.GetProperty("arrival_s").GetDouble(), frame.ArrivalSeconds, WithinSeconds);
            Assert.Equal(anchor.Value.GetProperty("drift_ppm").GetDouble(), frame.DriftPpm, WithinPpm);
        });
    }
}
