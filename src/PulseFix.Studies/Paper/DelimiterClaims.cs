using PulseFix.Simulation;
using PulseFix.Studies.Metrics;
using PulseFix.Studies.Results;
using PulseFix.Theory;
using static PulseFix.Studies.Paper.Selection;

namespace PulseFix.Studies.Paper;

/// <summary>What the paper says of its start-of-frame delimiter (SFD).</summary>
internal static class DelimiterClaims
{
    private const string FalseAlarm = "detector.false_alarm", PapersRule = "6 of 7";

    private const double EvenShare = 0.125;

    private static readonly double[] ShareLevels = [3, 5, 7];

    public static IEnumerable<Claim> Judge(IReadOnlyList<StudyResult> studies)
    {
        var energy = studies.Study("roc-energy");
        var repetitions = studies.Study("roc-repetitions");
        yield return ClosedForm([.. energy, .. repetitions, .. studies.Study("sfd-share")]);
        yield return Improves("SFD detection improves with Eb/N0", "1", energy, EbN0, ebN0Db: null);
        yield return Improves("SFD detection improves with the repetitions", "2", repetitions, Repetitions, ebN0Db: 11);
        yield return BestShare();
    }

    /// <summary>All points meet one noise and stray together, so a count of those inside their intervals would be luck.</summary>
    private static Claim ClosedForm(PointResult[] points)
    {
        const double Tolerance = 0.1;
        var gaps = points.Select(point => Gap(point[Metric.Detection], point[Metric.DetectionTheory]?.Value)).ToArray();
        return Claim.Judge(
            "The closed form gives the probability of detecting the SFD",
            "1 to 3",
            "The trials lie within 0.1 of it at every point",
            [new("all points", null, Findings.All(gaps.Select(gap => Findings.Under(gap, Tolerance))))],
            $"The largest gap at {points.Length} points is {gaps.Max(gap => gap?.Value)}");
    }

    private static Estimate? Gap(Estimate? measured, double? predicted)
    {
        if (measured is not { Low: { } low, High: { } high } || predicted is not { } theory)
        {
            return null;
        }

        double nearest = Math.Max(low - theory, theory - high), farthest = Math.Max(high - theory, theory - low);
        return new(Math.Abs(measured.Value - theory)) { Low = nearest, High = farthest };
    }

    private static Claim Improves(string statement, string figure, PointResult[] points, string key, double? ebN0Db)
    {
        (Estimate? Before, Estimate? After)[] steps =
            [.. points.Steps(key, FalseAlarm).Select(step => (step.Before[Metric.Detection], step.After[Metric.Detection]))];
        int better = steps.Count(step => step.After?.Low > step.Before?.High);
        int worse = steps.Count(step => step.After?.High < step.Before?.Low);
        return Claim.Judge(
            statement,
            figure,
            "Some steps help, and none harms",
            [new(PapersRule, ebN0Db, Findings.Of(holds: better > 0, fails: worse > 0))],
            $"Of {steps.Length} steps, {better} help and {worse} harm");
    }

    /// <summary>The curve is flat at its top, so trials cannot place the peak. The closed form, which they bear out, can.</summary>
    private static Claim BestShare()
    {
        const double Tolerance = 0.01;
        Detection[] theories = [.. ShareLevels.Select(level => new Detection(Scenario.Paper.Site.Waveform, level))];
        double[] peaks = [.. theories.Select(theory => BestShareOf(theory, misses: 1))];
        double loss = theories.Zip(peaks).Max(at => at.First.SfdProbability(1, at.Second) - at.First.SfdProbability(1, EvenShare));
        return Claim.Judge(
            "SFD detection is best when the first symbol has an even share of the energy, 12.5 %",
            "3",
            "Under the paper's 6-of-7 rule, the closed form peaks within 1 point of that",
            [.. ShareLevels.Zip(peaks, (level, peak) =>
                new Outcome(PapersRule, level, Math.Abs(peak - EvenShare) <= Tolerance ? Finding.Holds : Finding.Fails))],
            $"It peaks at {100 * peaks.Min()} to {100 * peaks.Max()} %, but an even share loses at most {loss} in detection.",
            $"Under 7 of 7 it peaks at {100 * theories.Average(theory => BestShareOf(theory, misses: 0))} %");
    }

    private static double BestShareOf(Detection theory, int misses) =>
        Enumerable.Range(1, 999).Select(perMille => perMille / 1000.0).MaxBy(share => theory.SfdProbability(misses, share));
}
