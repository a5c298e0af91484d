using PulseFix.Simulation;
using PulseFix.Studies.Metrics;

namespace PulseFix.Studies.Tests.Experiments;

public class SequenceTests
{
    private const string Walk = """
        measure = "sequence"
        stop.max_trials = 1
        set.waveform.payload_bits = 42
        set.receiver.method = "paper"
        set.simulation = { duration_s = 2, rate_hz = 4 }
        set.agent = [
            { id = "one", path = [[4, 5, 1], [5, 5, 1]], start_s = 1 },
            { id = "two", path = [[5, 4, 1], [5, 4, 1], [4, 5, 1]], times_s = [0, 1, 2] },
        ]

        """;

    [Fact]
    public void Every_agent_is_tracked_once_it_has_rested_and_only_while_the_crystals_hold_still()
    {
        var points = SmallStudy.Points(Walk + "sweep.clocks.wander_ppm = [0, 0.01]");

        Assert.Equal((0, 6), (points[0][Metric.FixLoss]!.Count, points[0][Metric.FixLoss]!.Total));
        Assert.Equal((3, 2), (points[0][Metric.OffsetRmse]!.Total, points[0][Metric.InitialRmse]!.Total));
        Assert.InRange(points[0][Metric.PositionRmse]!.Value, 0, 0.1);

        // Each end of a rest of 1 s is timed to within a sample of 0.1 ns.
        Assert.InRange(points[0][Metric.DriftRmse]!.Value, 0, 1e-4);
        Assert.InRange(points[1][Metric.PositionP90]!.Value, 0.5, double.PositiveInfinity);
    }

    [Fact]
    public void An_anchor_that_is_not_where_the_site_says_synchronizes_wrongly()
    {
        // A4 is 0.3 m farther from A1 than the site says.
        var point = SmallStudy.Points(Walk + "set.anchor.A4.true_position = [7.2785, 2.8886, 2]").Single();

        Assert.Equal(1 / Math.Sqrt(3), point[Metric.OffsetRmse]!.Value, 0.06);
    }

    [Fact]
    public void Anchors_start_with_their_errors_and_then_drift_apart()
    {
        var scenario = Scenario.Paper with
        {
            DurationSeconds = 0.2,
            Clocks = new() { WanderPpm = 0 },
            StartErrorsSeconds = [0, 2e-9, null, 0],
        };

        double[] laterNs = [.. new SampleSimulator(scenario).Bursts()
            .Select(burst => (burst.Arrivals[1].SentSeconds - burst.Arrivals[0].SentSeconds) * 1e9)];

        // A2's intervals are 10 ppm shorter than A1's, which is 1 µs in a tenth of a second.
        Assert.Equal(2, laterNs[0], 1e-3);
        Assert.Equal(2 - 1000, laterNs[1], 1e-3);
        Assert.DoesNotContain(new SampleSimulator(scenario).Frames(), frame => frame.Anchor == "A3");
    }

    [Theory]
    [InlineData("start_s = 1 }", "start_s = 0.1 }", "must rest for two frames")]
    [InlineData("duration_s = 2", "duration_s = 1", "never tracked")]
    [InlineData("duration_s = 2", "duration_s = 2000", "out of step")]
    [InlineData("duration_s = 2", "duration_s = 2, synchronized = true", "over the air")]
    [InlineData("payload_bits = 42", "frame = 'beacon'", "raw")]
    [InlineData("method = \"paper\"", "rule = 'strongest'", "only the paper's receiver has a rule")]
    public void A_sequence_that_cannot_be_run_is_refused_with_its_cause(string written, string instead, string cause)
    {
        var fault = Assert.Throws<InputException>(() => SmallStudy.Read(Walk.Replace(written, instead, StringComparison.Ordinal)));

        Assert.Contains(cause, fault.Message, StringComparison.Ordinal);
    }
}
