using PulseFix.Studies.Definition;
using PulseFix.Studies.Experiments;
using PulseFix.Studies.Metrics;
using PulseFix.Studies.Paper;
using PulseFix.Studies.Results;
using PulseFix.Studies.Running;

namespace PulseFix.Studies.Tests.Paper;

/// <summary>The paper's studies take too long for a test, so their points are given made-up values here.</summary>
public class PaperReportTests
{
    private static readonly StudySet Paper = StudySet.Read(StudySet.PaperName, new(), _ => { });

    [Fact]
    public void The_report_opens_with_the_claims_and_every_figure_has_its_files()
    {
        using var folder = new ScratchFolder();

        ResultFiles.Write(RunHeader.Of(Paper, Shard.Whole), [.. MadeUp((_, _) => 0.05).SelectMany(study => study.Points)], folder.Root, []);

        string report = File.ReadAllText(folder["report.html"]);
        Assert.InRange(report.IndexOf("<th>Verdict", StringComparison.Ordinal), 0, report.IndexOf("<svg", StringComparison.Ordinal));
        Assert.Equal(106, StudySet.Read(folder["studies/threshold.toml"], new(), _ => { }).Points.Count());
        Assert.All(Enumerable.Range(1, 15), number => Assert.Equal(
            [".csv", ".svg"], Directory.GetFiles(folder.Root, $"fig{number:00}-*").Select(Path.GetExtension).Order()));
        Assert.All(
            Directory.GetFiles(folder.Root, "fig1*.svg").Select(File.ReadAllText),
            picture => Assert.Contains("simulated", picture, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(0.08, "Reproduced")]
    [InlineData(0.095, "Inconclusive")]
    [InlineData(0.105, "Inconclusive")]
    [InlineData(0.12, "Differs")]
    [InlineData(double.NaN, "Inconclusive")]
    public void A_verdict_on_a_figure_needs_its_whole_interval(double value, string verdict)
    {
        var claims = PaperReport.Judge(MadeUp((_, metric) => metric.Statistic == Statistic.Rate ? 0 : value));

        Assert.All(
            ["drift to 0.1 ppm", "RMSE under 0.1 m", "at once", "tracked as it moves"],
            words => Assert.Equal(verdict, $"{VerdictOn(claims, words)}"));
        Assert.Equal(Verdict.CannotBeChecked, VerdictOn(claims, "Commercial radios"));
    }

    [Fact]
    public void A_small_error_does_not_pass_for_a_receiver_that_loses_its_locks()
    {
        var claims = PaperReport.Judge(MadeUp((_, metric) => metric == Metric.LockLoss ? 0.5 : 0.001));

        Assert.Equal(Verdict.Differs, VerdictOn(claims, "RMSE under 0.1 m"));
    }

    [Fact]
    public void A_claim_says_under_which_rule_and_at_which_power_it_holds()
    {
        var claims = PaperReport.Judge(MadeUp((point, metric) => metric != Metric.LockedDriftRmse ? 0
            : point.Place.Case == "strongest" && point.Number("channel.ebn0_db") > 11 ? 0.05 : 1));

        var claim = claims.Single(claim => claim.Statement.Contains("drift to 0.1 ppm", StringComparison.Ordinal));
        Assert.Equal((Verdict.Reproduced, "strongest at 14, 16 dB"), (claim.Verdict, claim.Where(Finding.Holds)));
        Assert.Equal("most confident at 8, 11, 14, 16 dB; strongest at 8, 11 dB", claim.Where(Finding.Fails));
    }

    [Theory]
    [InlineData(-1, "Reproduced")]
    [InlineData(-0.01, "Inconclusive")]
    [InlineData(1, "Differs")]
    public void A_trend_counts_only_if_it_is_clear_and_runs_the_way_that_is_claimed(double power, string verdict)
    {
        var claims = PaperReport.Judge(MadeUp((point, _) => 0.01 * Math.Pow(point.Number("waveform.repetitions") ?? 1, power)));

        Assert.Equal(verdict, $"{VerdictOn(claims, "More repetitions lower the BER")}");
    }

    [Theory]
    [InlineData(0.993, true)]
    [InlineData(0.95, false)]
    [InlineData(1, false)]
    public void The_rise_of_the_error_rate_must_come_where_the_paper_has_it(double edge, bool reproduced)
    {
        var claims = PaperReport.Judge(MadeUp((point, _) => point.Number("receiver.threshold") > edge ? 0.3 : 0.001));

        Assert.Equal(reproduced ? Verdict.Reproduced : Verdict.Differs, VerdictOn(claims, "starts to rise"));
    }

    [Theory]
    [InlineData(true, null)]
    [InlineData(false, "sequence")]
    public void A_quick_run_and_a_run_of_an_earlier_release_give_no_verdicts(bool isQuick, string? lacking)
    {
        using var folder = new ScratchFolder();
        StudyResult[] studies = [.. MadeUp((_, _) => 0.05).Where(study => study.Outline.Name != lacking)];
        var run = RunHeader.Of(Paper, Shard.Whole) with { IsQuick = isQuick, Studies = [.. studies.Select(study => study.Outline)] };

        ResultFiles.Write(run, [.. studies.SelectMany(study => study.Points)], folder.Root, []);

        Assert.All(File.ReadLines(folder["claims.csv"]).Skip(1), row => Assert.EndsWith(",no verdict,,", row, StringComparison.Ordinal));
        Assert.DoesNotContain("reproduced", File.ReadAllText(folder["report.html"]), StringComparison.Ordinal);
    }

    [Fact]
    public void The_docs_list_every_claim_and_its_test()
    {
        string docs = File.ReadAllText(Path.Combine(Needs.Checkout, "docs", "paper.md"));

        Assert.All(PaperReport.Judge(MadeUp((_, _) => 0.05)), claim =>
            Assert.Contains($"| {claim.Statement} | {claim.Figures} | {claim.Test} |", docs, StringComparison.Ordinal));
    }

    private static Verdict VerdictOn(IEnumerable<Claim> claims, string words) =>
        claims.Single(claim => claim.Statement.Contains(words, StringComparison.Ordinal)).Verdict;

    private static StudyResult[] MadeUp(Func<PointResult, Metric, double> value)
    {
        Trace[] traces = [.. Enum.GetValues<TraceKind>().Select(kind => new Trace(kind, "A1", [0.1, 0.2], [0.5, 1]))];
        return [.. Paper.Studies.Select(study => new StudyResult(study.Outline, [.. study.Points.Select(point =>
        {
            var bare = new PointResult(point.Place, 1, new Dictionary<string, Estimate>(), traces);
            return bare with
            {
                Values = MeasureCatalog.Metrics(study.Outline.Measure).ToDictionary(
                    metric => metric.Name,
                    metric => new Estimate(value(bare, metric)) { Low = 0.9 * value(bare, metric), High = 1.1 * value(bare, metric) }),
            };
        })]))];
    }
}
