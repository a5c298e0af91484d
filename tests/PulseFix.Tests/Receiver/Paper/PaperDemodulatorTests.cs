using System.Runtime.InteropServices;
using System.Text.Json;
using CsCheck;
using MathNet.Numerics.Statistics;
using PulseFix.Simulation;
using PulseFix.Theory;

namespace PulseFix.Tests.Receiver.Paper;

public class PaperDemodulatorTests
{
    [Fact]
    public void Decodes_the_papers_network_down_to_its_interference_floor()
    {
        var scenario = PaperRun.Network();
        var run = PaperRun.Of(scenario);

        Assert.Empty(run.Notices);
        Assert.All(new SampleSimulator(scenario).Frames(), sent =>
        {
            var frame = run.From(sent.Anchor);
            Assert.InRange(PaperRun.BitErrors(sent, frame), 0, 3);
            Assert.Equal(sent.ArrivalSeconds, frame.ArrivalSeconds, 0.03e-9);
            Assert.Equal(sent.DriftPpm, frame.DriftPpm, 0.6);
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
        Assert.Equal(sent.ArrivalSeconds, frame.ArrivalSeconds, 0.04e-9);
    }

    [Fact]
    public void Symbols_are_timed_near_the_Cramer_Rao_bound()
    {
        var scenario = PaperRun.Network(anchors: 1);
        var frame = Assert.Single(PaperRun.Of(scenario).Frames);

        double boundNs = CramerRao.PulseTimeSeconds(scenario.Site.Waveform, 15) * 1e9 / Math.Sqrt(3);
        double[] errorsNs = [.. frame.Symbols.Select((symbol, k) => symbol.PseudoDelayNs - (20e-6 * 480 * k))];
        Assert.InRange(errorsNs.StandardDeviation() / boundNs, 0.85, 1.2);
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
            Assert.Equal(pair.First.ArrivalSeconds, pair.Second.ArrivalSeconds, 0.03e-9);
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
    public void Lock_is_lost_for_good_once_drift_outruns_the_window()
    {
        // At 15 dB, σ is 0.51 ns, so a threshold of 0.9999 leaves 7 ps. At 100 ppm each symbol comes 48 ps late.
        var scenario = PaperRun.Network(anchors: 1) with { Anchors = [new("A1") { DriftPpm = 100 }] };
        var sent = new SampleSimulator(scenario).Frames().Single();

        var strict = PaperRun.Of(scenario, threshold: 0.9999);

        Assert.InRange(PaperRun.BitErrors(sent, strict.From("A1")), 100, 200);
        Assert.Equal("lock_lost", Assert.Single(strict.Notices).Code);
        Assert.Equal(sent.Bits, PaperRun.Of(scenario, threshold: 0.9).From("A1").Bits);
    }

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
        Gen.Select(waveforms, Gen.Double[0, 60], Gen.Int[-20, 200], Gen.Double[0, 1.5]).ForAll(
            sample =>
            {
                var (waveform, ebN0Db, lateStart, shareKept) = sample;
                var scenario = PaperRun.Network(ebN0Db, waveform: _ => waveform);
                int start = (int)(new SampleSimulator(scenario).Frames().First().ArrivalSeconds * 10e9) + lateStart;
                var samples = PaperRun.Samples(scenario).AsSpan(start);

                var run = PaperRun.Of(scenario.Site, samples[..(int)(samples.Length * Math.Min(1, shareKept))]);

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
            Assert.Equal(anchor.Value.GetProperty("arrival_s").GetDouble(), frame.ArrivalSeconds, 0.03e-9);
            Assert.Equal(anchor.Value.GetProperty("drift_ppm").GetDouble(), frame.DriftPpm, 0.6);
        });
    }
}
