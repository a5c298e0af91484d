using PulseFix.Calibration.Biases;
using PulseFix.Evaluation;
using PulseFix.Positioning;
using PulseFix.Positioning.Correction;
using PulseFix.Positioning.Tracking;
using static System.FormattableString;

namespace PulseFix.Calibration;

/// <summary>
/// Learns the errors that a site's radios repeat from run to run. Push a log to it, and call <see cref="Solve"/> once, with the agent's
/// true positions if they are known.
/// </summary>
public sealed class Calibrator : IMeasurementSink
{
    /// <summary>An hour of a fast kit, and about 250 MB.</summary>
    private const int MostRows = 2_000_000;

    /// <summary>With less, nothing is left to learn from once a part is held out.</summary>
    private const double LeastSeconds = 8;
    private const int FewestPlaces = 3;

    /// <summary>An error on held-out stretches must fall to this share, and by this much, to count as a gain.</summary>
    private const double WorthwhileShare = 0.85;
    private const double WorthwhileMetres = 0.005;

    /// <summary>
    /// Where motion and not the paths limits the fixes, a run's p90 changes by this much with any small change to its rows.
    /// </summary>
    private const double ChanceFactor = 1.1;

    /// <summary>
    /// A tracker learns biases up to this size within seconds, as far as the rows determine them. Storing them without a reference made
    /// real flights a tenth better or worse by chance.
    /// </summary>
    private const double OrdinaryBiasMetres = 0.2;

    private readonly Site site;
    private readonly double? heightMetres;
    private readonly Locator locator;
    private readonly OrderedDictionary<string, AgentLog> logs = new(StringComparer.Ordinal);
    private readonly bool replacesOne;
    private RowKind? kind;
    private long rows, otherRows;

    /// <summary>Starts a calibration.</summary>
    /// <param name="site">The site. A calibration that it has is not used, and not carried over.</param>
    /// <param name="options">How the log is to be located. The rate, smoothing, the start and the choice of anchors play no part.</param>
    /// <exception cref="InputException">A locator refuses the site or the options.</exception>
    public Calibrator(Site site, LocatorOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(site);
        this.site = site.WithCalibration(null);
        replacesOne = site.Calibration is not null;
        options = (options ?? new()) with { RateHz = new LocatorOptions().RateHz, Smooth = false, Start = null, Best = null, OnRow = Keep };
        heightMetres = options.HeightMetres;
        locator = new(this.site, options);
        locator.NoticeRaised += Note;
        locator.FixReady += fix => (rows <= MostRows ? logs.GetValueOrDefault(fix.Agent) : null)?.Fixes.Add(fix);
    }

    /// <summary>Raised for what the user should know, of the log as by a locator, and of what was learned.</summary>
    public event Action<Notice>? NoticeRaised;

    /// <inheritdoc/>
    public void Push(in Reception reception) => locator.Push(reception);

    /// <inheritdoc/>
    public void Push(in RangeDifference difference) => locator.Push(difference);

    /// <inheritdoc/>
    public void Push(in TwoWayRange range) => locator.Push(range);

    /// <summary>Ends the log, and learns from it. The same rows give the same result.</summary>
    /// <param name="reference">
    /// A track, or marked spots, on a clock that may be off by any constant. Without it, only what the rows determine is learned.
    /// </param>
    /// <param name="cancel">Ends the work, which takes about a second for each minute of the log.</param>
    /// <exception cref="InputException">There is too little to learn from, or the reference does not belong to the log.</exception>
    public CalibrationResult Solve(IReadOnlyList<TruePosition>? reference = null, CancellationToken cancel = default)
    {
        locator.Complete();
        InputException.Require(logs.Count > 0, "no row of an agent reached the tracker, so there is nothing to learn from");
        NoteUnused();
        return reference is null ? SolveAlone(cancel) : SolveBy(reference, cancel);
    }

    private CalibrationResult SolveAlone(CancellationToken cancel)
    {
        var tracked = logs.Values.Where(log => log.OwnTrack is not []).Select(log => (log, new KnownPlaces(log.OwnTrack)));
        var lesson = RequireEnough(new(site, [.. tracked], kind!.Value), "the agent has fixes that are ok");
        var folds = new CrossValidation(site, lesson, new(lesson.HasOffset, MayMove: true, heightMetres is not null), cancel);
        var (before, after) = HeldOut(folds);
        InputException.Require(
            double.IsFinite(after.PathMetres),
            "no anchor is spare, so the rows alone determine nothing; give a reference (--truth)");
        bool standsOut = folds.Whole.Anchors.Any(anchor => Math.Abs(anchor.Metres) > OrdinaryBiasMetres);
        var kept = standsOut && IsGain(before.PathMetres, after.PathMetres) ? folds.Whole
            : IsGain(before.PairMetres, after.PairMetres) ? folds.Whole.PairsOnly()
            : null;
        return Result(lesson, kept, before, after, null);
    }

    private CalibrationResult SolveBy(IReadOnlyList<TruePosition> reference, CancellationToken cancel)
    {
        var given = ReferenceCheck.Match(logs.Values, reference, heightMetres);
        List<(AgentLog Log, KnownPlaces Places)> Delayed(double seconds) =>
            given.ConvertAll(agent => (agent.Log, agent.Reference.Delayed(seconds).WithRests(new(agent.Log.OwnTrack))));
        double delay = ReferenceDelay.Find(site, given, seconds => new(site, Delayed(seconds), kind!.Value));
        var agents = Delayed(delay);
        string spans = ReferenceCheck.DescribeSpans(given[0].Log, given[0].Reference);
        var lesson = RequireEnough(new(site, agents, kind!.Value), "the reference gives the agent's place", spans);
        if (ReferenceCheck.Compare(agents) is { } doubt)
        {
            Note(doubt);
        }

        var folds = new CrossValidation(site, lesson, new(lesson.HasOffset, MayMove: false, HeightKnown: true), cancel);
        HeldOutError Scored(HeldOutError rows, bool isCorrected)
        {
            cancel.ThrowIfCancellationRequested();
            var score = TrackScore.Pool(agents.Select(agent =>
                Replay.Score(site, heightMetres, agent.Log, agent.Places, isCorrected ? folds.HeldOutOver(agent.Places) : null)));
            return rows with { HorizontalP90Metres = score.Horizontal.P90, SpatialP90Metres = score.Spatial.P90 };
        }

        var (before, after) = HeldOut(folds);
        before = Scored(before, isCorrected: false);
        after = Scored(after, isCorrected: true);
        double allowed = IsGain(before.PathMetres, after.PathMetres) ? ChanceFactor : 1;
        return Result(lesson, after.SpatialP90Metres < allowed * before.SpatialP90Metres ? folds.Whole : null, before, after, delay);
    }

    private static bool IsGain(double? before, double? after) => after < WorthwhileShare * before && after < before - WorthwhileMetres;

    private static (HeldOutError Before, HeldOutError After) HeldOut(CrossValidation folds) =>
        (new(folds.Whole.SigmaBeforeMetres, folds.PairSigmas?.Before), new(folds.Whole.SigmaAfterMetres, folds.PairSigmas?.After));

    private static Lesson RequireEnough(Lesson lesson, string known, string spans = "")
    {
        const string Remedy = "log a minute or two of the agent going all over its space, or resting on six or more spots";
        InputException.Require(
            lesson.Seconds >= LeastSeconds,
            Invariant($"too little to learn from: {known} for {lesson.Seconds:0.0} s, and {LeastSeconds} s are needed{spans}; {Remedy}"));
        int places = lesson.CountPlaces(FewestPlaces);
        InputException.Require(
            places >= FewestPlaces,
            Invariant($"too little to learn from: {known} at only {places} {(places == 1 ? "spot" : "spots")}, ")
                + Invariant($"and {FewestPlaces} are needed, {Lesson.ApartMetres} m apart or more{spans}; {Remedy}"));
        return lesson;
    }

    private CalibrationResult Result(Lesson lesson, SiteCalibration? kept, HeldOutError before, HeldOutError after, double? delay)
    {
        if (kept is null)
        {
            string reason = delay is null
                ? "the rows show no bias that a tracker does not learn by itself; only a reference (--truth) can teach more"
                : "what was learned made the fixes of held-out stretches no better; teach for longer, and check the reference";
            Note(new("calibration_dropped", $"the site is left without a calibration: {reason}"));
        }
        else if (site.Anchors.Select(anchor => anchor.Id).Except(kept.Anchors.Select(anchor => anchor.Id)).ToArray() is [_, ..] untaught)
        {
            Note(IdList.About(untaught, "calibration_partial", names => $"too little was heard from {names} to learn from"));
        }

        return new(site.WithCalibration(kept), before, after)
        {
            ReferenceDelaySeconds = delay,
            TaughtSeconds = lesson.Seconds,
            Places = [.. lesson.Rounds.Select(round => round.Errors.Position)],
        };
    }

    private void Keep(string agent, Measurement row, double seconds)
    {
        kind ??= BiasMap.KindOf(row);
        if (BiasMap.KindOf(row) != kind)
        {
            otherRows++;
        }
        else if (++rows <= MostRows)
        {
            if (!logs.TryGetValue(agent, out var log))
            {
                logs[agent] = log = new(agent);
            }

            log.Rows.Add((row, seconds));
        }
    }

    private void Note(Notice notice) => NoticeRaised?.Invoke(notice);

    private void NoteUnused()
    {
        if (replacesOne)
        {
            Note(new("calibration_replaced", "the site has a calibration already; the new one starts afresh, and takes its place"));
        }

        if (rows > MostRows)
        {
            Note(new("calibration_rows", Invariant($"only the first {MostRows:N0} of the agents' {rows:N0} rows are learned from")));
        }

        if (otherRows > 0)
        {
            string taught = SiteCalibration.Describe(kind!.Value);
            Note(new("calibration_rows", Invariant($"only {taught} are learned from, and not {otherRows:N0} rows of another kind")));
        }
    }
}
