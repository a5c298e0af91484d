using PulseFix.Receiver;
using PulseFix.Simulation;
using PulseFix.Studies.Experiments;
using PulseFix.Studies.Metrics;

namespace PulseFix.Studies.Tests.Experiments;

public class ExperimentTests
{
    [Fact]
    public void Delimiter_trials_agree_with_the_closed_form()
    {
        var points = SmallStudy.Points("""
            measure = "delimiter"
            set.anchor = [{ id = "A1", position = [2, 5, 2], drift_ppm = 0 }]
            set.channel.ebn0_db = 5
            set.simulation.lead_s = 2e-6
            set.simulation.sfd_first_share = 0.25
            sweep.detector.misses_allowed = [1, 0]
            stop.max_trials = 400
            """);

        Assert.Equal(0.65139, points[0][Metric.DetectionTheory]!.Value, 1e-5);
        Assert.All(points, point => Assert.Equal(point[Metric.DetectionTheory]!.Value, point[Metric.Detection]!.Value, 0.07));
    }

    [Fact]
    public void A_lost_frame_counts_as_half_its_bits_and_as_a_missing_fix()
    {
        var point = SmallStudy.Points("set.waveform.payload_bits = 10\nset.channel.ebn0_db = -30\nstop.max_trials = 2").Single();

        Assert.Equal((40, 80), (point[Metric.Ber]!.Count, point[Metric.Ber]!.Total));
        Assert.Equal((1, 1), (point[Metric.FrameLoss]!.Value, point[Metric.FixLoss]!.Value));
        Assert.Null(point[Metric.PositionRmse]);
        Assert.Equal(double.PositiveInfinity, point[Metric.PositionP90]!.Value);
    }

    [Fact]
    public void The_tracking_receiver_comes_near_the_bounds_and_the_papers_stays_above_it()
    {
        var points = SmallStudy.Points("""
            set.waveform.payload_bits = 92
            sweep.receiver.method = ["tracking", "paper"]
            stop.max_trials = 20
            """);
        double Excess(int point, Metric error, Metric bound) => points[point][error]!.Value / points[point][bound]!.Value;

        Assert.InRange(Excess(0, Metric.DriftRmse, Metric.DriftBound), 0.75, 1.5);
        Assert.InRange(Excess(0, Metric.PositionRmse, Metric.PositionBound), 0.6, 1.8);

        // LS rests on two end symbols that are 47.5 µs apart, and each is rounded to a sample of 0.1 ns: 0.86 ppm.
        Assert.InRange(points[1][Metric.DriftLsRmse]!.Value, 0.6, 1.2);
        Assert.Null(points[0][Metric.DriftLsRmse]);
    }

    [Fact]
    public void Each_burst_of_raw_frames_is_held_against_where_the_agent_then_was()
    {
        var point = SmallStudy.Points("""
            set.waveform.payload_bits = 40
            set.simulation.duration_s = 0.5
            set.agent.speed_m_s = 3
            stop.max_trials = 1
            """).Single();

        Assert.Equal((0, 5), (point[Metric.FixLoss]!.Count, point[Metric.FixLoss]!.Total));
        Assert.InRange(point[Metric.PositionRmse]!.Value, 0, 0.03);
    }

    [Fact]
    public void Beacons_are_scored_as_a_track_after_its_first_second()
    {
        var point = SmallStudy.Points("""
            scenario = "beacons"
            set.simulation.duration_s = 1.7
            set.channel.model = "awgn"
            stop.max_trials = 1
            """).Single();

        Assert.Equal(0, point[Metric.FixLoss]!.Count);
        Assert.InRange(point[Metric.PositionRmse]!.Value, 0, 0.3);
        Assert.Null(point[Metric.PositionBound]);
    }

    [Fact]
    public void Anchors_find_their_clock_offsets_to_within_the_rounding_of_a_sample()
    {
        var point = SmallStudy.Points("""
            measure = "synchronization"
            set.waveform.payload_bits = 40
            set.receiver.method = "paper"
            stop.max_trials = 5
            """).Single();

        Assert.Equal(15, point[Metric.OffsetRmse]!.Total);
        Assert.InRange(point[Metric.OffsetRmse]!.Value, point[Metric.ArrivalBound]!.Value, 0.05);
        Assert.InRange(point[Metric.PositionRmse]!.Value, 0, 0.06);
    }

    [Fact]
    public void Lost_locks_are_counted_apart_from_the_errors_of_those_that_held()
    {
        var points = SmallStudy.Points("""
            set.receiver.method = "paper"
            sweep.receiver.threshold = [0.92, 0.9995]
            stop.max_trials = 2
            """);

        Assert.Equal([0, 8], points.Select(point => point[Metric.LockLoss]!.Count));
        Assert.Equal(points[0][Metric.DriftRmse], points[0][Metric.LockedDriftRmse]);
        Assert.InRange(points[1][Metric.DriftRmse]!.Value, 10, 40);
        Assert.Null(points[1][Metric.LockedDriftRmse]);
        Assert.Null(points[1][Metric.LockedPositionRmse]);
    }

    [Fact]
    public void Receivers_that_share_a_capture_each_get_what_a_whole_receiver_would_get_alone()
    {
        var scenario = Scenario.Paper with { DurationSeconds = 0.2 };
        var simulator = new SampleSimulator(scenario);
        ReceiverOptions[] options =
        [
            new() { Method = ReceiverMethod.Paper },
            new() { Method = ReceiverMethod.Paper, Rule = SymbolRule.Strongest, Threshold = 0.5 },
            new(),
        ];

        Assert.All(ReceiverRun.OfEach(scenario.Site, simulator, options, CancellationToken.None), run =>
        {
            List<string> bits = [];
            List<Fix> fixes = [];
            var alone = new SampleReceiver(scenario.Site, simulator.SampleRateHz, run.Options);
            alone.FrameReceived += frame => bits.Add(frame.Bits);
            alone.FixReady += fixes.Add;
            foreach (var block in simulator.Blocks())
            {
                alone.StartBurst(block.Index);
                alone.Push(block.Samples.Span);
            }

            alone.Complete();
            Assert.Equal(8, bits.Count);
            Assert.Equal(bits, run.Frames.Select(frame => frame.Bits));
            Assert.Equal(fixes.Count, run.Fixes.Count);
            Assert.All(fixes.Zip(run.Fixes), pair =>
                Assert.InRange(pair.First.Position!.Value.DistanceTo(pair.Second.Position!.Value), 0, 1e-3));
        });
    }

    [Theory]
    [InlineData("ranges")]
    [InlineData("uplink")]
    public void Ranges_and_tags_that_send_are_studied_as_tracks(string scenario)
    {
        var point = SmallStudy.Points($"scenario = '{scenario}'\nset.simulation.duration_s = 6\nstop.max_trials = 1").Single();

        Assert.Equal(0, point[Metric.FixLoss]!.Count);
        Assert.InRange(point[Metric.PositionRmse]!.Value, 0.01, 0.5);
    }

    [Fact]
    public void A_track_is_scored_from_when_the_agent_sets_off_and_its_ranges_show_the_blockage()
    {
        var point = SmallStudy.Points("""
            scenario = "laboratory-2"
            set.locator = { height_m = 1, start = [1.8, 1.8, 1] }
            stop.max_trials = 1
            """).Single();

        var measured = point.Traces.Single(trace => trace is { Kind: TraceKind.CalibratedRange, Name: "A3" });
        double excess = measured.X.Zip(measured.Y)
            .Where(range => range.First is > 15.2 and < 17.8)
            .Average(range => range.Second - double.Hypot(1.8 + (0.4 * (range.First - 13)), 0.6));
        Assert.InRange(point[Metric.FixLoss]!.Total!.Value, 118, 120);
        Assert.Equal(0.6, excess, 0.1);
    }
}
