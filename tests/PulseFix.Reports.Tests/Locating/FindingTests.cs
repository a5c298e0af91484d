using PulseFix.Simulation;
using static PulseFix.Reports.Tests.Locating.RecordedRun;

namespace PulseFix.Reports.Tests.Locating;

public sealed class FindingTests
{
    /// <summary>The window in which rows are judged, and a round.</summary>
    private const double ToleranceSeconds = 0.7;

    [Fact]
    public void Each_fault_has_its_true_times_and_the_largest_stands_first()
    {
        var run = new RecordedRun(Still with
        {
            DurationSeconds = 50,
            Faults =
            [
                During(FaultKind.Silence, "A7", 0, 6),
                During(FaultKind.Blocked, "A1", 10, 18) with { ExcessMetres = 0.8 },
                During(FaultKind.Blocked, "A2", 40, null) with { ExcessMetres = 2 },
            ],
        });

        Assert.Collection(
            run.Findings,
            finding => AssertHeld(finding, "anchor_blocked", 40, 50, heldAtEnd: true),
            finding => AssertHeld(finding, "anchor_blocked", 10, 18, heldAtEnd: false),
            finding => AssertHeld(finding, "anchor_late", 0, 6, heldAtEnd: false));
        Assert.Equal(2, run.Findings[0].Metres!.Value, 0.2);
    }

    [Fact]
    public void Skipped_rows_have_their_span_too()
    {
        var run = new RecordedRun(Still with
        {
            DurationSeconds = 15,
            Faults = [During(FaultKind.ZeroStamps, "A3", 5, 10) with { Probability = 0.5 }],
        });

        AssertHeld(Assert.Single(run.Findings), "zero_stamps", 5, 10, heldAtEnd: false);
    }

    [Fact]
    public void Repeats_are_one_finding_even_where_their_notices_were_held_back()
    {
        var run = new RecordedRun(Still with
        {
            DurationSeconds = 32,
            Faults = [.. Enumerable.Range(0, 5).Select(i => During(FaultKind.Silence, "A3", 3 + (6 * i), 6.5 + (6 * i)))],
        });

        var finding = run.Findings[0];
        Assert.Equal(["anchor_silent", "anchor_back"], run.Findings.Select(each => each.Notice.Code));
        AssertHeld(finding, "anchor_silent", 3, 30.5, heldAtEnd: false);
        Assert.Equal(5, finding.Count);
        Assert.Equal(5 * 3.5, finding.Seconds!.Value, 1.0);
        Assert.InRange(run.Notices.Count(notice => notice.Code == "anchor_silent"), 1, 4);
    }

    [Fact]
    public void An_anchor_that_comes_after_it_was_reported_unheard_is_only_late()
    {
        var run = new RecordedRun(Still with { DurationSeconds = 36, Faults = [During(FaultKind.Silence, "A3", 0, 33)] });

        Assert.Contains(run.Notices, notice => notice.Code == "anchor_unheard");
        AssertHeld(Assert.Single(run.Findings), "anchor_late", 0, 33, heldAtEnd: false);
    }

    [Fact]
    public void Held_stamps_end_when_they_move_again()
    {
        var run = new RecordedRun(
            Still, row => row is { TxId: "A3", RxId: "tag", TimeSeconds: > 4 and < 10 } ? row with { RxTicks = 12345 } : row);

        AssertHeld(Assert.Single(run.Findings, finding => finding.Notice.Code == "held_values"), "held_values", 4, 10, heldAtEnd: false);
    }

    [Fact]
    public void A_mistake_in_the_set_up_holds_to_the_end()
    {
        var finding = new RecordedRun(Still, options: new() { HeightMetres = 3 }).Findings[0];

        Assert.Equal(("wrong_height", true), (finding.Notice.Code, finding.HeldAtEnd));
    }

    [Fact]
    public void A_gap_in_the_log_does_not_lengthen_a_short_fault()
    {
        var run = new RecordedRun(
            Still with { DurationSeconds = 24, Faults = [During(FaultKind.Blocked, "A1", 9, 17.5)] },
            row => row.TimeSeconds is > 10 and < 17 ? null : row);

        Assert.DoesNotContain(run.Findings, finding => finding.Notice.Code == "anchor_blocked");
    }

    [Fact]
    public void Thousands_of_periods_keep_their_count_and_their_length_in_bounded_memory()
    {
        var record = new FaultRecord();
        for (int i = 0; i < 5000; i++)
        {
            record.Add(10 * i, (10 * i) + 2);
        }

        var finding = record.ToFinding(new("fault", ""), endSeconds: 50_000, originSeconds: 0);

        Assert.Equal((5000, 10_000, new Period(0, 49_992)), (finding.Count, finding.Seconds, finding.Span));
        Assert.InRange(finding.Periods.Count, 1, 100);
    }

    private static void AssertHeld(TimedFinding finding, string code, double fromSeconds, double toSeconds, bool heldAtEnd)
    {
        Assert.Equal((code, heldAtEnd), (finding.Notice.Code, finding.HeldAtEnd));
        Assert.Equal(fromSeconds, finding.Span!.Value.FromSeconds, ToleranceSeconds);
        Assert.Equal(toSeconds, finding.Span.Value.ToSeconds, ToleranceSeconds);
    }
}
