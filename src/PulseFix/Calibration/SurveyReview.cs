using PulseFix.Calibration.Adjustment;
using PulseFix.Estimation;
using static System.FormattableString;

namespace PulseFix.Calibration;

/// <summary>Reads a posterior for the user: each anchor's bounds, the links that misfit, and why the shape may be in doubt.</summary>
internal sealed class SurveyReview
{
    private const double Level = 0.95;

    /// <summary>An anchor that may be this far off spoils fixes as a blocked path does: five times the σ of a clear link.</summary>
    private const double LooseMetres = 0.5;

    /// <summary>A link is named from three times that σ, or from three times its own if that is larger.</summary>
    private const double NotableMetres = 0.3;
    private const double NotableSigmas = 3;
    private const int MostLinksNamed = 12;

    /// <summary>A rival of less weight lies outside a 95 % bound.</summary>
    private const double NotableWeight = 1 - Level;

    /// <summary>With fewer spare links a blocked one may be seen, but not told from its neighbours.</summary>
    private const int FewestSpareLinks = 2;

    /// <summary>Twice the σ of a clear link. More is no error of the radios.</summary>
    private const double RoughSigmaMetres = 0.2;

    /// <summary>
    /// A length's error grows with the length, since the signal weakens, and no fit can tell that from a larger site. The DW1000's bias
    /// spans 0.2 m over its first 10 to 20 m, so a position gains 1 % of its distance from the frame's centre, up to half of that span.
    /// </summary>
    private const double ScaleShare = 0.01;
    private const double MostScaleMetres = 0.1;

    private readonly IReadOnlyList<string> ids;
    private readonly Posterior posterior;

    public SurveyReview(IReadOnlyList<string> ids, Posterior posterior)
    {
        this.ids = ids;
        this.posterior = posterior;
        Anchors = [.. ids.Select((_, anchor) => Bound(anchor))];
        Links =
        [
            .. from link in Network.Links
               let excess = Best.ExcessMetres(link)
               select new SurveyedLink(ids[link.First], ids[link.Second], link.Metres, excess, excess > Limit(link)),
        ];
        Offset95Metres = posterior.Quantile(draw => Math.Abs(draw.Shape.OffsetMetres - Best.OffsetMetres), Level);
        Alternatives =
        [
            .. from rival in posterior.Rivals
               where rival.Weight > NotableWeight
               from anchor in Enumerable.Range(0, ids.Count)
               where rival.Shape[anchor].DistanceTo(Best[anchor]) > LooseMetres
               select (ids[anchor], rival.Shape[anchor]),
        ];
    }

    public IReadOnlyList<SurveyedAnchor> Anchors { get; }

    public IReadOnlyList<SurveyedLink> Links { get; }

    public double Offset95Metres { get; }

    public IReadOnlyList<(string Id, Point Position)> Alternatives { get; }

    private Network Network => posterior.Network;

    private Shape Best => posterior.Best;

    private bool HasKnown => Network is not { Placed: [], Levelled: [] };

    /// <summary>What is worth knowing, though the shape may be sound.</summary>
    public IEnumerable<Notice> Remarks()
    {
        var blocked = Links.Where(link => link.IsLong).OrderByDescending(link => link.ExcessMetres).ToList();
        foreach (var link in blocked.Take(MostLinksNamed))
        {
            bool isGiven = Network.Placed.Any(anchor => ids[anchor] == link.First || ids[anchor] == link.Second);
            yield return IdList.About([link.First, link.Second], "link_blocked", names =>
                $"the link between {names} reads {Metres(link.ExcessMetres)} long, and counts for little; it is probably blocked"
                    + (isGiven ? ", unless a known position is wrong" : ""));
        }

        if (blocked.Count > MostLinksNamed)
        {
            yield return new("link_blocked", $"{blocked.Count - MostLinksNamed} more links read long, by less");
        }

        if (!posterior.IsOffsetLearned)
        {
            yield return new(
                "survey_offset",
                Invariant($"the links do not tell antenna delay from distance, so the usual {Best.OffsetMetres:0.##} m is assumed; ")
                    + $"the bounds allow for {Metres(Offset95Metres)} more or less, and known places of two anchors would measure it");
        }

        if (!posterior.IsLevel && !posterior.Datum.IsLevelled(Best) && Network.Levelled.Length < ids.Count)
        {
            yield return new(
                "survey_tilted",
                "lengths do not say which way is up, so z may not be the height; give known heights of at least three anchors");
        }
    }

    /// <summary>The reasons why the shape is not determined; none if it is.</summary>
    public IEnumerable<Notice> Doubts() => new[] { Misfit(), FewLinks(), ManyBlocked(), Mirrored(), Flat(), Loose() }.OfType<Notice>();

    private static string Metres(double value) => Invariant($"{value:0.0} m");

    private double Limit(Baseline link) => Math.Max(NotableMetres, NotableSigmas * posterior.Noise.SigmaOf(link));

    private SurveyedAnchor Bound(int anchor)
    {
        var place = Best[anchor];
        var reach = (place - Rigid.Centre(Best.Points)) * ScaleShare;
        double Widened(Func<Point, double> size, int slot) => Network.IsHeld((Shape.Stride * anchor) + slot)
            ? 0
            : double.Hypot(posterior.Quantile(draw => size(draw.Shape[anchor] - place), Level), Math.Min(size(reach), MostScaleMetres));
        return new(ids[anchor], place, Widened(move => move.HorizontalLength, 0), Widened(move => Math.Abs(move.Z), Shape.HeightSlot));
    }

    private string[] Where(Func<int, bool> holds) => [.. ids.Where((_, anchor) => holds(anchor))];

    private Notice? Misfit()
    {
        string cause = HasKnown
            ? "check the known positions and their ids, and that no anchor moved"
            : "check that no anchor moved, and that no two share an id";
        var shortest = Network.Links.MinBy(link => Best.ExcessMetres(link) / Limit(link));
        if (Best.ExcessMetres(shortest) < -Limit(shortest))
        {
            return IdList.About([ids[shortest.First], ids[shortest.Second]], "survey_misfit", names =>
                $"the link between {names} reads {Metres(-Best.ExcessMetres(shortest))} short, which no obstacle explains; {cause}");
        }

        return posterior.Noise.SigmaMetres >= RoughSigmaMetres
            ? new("survey_misfit", Invariant($"no shape fits the links to better than {posterior.Noise.SigmaMetres:0.0} m; {cause}"))
            : null;
    }

    private Notice? FewLinks()
    {
        // A level shape has no heights to find, and a frame that follows the convention takes 3 unknowns across and 3 in height.
        int Unknowns(int anchor) =>
            (Network.Placed.Contains(anchor) ? 0 : 2) + (posterior.IsLevel || Network.Levelled.Contains(anchor) ? 0 : 1);
        int frame = (posterior.Datum.IsOriented ? 0 : Network.Placed is [] ? 3 : 1)
            + (posterior.IsLevel ? 0 : Math.Max(0, 3 - Network.Levelled.Length));
        int unknowns = Enumerable.Range(0, ids.Count).Sum(Unknowns) - frame, clear = Links.Count(link => !link.IsLong);
        if (unknowns > 0 && clear < unknowns + FewestSpareLinks)
        {
            return new(
                "survey_few_links",
                $"too few links: {clear} clear ones for {unknowns} unknown coordinates leave too little to check them by, so a blocked "
                    + "link could bend the shape unseen; add anchors, or give known positions");
        }

        string[] weak = Where(anchor =>
            Unknowns(anchor) > 0 && Links.Where((link, i) => !link.IsLong && Network.Links[i].Touches(anchor)).Count() <= Unknowns(anchor));
        return weak is [] ? null : IdList.About(weak, "survey_few_links", names =>
            $"too few links: no clear one is left to check the place of {names}, which may be mirrored or far off");
    }

    /// <summary>Where links are blocked and the shape is loose, a wrong shape that hides some of them can fit best.</summary>
    private Notice? ManyBlocked()
    {
        int count = Links.Count(link => link.IsLong);
        bool isLoose = Anchors.Any(anchor => anchor.Radius95Metres > LooseMetres);
        return count >= LinkNoise.Search.NlosShare * Links.Count || (count > 0 && isLoose)
            ? new(
                "survey_blocked",
                $"with {count} of {Links.Count} links long, others may be blocked unseen, and the shape may be wrong beyond its bounds; "
                    + (HasKnown ? "check the known positions and their ids" : "check a few distances by tape"))
            : null;
    }

    private Notice? Mirrored()
    {
        var moves = Alternatives.Select(other => (other.Id, Move: other.Position - Anchors.First(each => each.Id == other.Id).Position));

        // Where the heights are loose anyway, a rival that differs only in them is no news.
        var notable = moves.Where(each => each.Move.HorizontalLength > LooseMetres || !posterior.IsLevel).ToList();
        if (notable is [])
        {
            return null;
        }

        string remedy = notable.Exists(each => each.Move.HorizontalLength > LooseMetres)
            ? "know the places of three anchors that are not in a row, or of these"
            : "know the heights of some high and some low anchors";
        return IdList.About([.. ids.Intersect(notable.Select(each => each.Id))], "survey_mirrored", names =>
            $"a mirrored or bent shape fits about as well, with {names} up to {Metres(notable.Max(each => each.Move.Length))} away; "
                + $"it helps to {remedy}");
    }

    private Notice? Flat()
    {
        string[] loose = Where(anchor => Anchors[anchor].Vertical95Metres > LooseMetres);
        string worst = Metres(Anchors.Max(anchor => anchor.Vertical95Metres)), remedy = "measure the heights, and give them as known";
        if (posterior.IsLevel)
        {
            string doubt = ids.Count > 3 ? $"and may be up to {worst} off it" : "since any three lie in a plane";
            return IdList.About(Where(anchor => !Network.Levelled.Contains(anchor)), "survey_flat", _ =>
                $"the layout is too flat for heights: the anchors are put at one level, {doubt}; {remedy}");
        }

        return loose is [] ? null : IdList.About(loose, "survey_flat", names =>
            $"the links are too flat or too few for the height of {names}, which may be up to {worst} off; {remedy}");
    }

    private Notice? Loose() => Where(anchor => Anchors[anchor].Radius95Metres > LooseMetres) is [_, ..] loose
        ? IdList.About(loose, "survey_loose", names =>
            $"the place of {names} on the floor plan may be up to {Metres(Anchors.Max(anchor => anchor.Radius95Metres))} off")
        : null;
}
