namespace PulseFix.Studies.Metrics;

/// <summary>How the trials' observations of a metric combine.</summary>
internal enum Statistic
{
    /// <summary>Events over chances, with counts and an interval.</summary>
    Rate,

    /// <summary>The root mean square of errors, with an interval.</summary>
    Rms,

    /// <summary>The 90th percentile of position errors, in which a missing fix is an infinite one.</summary>
    Percentile,

    /// <summary>A mean, with no interval.</summary>
    Mean,

    /// <summary>A limit from theory. Where trials differ in geometry or power, it is their root mean square.</summary>
    Bound,
}

/// <summary>Something that a study measures or computes at each point.</summary>
/// <param name="Name">Its name in study files and CSV headers.</param>
/// <param name="Statistic">How trials combine.</param>
/// <param name="Axis">The title of its axis.</param>
/// <param name="Legend">What tells it from the others in a chart.</param>
internal sealed record Metric(string Name, Statistic Statistic, string Axis, string Legend)
{
    private const string BerAxis = "Bit error rate", DriftAxis = "Drift RMSE (ppm)", ArrivalAxis = "Arrival time RMSE (ns)";
    private const string PositionAxis = "Position RMSE (m)", DetectionAxis = "SFD detection probability", Bound = "Cramér-Rao bound";

    public static readonly Metric Ber = new("ber", Statistic.Rate, BerAxis, "measured");
    public static readonly Metric BerIdeal = new("ber_ideal", Statistic.Mean, BerAxis, "ideal") { IsTheory = true };
    public static readonly Metric FrameLoss = new("frame_loss", Statistic.Rate, "Share of frames lost", "frames lost");
    public static readonly Metric FalseFrames = new("false_frames", Statistic.Rate, "Share of frames that are false", "false frames");
    public static readonly Metric DriftRmse = new("drift_rmse_ppm", Statistic.Rms, DriftAxis, "MWLS");
    public static readonly Metric DriftLsRmse = new("drift_ls_rmse_ppm", Statistic.Rms, DriftAxis, "LS");
    public static readonly Metric DriftBound = new("drift_bound_ppm", Statistic.Bound, DriftAxis, Bound) { IsTheory = true };
    public static readonly Metric ArrivalRmse = new("arrival_rmse_ns", Statistic.Rms, ArrivalAxis, "measured");
    public static readonly Metric ArrivalBound = new("arrival_bound_ns", Statistic.Bound, ArrivalAxis, Bound) { IsTheory = true };
    public static readonly Metric OffsetRmse = new("offset_rmse_ns", Statistic.Rms, "Clock offset RMSE (ns)", "measured");
    public static readonly Metric PositionRmse = new("position_rmse_m", Statistic.Rms, PositionAxis, "RMSE");
    public static readonly Metric PositionP90 = new("position_p90_m", Statistic.Percentile, "Position error, 90th percentile (m)", "p90");
    public static readonly Metric PositionBound = new("position_bound_m", Statistic.Bound, PositionAxis, Bound) { IsTheory = true };
    public static readonly Metric FixLoss = new("fix_loss", Statistic.Rate, "Share of fixes missing", "fixes missing");
    public static readonly Metric InitialRmse = new("initial_rmse_m", Statistic.Rms, PositionAxis, "initial fix");
    public static readonly Metric LockLoss = new("lock_loss", Statistic.Rate, "Share of frames whose lock was lost", "locks lost");
    public static readonly Metric LockedDriftRmse = new("locked_drift_rmse_ppm", Statistic.Rms, DriftAxis, "MWLS in lock");
    public static readonly Metric LockedDriftLsRmse = new("locked_drift_ls_rmse_ppm", Statistic.Rms, DriftAxis, "LS in lock");
    public static readonly Metric LockedPositionRmse = new("locked_position_rmse_m", Statistic.Rms, PositionAxis, "RMSE in lock");

    public static readonly Metric Detection = new("detection", Statistic.Rate, DetectionAxis, "Monte Carlo") { IsLinear = true };

    public static readonly Metric DetectionTheory =
        new("detection_theory", Statistic.Mean, DetectionAxis, "closed form") { IsLinear = true, IsTheory = true };

    public static readonly Metric Coverage =
        new("radius95_coverage", Statistic.Rate, "Share of fixes within their stated radius", "coverage") { IsLinear = true };

    public static readonly Metric SymbolEbN0 =
        new("symbol_ebn0_db", Statistic.Mean, "Energy of a whole symbol over N0 (dB)", "symbol energy") { IsLinear = true };

    /// <summary>Whether it is computed from the scenario, and not measured.</summary>
    public bool IsTheory { get; init; }

    /// <summary>Whether its axis is linear. Errors and their rates span decades.</summary>
    public bool IsLinear { get; init; }
}
