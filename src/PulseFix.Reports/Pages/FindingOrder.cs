namespace PulseFix.Reports.Pages;

/// <summary>
/// Puts findings in the order in which to deal with them. Faults of the whole set-up come first, since they spoil every fix and can cause
/// the others. Faults of single anchors follow, and then remarks on what was made up for or skipped. Within each, the size is how far the
/// rows were off on average, times how long that lasted.
/// </summary>
internal static class FindingOrder
{
    /// <summary>A fault without a measure, such as silence, counts as this error: a path that reads so long is left out too.</summary>
    private const double UnmeasuredMetres = 0.5;

    private static readonly HashSet<string> OfSetUp =
    [
        "sign_reversed", "ids_shifted", "wrong_units", "wrong_scale", "wrong_height", "anchors_swapped", "anchor_misplaced", "site_misfit",
        "cannot_locate", "positions_unset", "unknown_anchor", "uplink", "no_agent", "clocks_untied", "grouped_by_listener", "unsure_wraps",
        "no_tx_stamp", "stamp_units", "stamps_refused", "coarse_stamps", "rounded_stamps", "narrow_stamps", "tdoa_units", "time_units",
        "held_values", "sync_delay", "ambiguous", "poor_geometry",
    ];

    /// <summary>These name anchors, but cost the fixes little, or only repeat another finding.</summary>
    private static readonly HashSet<string> Remarks = ["link_blocked", "host_offset", "anchor_rarely_heard", "anchor_back"];

    private enum Scope
    {
        SetUp,
        Anchor,
        Remark,
    }

    /// <param name="findings">The findings. Equals keep their order.</param>
    /// <param name="logSeconds">The length of the log, for which a finding without periods holds.</param>
    public static TimedFinding[] LargestFirst(this IEnumerable<TimedFinding> findings, double logSeconds) =>
        [.. findings.OrderBy(ScopeOf).ThenByDescending(finding => Size(finding, logSeconds))];

    public static bool IsRemark(this TimedFinding finding) => ScopeOf(finding) == Scope.Remark;

    private static Scope ScopeOf(TimedFinding finding) => OfSetUp.Contains(finding.Notice.Code) ? Scope.SetUp
        : finding.Notice.Anchors.Count > 0 && !Remarks.Contains(finding.Notice.Code) ? Scope.Anchor
        : Scope.Remark;

    /// <summary>In metres times seconds.</summary>
    private static double Size(TimedFinding finding, double logSeconds) =>
        (finding.Metres ?? (finding.IsRemark() ? 0 : UnmeasuredMetres)) * finding.Share * (finding.Seconds ?? logSeconds);
}
