using CsCheck;
using PulseFix.Receiver;
using PulseFix.Simulation;

namespace PulseFix.Tests.Receiver;

public sealed class SampleReceiverTests
{
    private static readonly Scenario Short = Links.Paper();

    [Theory]
    [InlineData(1)]
    [InlineData(37)]
    [InlineData(19_201)]
    public void The_length_of_the_blocks_changes_nothing(int length)
    {
        float[] samples = Links.Paper(model: ChannelModel.CM1).Samples();
        var (whole, pieces) = (Received.From(Short.Site, samples), Received.From(Short.Site, samples, length));
        Assert.Equal(4, whole.Frames.Count);
        Assert.Equal(whole.Frames.Select(Essence), pieces.Frames.Select(Essence));
        Assert.Equal(whole.Fixes, pieces.Fixes);

        static (string, double, double, string) Essence(Frame frame) => (frame.Anchor, frame.ArrivalSeconds, frame.DriftPpm, frame.Bits);
    }

    [Theory]
    [InlineData(-1, 0)]
    [InlineData(1e-25, 0)]
    [InlineData(1e25, 0)]
    [InlineData(0.001, 2.5)]
    public void Scale_sign_and_offset_do_not_matter(float scale, float offset)
    {
        var received = Received.From(Short.Site, [.. Short.Samples().Select(sample => (scale * sample) + offset)]);
        received.AssertAre(Short.Sent());
        Assert.Empty(received.Notices);
    }

    [Fact]
    public void Noise_gives_no_frame_and_no_fix_but_a_notice()
    {
        var received = Received.From(Short with { LeadSeconds = 2e-3, Faults = [new(FaultKind.Silence)] });
        Assert.Empty(received.Frames);
        Assert.Empty(received.Fixes);
        Assert.Equal(["no_frames"], received.Codes);
    }

    [Fact]
    public void An_absent_anchor_is_named_and_with_a_height_the_others_give_a_fix()
    {
        var scenario = Short with { Faults = [new(FaultKind.Silence) { Anchor = "A3" }], Agents = Scenario.Paper.Agents };
        var received = scenario.AssertReceived();
        Assert.Equal(["A3"], Assert.Single(received.Notices, notice => notice.Code == "anchor_unheard").Anchors);
        Assert.Equal(FixStatus.NoFix, Assert.Single(received.Fixes).Status);

        var fix = Assert.Single(Received.From(scenario, new() { HeightMetres = 1 }).Fixes);
        Assert.InRange(fix.Position!.Value.DistanceTo(new(4, 5, 1)), 0, 0.01);
    }

    [Fact]
    public void An_antenna_delay_that_the_site_states_is_taken_off()
    {
        var scenario = Short.With(Short.Site.Anchors.Select((anchor, i) => anchor with { AntennaDelayMetres = 0.3 * i }));
        Assert.InRange(Assert.Single(Received.From(scenario).Fixes).Position!.Value.DistanceTo(scenario.Place()), 0, 0.02);
        var initialFix = Received.From(scenario, new() { Method = ReceiverMethod.Paper }).Fixes[0];
        Assert.InRange(initialFix.Position!.Value.DistanceTo(scenario.Place()), 0, 0.1);
    }

    [Fact]
    public void One_anchor_gives_frames_and_no_fixes() => Assert.Empty(Short.With(Short.Site.Anchors.Take(1)).AssertReceived().Fixes);

    [Fact]
    public void Bursts_keep_their_place_in_time()
    {
        var received = (Short with { DurationSeconds = 300, RateHz = 0.01 }).AssertReceived();
        Assert.Equal([0, 100, 200], received.Fixes.Select(fix => Math.Round(fix.TimeSeconds)));
    }

    [Fact]
    public void Samples_that_are_no_numbers_are_counted_and_the_frames_are_kept()
    {
        float[] samples = Short.Samples();
        samples.AsSpan(100_000, 500).Fill(float.NaN);
        (samples[0], samples[150_001], samples[^1]) = (float.NaN, float.PositiveInfinity, float.NegativeInfinity);
        var received = Received.From(Short.Site, samples);
        received.AssertAre(Short.Sent());
        Assert.StartsWith("503 samples are NaN", Assert.Single(received.Notices).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(-2.5, 2.5)]
    [InlineData(-100, 4)]
    [InlineData(-2, 100)]
    public void Clipping_is_noticed_and_the_frames_are_kept(float low, float high)
    {
        var received = Received.From(Short.Site, [.. Short.Samples().Select(sample => Math.Clamp(sample, low, high))]);
        received.AssertAre(Short.Sent());
        Assert.Equal(["clipping"], received.Codes);
    }

    [Theory]
    [InlineData(30)]
    [InlineData(45)]
    public void Hard_clipping_of_a_strong_signal_moves_no_arrival(double ebN0Db)
    {
        var scenario = Links.Paper(ebN0Db, bits: 200);
        float[] samples = scenario.Samples();
        float limit = samples.Max() / 8;
        Received.From(scenario.Site, [.. samples.Select(sample => Math.Clamp(sample, -limit, limit))]).AssertAre(scenario.Sent());
    }

    [Fact]
    public void Coarse_steps_are_not_taken_for_clipping()
    {
        var received = Received.From(Short.Site, [.. Short.Samples().Select(sample => MathF.Round(sample))]);
        received.AssertAre(Short.Sent());
        Assert.Empty(received.Notices);
    }

    [Fact]
    public void A_truncated_frame_is_named_and_left_out_while_earlier_ones_are_kept()
    {
        float[] samples = Short.Samples();
        var received = Received.From(Short.Site, [.. samples, .. samples[..^25_000]]);
        received.AssertAre(Short.Sent());
        Assert.Equal(Enumerable.Repeat("frame_truncated", 4), received.Codes);
    }

    [Fact]
    public void Notices_of_one_kind_are_bounded_and_the_rest_counted()
    {
        var received = Received.From(Links.Paper(bits: 400) with
        {
            DurationSeconds = 5,
            RateHz = 1,
            Clocks = new() { MaxDriftPpm = 0 },
            Faults = [.. Enumerable.Range(0, 5).Select(k => new Fault(FaultKind.Fade) { StartSeconds = k + 3e-5, EndSeconds = k + 0.5 })],
        });
        Assert.Equal(9, received.Notices.Count);
        Assert.StartsWith("12 more", received.Notices[^1].Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Hop_codes_that_differ_by_a_constant_are_named()
    {
        var site = Short.With(Short.Site.Anchors.Select((anchor, i) => i < 2 ? anchor with { HopCode = [i, 9 + i, 4 + i] } : anchor)).Site;
        Assert.Equal(["A1", "A2"], Assert.Single(Received.From(site, []).Notices, notice => notice.Code == "same_hop_code").Anchors);
    }

    [Fact]
    public void What_cannot_work_is_refused_with_its_cause()
    {
        Assert.Contains("at least 4 GS/s", Refusal(() => _ = new SampleReceiver(Short.Site, 2e9)), StringComparison.Ordinal);
        var overOne = new ReceiverOptions { Threshold = 2 };
        Assert.Contains("threshold", Refusal(() => _ = new SampleReceiver(Short.Site, 1e10, overOne)), StringComparison.Ordinal);

        var receiver = new SampleReceiver(Short.Site, 10e9);
        receiver.Push(new float[100]);
        Assert.Contains("order of time", Refusal(() => receiver.StartBurst(99)), StringComparison.Ordinal);
        receiver.Complete();
        Assert.Throws<InvalidOperationException>(() => receiver.Push([0]));

        static string Refusal(Action action) => Assert.Throws<InputException>(action).Message;
    }

    [Fact]
    public void Damaged_samples_never_cause_a_fault_or_a_result_that_is_no_number()
    {
        float[] clean = Short.Samples();
        int[] lengths = [1, 30, 5000, 200_000];
        float[] heights = [0, 50, 1e-42f, 1e20f, 3e38f, float.NaN];
        var damage = Gen.Select(
            Gen.Int[0, clean.Length], Gen.Int[0, 3].Select(i => lengths[i]), Gen.Int[0, 5].Select(i => heights[i]), Gen.Double[0, 1]);
        damage.Array[1, 4].ForAll(
            damages =>
            {
                float[] samples = [.. clean];
                foreach (var (start, length, height, omega) in damages)
                {
                    for (int i = start; i < Math.Min(samples.Length, start + length); i++)
                    {
                        samples[i] = height * (float)Math.Cos(omega * i);
                    }
                }

                Assert.All(Received.From(Short.Site, samples).Frames, frame =>
                    Assert.True(double.IsFinite(frame.ArrivalSeconds + frame.DriftPpm + frame.Confidence + frame.ArrivalSigmaSeconds)));
            },
            count: 60);
    }

    [Fact]
    public void A_locked_receiver_allocates_nothing()
    {
        var scenario = Links.Paper(bits: 2000, model: ChannelModel.CM1);
        var (receiver, samples) = (new SampleReceiver(scenario.Site, 10e9), scenario.Samples());
        receiver.Push(samples.AsSpan(0, 4_000_000));
        long before = GC.GetAllocatedBytesForCurrentThread();
        receiver.Push(samples.AsSpan(4_000_000, 800_000));
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }
}
