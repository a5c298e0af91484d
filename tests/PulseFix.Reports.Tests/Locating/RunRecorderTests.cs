using PulseFix.Reports.Locating;
using static PulseFix.Reports.Tests.Locating.RecordedRun;

namespace PulseFix.Reports.Tests.Locating;

public sealed class RunRecorderTests
{
    [Fact]
    public void An_anchor_that_is_silent_for_most_of_a_run_has_the_medians_of_the_time_that_it_worked()
    {
        var medians = MediansOf(row => row.TxId != "A7" || row.TimeSeconds < 4)["A7"];

        Assert.InRange(medians.Confidence!.Value, 0.5, 1);
        Assert.Equal(Still.RateHz, medians.PacketRateHz!.Value, 0.2 * Still.RateHz);
    }

    [Fact]
    public void An_anchor_that_only_other_anchors_hear_has_a_drift_and_no_confidence()
    {
        var medians = MediansOf(row => row.TxId != "A7" || row.RxId != "tag");

        Assert.NotNull(medians["A7"].DriftPpm);
        Assert.Equal((null, null, null), (medians["A7"].Confidence, medians["A7"].ResidualMetres, medians["A7"].BiasMetres));
        Assert.InRange(medians["A6"].Confidence!.Value, 0.5, 1);
    }

    private static Dictionary<string, HealthMedians> MediansOf(Func<Reception, bool> isHeard) =>
        new RecordedRun(Still, row => isHeard(row) ? row : null).Recorder.Medians();
}
