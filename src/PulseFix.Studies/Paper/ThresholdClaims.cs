using PulseFix.Studies.Results;
using static PulseFix.Studies.Metrics.Metric;
using static PulseFix.Studies.Paper.Findings;
using static PulseFix.Studies.Paper.Selection;
using Metric = PulseFix.Studies.Metrics.Metric;

namespace PulseFix.Studies.Paper;

/// <summary>What the paper says of the confidence threshold. Where it names no Eb/N0, each of the study's is tried.</summary>
internal sealed class ThresholdClaims(PointResult[] study)
{
    /// <summary>The paper's own figures for drift and position.</summary>
    public const double DriftPpm = 0.1, PositionMetres = 0.1;

    /// <summary>The paper gives no figure for a low bit error rate.</summary>
    private const double LowBer = 0.01;

    /// <summary>The Eb/N0 of the paper's ROC, and the study's one above the paper's 15 dB.</summary>
    private const double UsualDb = 11, StrongDb = 16;

    private static readonly double[] Levels = [8, UsualDb, 14, StrongDb];

    public Claim AllAtOnce()
    {
        var shown = Points(MostConfident, StrongDb).At(Threshold, 0.92);
        return Claim.Judge(
            "One waveform gives data, clock drift and position at once, without synchronization",
            "4 to 6",
            "At 16 dB and 0.92: BER under 0.01, drift under 0.1 ppm, position under 0.1 m",
            Test([StrongDb], points => points.At(Threshold, 0.92).Each(point =>
                All(Under(point[Ber], LowBer), Under(point[LockedDriftRmse], DriftPpm), IsLocated(point)))),
            $"Most confident: BER {shown.One(Ber)}, drift {shown.One(LockedDriftRmse)} ppm, position {shown.One(LockedPositionRmse)} m");
    }

    public IEnumerable<Claim> OfDrift()
    {
        var strongest = Points(Strongest, UsualDb);
        var confident = Points(MostConfident, UsualDb);
        yield return Claim.Judge(
            "Weighting by confidence (MWLS) estimates drift better than LS",
            "4",
            "It is better from 0.9 to 0.95",
            Test(Levels, points => Plateau(points).Each(point => Better(point[LockedDriftRmse], point[LockedDriftLsRmse]))),
            $"At 11 dB, strongest: MWLS up to {Plateau(strongest).Most(LockedDriftRmse)} ppm,",
            $"LS at least {Plateau(strongest).Least(LockedDriftLsRmse)}. Most confident: {Plateau(confident).Most(LockedDriftRmse)}",
            $"and {Plateau(confident).Least(LockedDriftLsRmse)}");
        yield return Claim.Judge(
            "Drift estimates improve as the threshold rises, and level off from 0.9 to 0.95",
            "4",
            "That range is better than a threshold of 0.1, and level within a factor of 1.5",
            Test(Levels, points => All(
                Better(Plateau(points).Most(LockedDriftRmse), points.At(Threshold, 0.1).One(LockedDriftRmse)),
                Under(Plateau(points).Most(LockedDriftRmse), 1.5, Plateau(points).Least(LockedDriftRmse)))),
            $"At 11 dB, strongest: {strongest.At(Threshold, 0.1).One(LockedDriftRmse)} ppm at 0.1,",
            $"{strongest.At(Threshold, 0.5).One(LockedDriftRmse)} at 0.5,",
            $"and up to {Plateau(strongest).Most(LockedDriftRmse)} in the range");
        yield return Claim.Judge(
            "Thresholds from 0.9 to 0.95 give the drift to 0.1 ppm",
            "4",
            "The RMSE there is under 0.1 ppm",
            Test(Levels, points => Plateau(points).Each(point => All(Under(point[LockedDriftRmse], DriftPpm), KeepsLock(point)))),
            $"At 11 dB, most confident: up to {Plateau(confident).Most(LockedDriftRmse)} ppm, with {Plateau(confident).Most(LockLoss):P1}",
            $"of locks lost. Strongest: {Plateau(strongest).Most(LockedDriftRmse)}, with {Plateau(strongest).Most(LockLoss):P1}.",
            $"Tracking receiver: {Points(Tracking, UsualDb).One(DriftRmse)}");
    }

    public IEnumerable<Claim> OfBits()
    {
        var shown = Points(MostConfident, UsualDb);
        yield return Claim.Judge(
            "The BER is low for thresholds from 0.85 to 0.96",
            "5",
            "It is under 0.01 there, and within twice its least",
            Test(Levels, points => points.Between(Threshold, 0.85, 0.96).Each(point =>
                All(Under(point[Ber], LowBer), IsNearBest(point, points, Ber)))),
            $"At 11 dB, most confident: up to {shown.Between(Threshold, 0.85, 0.96).Most(Ber)}.",
            $"Strongest: {Points(Strongest, UsualDb).Between(Threshold, 0.85, 0.96).Most(Ber)}");
        yield return Claim.Judge(
            "The BER starts to rise above a threshold of 0.993",
            "5",
            "It is within twice its least at 0.993, and no longer at 0.997",
            Test(Levels, points => All(
                points.At(Threshold, 0.993).Each(point => IsNearBest(point, points, Ber)),
                points.At(Threshold, 0.997).Each(point => Not(IsNearBest(point, points, Ber))))),
            $"Most confident: it first passes twice its least at {Onset(8)} for 8 dB, {Onset(UsualDb)} for 11 dB,",
            $"{Onset(14)} for 14 dB and {Onset(StrongDb)} for 16 dB");
    }

    public IEnumerable<Claim> OfPositions()
    {
        var strong = Points(MostConfident, StrongDb);
        yield return Claim.Judge(
            "Above 15 dB, thresholds over 0.92 keep the position RMSE under 0.1 m",
            "6",
            "At 16 dB that holds from 0.92 to 0.98; the next claim tests higher thresholds",
            Test([StrongDb], points => points.Between(Threshold, 0.92, 0.98).Each(IsLocated)),
            $"Most confident: up to {strong.Between(Threshold, 0.92, 0.98).Most(LockedPositionRmse)} m,",
            $"with {strong.Between(Threshold, 0.92, 0.98).Most(LockLoss):P1} of locks lost.",
            $"Tracking receiver: {Points(Tracking, StrongDb).One(PositionRmse)} m");

        var usual = Points(MostConfident, UsualDb).Between(Threshold, 0.92, 0.994);
        yield return Claim.Judge(
            "From 0.92 to 0.994, both the BER and the position RMSE are near their best",
            "5, 6",
            "Each stays within twice its least",
            Test(Levels, points => points.Between(Threshold, 0.92, 0.994).Each(point =>
                All(IsNearBest(point, points, Ber), IsNearBest(point, points, LockedPositionRmse), KeepsLock(point)))),
            $"Most confident, at 11 dB: up to {usual.Most(Ber)} and {usual.Most(LockedPositionRmse)} m. At 16 dB,",
            $"{strong.At(Threshold, 0.99).One(LockLoss):P0} of locks are lost at 0.99, and",
            $"{strong.At(Threshold, 0.993).One(LockLoss):P0} at 0.993");
    }

    private static PointResult[] Plateau(PointResult[] points) => points.Between(Threshold, 0.9, 0.95);

    private static Finding IsLocated(PointResult point) => All(Under(point[LockedPositionRmse], PositionMetres), KeepsLock(point));

    private static Finding IsNearBest(PointResult point, PointResult[] all, Metric metric) => Under(point[metric], 2, all.Least(metric));

    private Outcome[] Test(double[] levels, Func<PointResult[], Finding> test) =>
        study.ByRule(levels, (points, level) => test(points.At(EbN0, level)));

    private PointResult[] Points(string name, double ebN0Db) => study.Case(name).At(EbN0, ebN0Db);

    private double? Onset(double ebN0Db)
    {
        var points = Points(MostConfident, ebN0Db);
        double? least = points.Least(Ber)?.Value;
        return points.Between(Threshold, 0.9, 1).FirstOrDefault(point => point[Ber]?.Value > 2 * least)?.Number(Threshold);
    }
}
