using PulseFix.Studies.Results;
using static PulseFix.Studies.Metrics.Metric;
using static PulseFix.Studies.Paper.Findings;
using static PulseFix.Studies.Paper.Selection;

namespace PulseFix.Studies.Paper;

/// <summary>What the paper says of its method as a whole, from the anchors' synchronization to the tracking of a moving agent.</summary>
internal static class SequenceClaims
{
    private const double EbN0Db = 16;

    /// <summary>The RMSE is over the fixes that were made, so it counts only if fewer than this are missing.</summary>
    private const double MostMissing = 0.05;

    private const string Test = "At 16 dB, the moving agent's RMSE is under 0.1 m, with 95 % of its fixes";

    public static IEnumerable<Claim> Judge(PointResult[] study)
    {
        var one = study.Case(MostConfident);
        yield return Claim.Judge(
            "After the anchors synchronize and the agent rests, it is tracked as it moves",
            "14",
            Test,
            [.. Rules.Select(rule => Tracks(rule, study.Case(rule)))],
            $"Most confident: offsets {one.One(OffsetRmse)} ns, initial fix {one.One(InitialRmse)} m, drift {one.One(DriftRmse)} ppm,",
            $"track {one.One(PositionRmse)} m. With crystals that wander, which the paper's do not:",
            $"{study.Case("wandering crystals").One(PositionRmse)} m");

        var several = study.Case("three agents");
        yield return Claim.Judge(
            "The same broadcasts serve several agents",
            "14, 15",
            Test,
            [Tracks(MostConfident, several)],
            $"Three agents: {several.One(PositionRmse)} m, with {several.One(FixLoss):P1} of fixes missing");

        var echoes = study.Case($"CM1, {MostConfident}");
        var rival = study.Case($"CM1, {Tracking}");
        yield return Claim.Judge(
            "The method also holds in multipath, which the paper's signal model includes",
            "14",
            Test,
            [.. Rules.Select(rule => Tracks(rule, study.Case($"CM1, {rule}")))],
            $"In CM1, most confident: offsets {echoes.One(OffsetRmse)} ns, track {echoes.One(PositionRmse)} m, BER {echoes.One(Ber)}.",
            $"The same sequence on the tracking receiver's frames: 90 % within {rival.One(PositionP90)} m");
    }

    private static Outcome Tracks(string rule, PointResult[] points) => new(
        rule, EbN0Db, All(Under(points.One(PositionRmse), ThresholdClaims.PositionMetres), Under(points.One(FixLoss), MostMissing)));
}
