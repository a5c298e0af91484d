using static PulseFix.Studies.Metrics.Metric;
using Metric = PulseFix.Studies.Metrics.Metric;

namespace PulseFix.Studies.Experiments;

/// <summary>What a study's trials do.</summary>
internal enum Measure
{
    /// <summary>Samples go through a whole receiver.</summary>
    Frames,

    /// <summary>The paper's test for the delimiter is applied where the delimiter truly is.</summary>
    Delimiter,

    /// <summary>The other anchors receive the first one, and estimate their clock offsets.</summary>
    Synchronization,

    /// <summary>A packet log goes through the locator.</summary>
    Track,

    /// <summary>The anchors synchronize over the air, and each agent rests, estimates their drifts, and is tracked.</summary>
    Sequence,
}

/// <summary>What each measure takes and gives.</summary>
internal static class MeasureCatalog
{
    /// <summary>The table of settings that it adds to a scenario's.</summary>
    public static string SettingsTable(Measure measure) => measure switch
    {
        Measure.Delimiter => "detector",
        Measure.Track => "locator",
        _ => "receiver",
    };

    /// <summary>Its metrics, in the order of their columns.</summary>
    public static IReadOnlyList<Metric> Metrics(Measure measure) => measure switch
    {
        Measure.Delimiter => [Detection, DetectionTheory],
        Measure.Synchronization => [OffsetRmse, ArrivalBound, FrameLoss, PositionRmse, PositionP90, FixLoss],
        Measure.Track => [PositionRmse, PositionP90, FixLoss, Coverage],
        Measure.Sequence => [OffsetRmse, InitialRmse, DriftRmse, PositionRmse, PositionP90, FixLoss, Ber, FrameLoss, LockLoss],
        _ =>
        [
            Ber, BerIdeal, FrameLoss, FalseFrames, DriftRmse, DriftLsRmse, DriftBound, ArrivalRmse, ArrivalBound,
            PositionRmse, PositionP90, PositionBound, FixLoss, SymbolEbN0, .. OfLocks,
        ],
    };

    /// <summary>The metrics that tell lost locks apart. A journal that does not list its metrics has all but these.</summary>
    public static IReadOnlyList<Metric> OfLocks { get; } = [LockLoss, LockedDriftRmse, LockedDriftLsRmse, LockedPositionRmse];

    /// <summary>The metrics of each figure that is drawn when a study names none.</summary>
    public static IReadOnlyList<Metric[]> UsualFigures(Measure measure) => measure switch
    {
        Measure.Delimiter => [[Detection, DetectionTheory]],
        Measure.Synchronization => [[OffsetRmse, ArrivalBound]],
        Measure.Track => [[PositionP90]],
        Measure.Sequence => [[PositionRmse, InitialRmse], [FixLoss]],
        _ => [[Ber, BerIdeal], [DriftRmse, DriftBound], [PositionRmse, PositionBound]],
    };
}
