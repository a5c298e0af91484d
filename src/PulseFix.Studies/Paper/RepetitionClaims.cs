using PulseFix.Studies.Results;
using static PulseFix.Studies.Metrics.Metric;
using static PulseFix.Studies.Paper.Findings;
using static PulseFix.Studies.Paper.Selection;

namespace PulseFix.Studies.Paper;

/// <summary>What the paper says of sending each bit with more pulses.</summary>
internal static class RepetitionClaims
{
    /// <summary>Twice the pulses at this much less is the same energy in a symbol.</summary>
    private const double DoublingDb = 3;

    private static readonly double[] Levels = [8, 11, 14, 17];

    public static IEnumerable<Claim> Judge(PointResult[] study)
    {
        var strongest = study.Case(Strongest);
        var confident = study.Case(MostConfident);
        yield return Claim.Judge(
            "More repetitions lower the BER",
            "7",
            "2 are better than 1, and 4 than 2",
            study.ByRule(Levels, (points, level) => BitsGain(points, level, lessDb: 0)),
            $"At 14 dB, strongest: {At(strongest, 1, 14).One(Ber)}, {At(strongest, 2, 14).One(Ber)} and {At(strongest, 4, 14).One(Ber)}.",
            $"Most confident: {At(confident, 1, 14).One(Ber)}, {At(confident, 2, 14).One(Ber)} and {At(confident, 4, 14).One(Ber)}");
        yield return Claim.Judge(
            "More repetitions lower the position RMSE",
            "8",
            "4 are better than 2",
            study.ByRule(Levels, (points, level) => PositionGain(points, level, lessDb: 0)),
            $"Strongest: {At(strongest, 2, 8).One(LockedPositionRmse)} and {At(strongest, 4, 8).One(LockedPositionRmse)} m at 8 dB;",
            $"{At(strongest, 2, 14).One(LockedPositionRmse)} and {At(strongest, 4, 14).One(LockedPositionRmse)} m at 14 dB");
        yield return Claim.Judge(
            "At equal symbol energy, repetitions beat power in BER",
            "7b",
            "2 at 3 dB less are better than 1, and so are 4 than 2",
            study.ByRule(Levels, (points, level) => BitsGain(points, level, DoublingDb)),
            $"Strongest: {At(strongest, 1, 17).One(Ber)} with 1 at 17 dB, {At(strongest, 2, 14).One(Ber)} with 2 at 14 dB,",
            $"and {At(strongest, 4, 11).One(Ber)} with 4 at 11 dB");
        yield return Claim.Judge(
            "At equal symbol energy, repetitions beat power in position RMSE",
            "8b",
            "4 at 3 dB less are better than 2",
            study.ByRule(Levels, (points, level) => PositionGain(points, level, DoublingDb)),
            $"Strongest: {At(strongest, 2, 14).One(LockedPositionRmse)} m with 2 at 14 dB,",
            $"and {At(strongest, 4, 11).One(LockedPositionRmse)} m with 4 at 11 dB");

        var rival = At(study.Case(Tracking), 2, 17).One(Ber);
        yield return Claim.Judge(
            "More power does not remove the errors that other anchors cause",
            "7",
            "With 2 repetitions, 17 dB leaves at least half the BER of 14 dB",
            study.ByRule([17], (points, level) => Not(Under(At(points, 2, level).One(Ber), 0.5, At(points, 2, 14).One(Ber)))),
            $"Most confident: {At(confident, 2, 14).One(Ber)} at 14 dB and {At(confident, 2, 17).One(Ber)} at 17 dB.",
            $"The tracking receiver cancels them: {rival?.Count} errors in {rival?.Total:N0} bits at 17 dB");
    }

    private static Finding BitsGain(PointResult[] points, double ebN0Db, double lessDb) => All(
        Better(At(points, 2, ebN0Db - lessDb).One(Ber), At(points, 1, ebN0Db).One(Ber)),
        Better(At(points, 4, ebN0Db - lessDb).One(Ber), At(points, 2, ebN0Db).One(Ber)));

    /// <summary>One repetition gives too few fixes for an RMSE at the lower powers, so it is left out.</summary>
    private static Finding PositionGain(PointResult[] points, double ebN0Db, double lessDb) =>
        At(points, 4, ebN0Db - lessDb).Each(longer => KeepsLock(longer) == Finding.Holds
            ? Better(longer[LockedPositionRmse], At(points, 2, ebN0Db).One(LockedPositionRmse))
            : Finding.Unclear);

    private static PointResult[] At(PointResult[] points, int repetitions, double ebN0Db) =>
        points.At(Repetitions, repetitions).At(EbN0, ebN0Db);
}
