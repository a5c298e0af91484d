namespace PulseFix.Positioning.Integrity.Audit;

/// <summary>
/// What the audit holds of the set-up. It is <em>sound</em> until some mistake is far likelier, then <em>in doubt</em>, and a mistake that
/// stays decisive is <em>named</em>. A named mistake stands until the site as given, or another mistake, decisively beats it.
/// </summary>
internal sealed class Verdict(NoticeBoard notices)
{
    /// <summary>Logs of odds: 20 to 1 puts the set-up in doubt, and 400 to 1 names the mistake.</summary>
    private const double DoubtOdds = 3;
    private const double DecisiveOdds = 6;

    /// <summary>A mistake is named once it has led for this long, so that one burst of outliers frames nobody.</summary>
    private const double SteadySeconds = 0.7;

    /// <summary>Mistakes that tie are given this long to part, and are then named together.</summary>
    private const double TieSeconds = 3;

    /// <summary>A track takes up to this long to recover once anchors that misled it are left out.</summary>
    private const double RecoverySeconds = 1;

    private Alternative? leader;
    private FaultRecord? record;
    private double leadsSince, doubtedSince, namedAt;

    /// <summary>An anchor that says where in the site this verdict holds; null if it holds for all.</summary>
    public int? Landmark { get; set; }

    /// <summary>The mistake that has been named.</summary>
    public Alternative? Named { get; private set; }

    /// <summary>Whether some mistake is far likelier than none, named or not.</summary>
    public bool IsSuspect => leader is not null || Named is not null;

    /// <summary>Whether it waits for evidence to name a mistake, or to change the one that is named.</summary>
    public bool IsOpen => leader is null ? Named is not null : Named?.BlamesAs(leader) != true;

    /// <summary>Whether no position on this map means anything.</summary>
    public bool VoidsFixes { get; private set; }

    /// <summary>The anchors that are not where the site has them, while the others are.</summary>
    public int[] Excluded { get; private set; } = [];

    public bool DoubtsFixesAt(double seconds) => IsSuspect && (Excluded is [] || seconds - namedAt < RecoverySeconds);

    /// <param name="ranking">The alternatives, as they score now.</param>
    /// <param name="seconds">The time on the log's clock.</param>
    /// <param name="isFinal">Whether no more evidence will come.</param>
    public void Update(Ranking ranking, double seconds, bool isFinal)
    {
        // A doubt takes less to keep than to raise, so that the status of fixes does not flicker.
        double least = IsSuspect ? DoubtOdds / 2 : DoubtOdds;
        var best = ranking.Odds > least ? ranking.Mistakes[0] : null;
        doubtedSince = leader is null ? seconds : doubtedSince;
        leadsSince = best is not null && leader?.BlamesAs(best) == true ? leadsSince : seconds;
        leader = best;
        var standing = ranking.TestsStanding ? ranking.Standing : null;
        if (Named is { } named && best is null && standing?.Score - ranking.SoundScore > DoubtOdds)
        {
            notices.Event("site_fits", seconds, $"later measurements fit the site as given; disregard the warning that {named.Claim()}");
            record?.End(seconds);
            Named = null;
        }

        Alternative[] ties = [.. best is null ? [] : ranking.Ties];
        bool isRipe = isFinal || seconds - doubtedSince >= TieSeconds || (ties is [] && seconds - leadsSince >= SteadySeconds);
        if (best is not null && isRipe && Named?.BlamesAs(best) != true
            && Math.Min(ranking.Odds, (standing?.Score - best.Score) ?? ranking.Odds) > DecisiveOdds)
        {
            Name(best, ties, seconds, isCorrection: Named is not null && standing is not null);
        }

        // Anchors are left out only while nothing that blames others fits as well. Otherwise the fixes stay in doubt.
        bool isSure = Named is not null && (best is null || (best.BlamesAs(Named) && Array.TrueForAll(ties, IsWithinNamed)));
        namedAt = Excluded is [] ? seconds : namedAt;
        Excluded = isSure ? Named!.Anchors : [];
        VoidsFixes = Voids(Named) || (Voids(best) && ranking.Odds > 2 * DecisiveOdds);

        bool IsWithinNamed(Alternative tie) => tie.Anchors is not [] && Array.TrueForAll(tie.Anchors, Named.Anchors.Contains);
    }

    private static bool Voids(Alternative? mistake) => mistake?.Cause is Cause.SignReversed or Cause.IdsShifted or Cause.WrongUnits;

    private void Name(Alternative mistake, Alternative[] ties, double seconds, bool isCorrection)
    {
        // Any other mistake names its anchors, or is the same everywhere.
        int[] near = mistake.Cause == Cause.Unexplained && Landmark is { } landmark ? [landmark] : [];
        string place = near is [] ? "" : $" around {notices.Name(near)}";
        string opening = $"the measurements{place} do not fit the site as given: it seems that ";
        var twin = Array.Find(ties, tie => tie.Cause == Cause.WrongUnits || !tie.BlamesAs(mistake));
        string rival = twin is null ? "" : $"; it fits about as well that {twin.Claim()}";
        string correction = isCorrection ? "; this replaces the earlier warning" : "";
        int[] anchors = [.. mistake.Anchors, .. near];
        record?.End(seconds);
        record = notices.RecordOf(mistake.Code, anchors);
        record.Begin(Named is null ? doubtedSince : seconds);
        notices.Event(mistake.Code, seconds, $"{opening}{mistake.Claim()}; {mistake.Remedy}{rival}{correction}", anchors);
        Named = mistake;
    }
}
