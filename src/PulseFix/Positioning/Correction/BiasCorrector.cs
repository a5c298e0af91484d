using PulseFix.Positioning.Errors;
using PulseFix.Positioning.Tracking;

namespace PulseFix.Positioning.Correction;

/// <summary>
/// Takes a site's calibration off one agent's rows, for the place where its track is, and says what that is worth there. It leaves out
/// what the <see cref="FitMonitor"/> has set aside.
/// </summary>
/// <param name="site">The site.</param>
/// <param name="map">Its calibration.</param>
/// <param name="heightKnown">Whether the agent's height is given.</param>
/// <param name="notices">Is told of what is set aside; null to say nothing.</param>
internal sealed class BiasCorrector(Site site, BiasMap map, bool heightKnown, NoticeBoard? notices)
{
    /// <summary>The map is read again once the track has moved this far. It changes by a millimetre or two in that.</summary>
    private const double StepMetres = 0.03;

    /// <summary>A bias that is larger than this is a fault of its own, and says no more of the other anchors.</summary>
    private const double LargestTellingMetres = 0.35;

    private const string Remedy = "run calibrate again";

    private readonly ErrorRounds rounds = new(site);
    private readonly FitMonitor monitor = new(site, map.Calibration, heightKnown);
    private MapReading here = new(map);
    private double unseenVariance = UnseenVariance(map.Calibration.Anchors.Select(anchor => anchor.Metres));
    private bool hasUntaught, hasChecked;

    private BiasMap Map => here.Map;

    /// <summary>Goes on with another calibration of the same kind, as when each stretch of a log is held out in turn.</summary>
    public void Use(BiasMap other) => here = other == Map ? here : new(other);

    /// <summary>The row without its lasting errors.</summary>
    /// <param name="row">A row as the radios gave it.</param>
    /// <param name="filter">The agent's filter, if it has a track. Without one the map stays where it was last read.</param>
    /// <param name="logSeconds">The row's time on the log's clock.</param>
    public Measurement Correct(in Measurement row, TrackFilter? filter, double logSeconds)
    {
        if (!Applies(row))
        {
            return row;
        }

        if (filter?.PositionAt(row.Seconds) is { } position)
        {
            if (!(here.Place?.DistanceTo(position) < StepMetres))
            {
                here.MoveTo(position);
            }

            if (rounds.Add(row with { Metres = Corrected(row, isOnTrial: true) }, position) is { } round)
            {
                Judge(round, logSeconds);
            }
        }

        return row with { Metres = Corrected(row, isOnTrial: false), Gain = Gain() };
    }

    /// <summary>Without a reference, the biases that look like a move are taken to be as large as those that were found.</summary>
    private static double UnseenVariance(IEnumerable<double> biases) =>
        biases.Select(metres => Math.Pow(Math.Min(Math.Abs(metres), LargestTellingMetres), 2)).DefaultIfEmpty().Average();

    private bool Applies(in Measurement row)
    {
        // Clocks that were calibrated at a known start have the biases of that spot in them already.
        if (row.Kind == MeasurementKind.StartRange)
        {
            return false;
        }

        bool applies = BiasMap.KindOf(row) == Map.Calibration.Rows;
        if (!hasChecked && notices is not null)
        {
            hasChecked = true;
            ReportUnused(notices, applies, BiasMap.KindOf(row));
        }

        return applies;
    }

    private void ReportUnused(NoticeBoard board, bool applies, RowKind rows)
    {
        if (!applies)
        {
            string taught = SiteCalibration.Describe(Map.Calibration.Rows), given = SiteCalibration.Describe(rows);
            board.Finding(
                "calibration_unused", $"the site's calibration was taught on {taught}, and is not applied to {given}; {Remedy} on these");
        }
        else if (Map.Moved is [_, ..] moved)
        {
            board.Finding(
                "calibration_moved",
                $"the calibration of {board.Name(moved)} was taught at another position than the site gives, and is set aside; {Remedy}",
                moved);
        }
    }

    /// <summary>What is set aside stays on trial, so that it can be taken back.</summary>
    private double Corrected(in Measurement row, bool isOnTrial)
    {
        bool usesAnchor = Uses(row.Anchor, isOnTrial);
        double metres = usesAnchor ? row.Metres - here[row.Anchor] : row.Metres;
        if (row.Kind == MeasurementKind.Range)
        {
            return isOnTrial || !monitor.IsWholeAside ? Map.Distance(metres) : metres;
        }

        if (row.Kind == MeasurementKind.Difference && Uses(row.Reference, isOnTrial))
        {
            metres += here[row.Reference] - (usesAnchor ? Map.PairMetres(row) : 0);
        }

        return metres;
    }

    private bool Uses(int anchor, bool isOnTrial) => Map.BiasOf(anchor) is not null && (isOnTrial || !monitor.IsAside(anchor));

    private CalibrationGain Gain()
    {
        var taught = Map.Calibration;
        double before = taught.SigmaBeforeMetres * taught.SigmaBeforeMetres;
        double removed = Math.Max(0, before - (taught.SigmaAfterMetres * taught.SigmaAfterMetres));
        return !taught.HasReference ? new(0, unseenVariance)
            : hasUntaught || removed == 0 ? default
            : new(removed / before * here.Coverage * monitor.Assurance, 0);
    }

    private void NoteWhatIsAside(int[] anchors, double logSeconds)
    {
        if (monitor.IsWholeAside)
        {
            notices?.RecordOf("calibration_stale").Add(logSeconds, logSeconds);
            return;
        }

        foreach (int anchor in anchors.Where(monitor.IsAside))
        {
            notices?.RecordOf("calibration_stale", anchor).Add(logSeconds, logSeconds);
        }
    }

    private void Judge(ErrorRound round, double logSeconds)
    {
        bool wasAside = monitor.IsWholeAside;
        hasUntaught = !Array.TrueForAll(round.Anchors, anchor => Uses(anchor, isOnTrial: false));
        unseenVariance = UnseenVariance(round.Anchors.Select(anchor => Map.BiasOf(anchor) ?? 0));
        double[] corrections = Array.ConvertAll(
            round.Anchors,
            anchor => here[anchor] + (Map.Calibration.RangeScale * site.Anchors[anchor].Position.DistanceTo(round.Position)));
        var anchorsAside = monitor.Judge(round, corrections, here.Coverage);
        NoteWhatIsAside(round.Anchors, logSeconds);
        if (notices is null || wasAside)
        {
            return;
        }

        if (monitor.IsWholeAside)
        {
            const string Cause = "have the anchors, their radios or the agent's antenna changed?";
            notices.Event(
                "calibration_stale",
                logSeconds,
                $"the rows fit better without the site's calibration, so it is set aside; {Cause} If so, {Remedy}");
            return;
        }

        foreach (var (anchor, metres) in anchorsAside.Where(each => Uses(each.Anchor, isOnTrial: true)))
        {
            string misfit = FormattableString.Invariant($"{Math.Abs(metres):0.00} m {(metres > 0 ? "longer" : "shorter")}");
            string cause = metres > 0 ? "it has moved, or its path is blocked" : "it has moved, or an obstacle has gone";
            notices.Event(
                "calibration_stale",
                logSeconds,
                $"{notices.Name(anchor)} reads {misfit} than taught, so its calibration is set aside; {cause}. If so, {Remedy}",
                anchor);
        }
    }
}
