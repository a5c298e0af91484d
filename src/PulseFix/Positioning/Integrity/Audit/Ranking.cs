namespace PulseFix.Positioning.Integrity.Audit;

/// <summary>
/// Scores every alternative on the same evidence. One that can no longer beat the site as given, or come near the best so far, is given up
/// (branch and bound), so a site that fits well costs almost nothing.
/// </summary>
internal sealed class Ranking
{
    /// <summary>Alternatives within odds of 20 to 1 of each other cannot be told apart.</summary>
    public const double TieCost = 3;

    /// <summary>Bounds on the work: swaps and moves are tried among so many of the anchors that are most out of line.</summary>
    private const int MostSwapped = 10;
    private const int MostMoved = 8;

    /// <summary>Where the misfit is slight the fits are near the truth, so an anchor that is out of place is among the first few.</summary>
    private const int FewestMoved = 2;

    private readonly Evidence evidence;
    private readonly List<Alternative> mistakes = [];

    /// <param name="evidence">What is measured.</param>
    /// <param name="slips">The alternatives that fit no value.</param>
    /// <param name="names">Names anchors.</param>
    /// <param name="standing">An earlier verdict, which is scored however badly it does.</param>
    /// <param name="mayBlame">Tells whether an anchor may be found out of place, alone or with another.</param>
    public Ranking(Evidence evidence, Slips slips, NoticeBoard names, Alternative? standing, Func<int, bool> mayBlame)
    {
        this.evidence = evidence;
        SoundScore = evidence.GivenCost;
        var refits = new Refits(evidence, names);
        Consider(Alternative.Unexplained);
        foreach (var slip in slips.OfTheWhole(evidence.Samples.HasDifferences, evidence.Samples.HasRanges))
        {
            Consider(slip);
        }

        if (CanAfford(PriorCost.Mistake))
        {
            Consider(refits.Scale());
            if (evidence.Given.HeightMetres is { } height && evidence.Samples.Count > 0)
            {
                refits.Heights(height).ToList().ForEach(Consider);
            }
        }

        int[] suspects = CanAfford(PriorCost.Mistake) || mistakes.Count > 0 ? evidence.Suspects() : [];
        foreach (var slip in slips.Among([.. suspects.Take(MostSwapped)]).Where(slip => slip.Anchors.Any(mayBlame)))
        {
            Consider(slip);
        }

        int moved = evidence.LeavesMost(evidence.GivenCost) || evidence.Links.Count > 0 ? MostMoved : FewestMoved;
        foreach (int anchor in suspects.Take(moved).Where(mayBlame).TakeWhile(_ => CanAfford(refits.MoveCost)))
        {
            Consider(refits.Move(anchor));
        }

        if (mistakes.Count > 0)
        {
            Consider(refits.FloorEcho());
            foreach (int anchor in suspects.Take(moved))
            {
                Consider(refits.Bias(anchor));
            }
        }

        Mistakes = [.. mistakes.OrderBy(mistake => mistake.Score)];
        if (Ties.Any(tie => tie.Setup is null))
        {
            // A simple mistake is named only if it does clearly better than none at all.
            Mistakes = [Mistakes[0].AsHint(), .. Mistakes.Skip(1)];
        }

        Standing = standing is null ? null : Mistakes.FirstOrDefault(standing.BlamesAs)
            ?? Scored(standing.Cause == Cause.Unexplained ? Alternative.Unexplained : standing, double.PositiveInfinity);
        TestsStanding = standing is not { Anchors: [_, ..] blamed } || evidence.Links.IsRanged || AreSampled(blamed);
    }

    /// <summary>The best score of any account in which the site is right.</summary>
    public double SoundScore { get; private set; }

    /// <summary>The mistakes that were still in the running when they were scored, the likeliest first.</summary>
    public IReadOnlyList<Alternative> Mistakes { get; }

    /// <summary>The earlier verdict, with its score now.</summary>
    public Alternative? Standing { get; }

    /// <summary>
    /// Whether the evidence bears on the earlier verdict. Agents that have walked on say nothing of the anchors behind them.
    /// </summary>
    public bool TestsStanding { get; }

    /// <summary>The log of the odds that the likeliest mistake has been made, against none.</summary>
    public double Odds => Mistakes is [var best, ..] ? SoundScore - best.Score : double.NegativeInfinity;

    /// <summary>The other mistakes that fit about as well as the likeliest.</summary>
    public IEnumerable<Alternative> Ties => Mistakes.Skip(1).TakeWhile(other => other.Score < Mistakes[0].Score + TieCost)
        .Where(other => other.Cause != Cause.Unexplained || Mistakes[0].Cause != Cause.Unexplained);

    private double Limit { get => Math.Min(field, SoundScore); set; } = double.PositiveInfinity;

    /// <summary>Whether most samples have a path to one of these anchors.</summary>
    private bool AreSampled(int[] anchors) =>
        2 * evidence.Samples.Given.Count(one => one.Sample.Ranges.Any(range => anchors.Contains(range.Anchor))) >= evidence.Samples.Count;

    private bool CanAfford(double priorCost) => evidence.LeastCost + priorCost < Limit;

    private void Consider(Alternative? alternative)
    {
        double limit = alternative?.Cause == Cause.None ? SoundScore : Limit;
        if (alternative is null || Scored(alternative, limit) is not { } scored || !(scored.Score < limit))
        {
            return;
        }

        if (scored.Cause == Cause.None)
        {
            SoundScore = scored.Score;
        }
        else
        {
            mistakes.Add(scored);
            Limit = Math.Min(Limit, scored.Score + TieCost);
        }
    }

    /// <summary>A quick fit can miss the best position where paths are blocked, so whatever passes it is fitted thoroughly too.</summary>
    private Alternative Scored(Alternative alternative, double limit)
    {
        double cost = evidence.UnexplainedCost;
        if (alternative.Setup is { } setup)
        {
            cost = evidence.Cost(setup, limit - alternative.PriorCost);
            cost = double.IsFinite(cost) ? Math.Min(cost, evidence.Cost(setup, cost, isThorough: true)) : cost;
        }

        // An anchor is not blamed while the others misfit too.
        var scored = alternative with { Score = cost + alternative.PriorCost };
        return scored.Anchors is not [] && evidence.LeavesMost(cost) ? scored.AsHint() : scored;
    }
}
