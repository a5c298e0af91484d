using PulseFix.Calibration;
using PulseFix.Reports.Pages;
using static PulseFix.Reports.Pages.Quantity;

namespace PulseFix.Reports.Surveying;

/// <summary>A survey as the terminal shows it.</summary>
internal static class SurveySummary
{
    /// <summary>A survey of more anchors shows this many, those that most need a look.</summary>
    private const int ShownRows = 32;

    public static IEnumerable<string> Lines(Survey survey) =>
    [
        .. new ReportTable(
            ["anchor", "x", "y", "z", "95 % across", "95 % in height", "links", "long"],
            [.. Listed(survey).Select(anchor => Row(anchor, LinksOf(anchor.Id, survey)))]).Lines(ShownRows, "the site"),
        "",
        $"Frame: {survey.Frame}",
        $"Antenna delay: {Number(survey.OffsetMetres, 2)} ± {Number(survey.Offset95Metres, 2, " m")} on every link, taken out.",
        survey.IsDetermined ? "The links determine the shape." : "The shape is not fully determined; see the warnings.",
    ];

    private static IEnumerable<SurveyedAnchor> Listed(Survey survey) => survey.Anchors.Count <= ShownRows
        ? survey.Anchors
        : survey.Anchors.TroubledFirst(anchor => anchor.Id, Digest.Troubles(survey.Notices)).ThenByDescending(each => each.Radius95Metres);

    private static SurveyedLink[] LinksOf(string id, Survey survey) =>
        [.. survey.Links.Where(link => id == link.First || id == link.Second)];

    private static string[] Row(SurveyedAnchor anchor, SurveyedLink[] links) =>
    [
        anchor.Id, Metres(anchor.Position.X), Metres(anchor.Position.Y), Metres(anchor.Position.Z),
        Bound(anchor.Radius95Metres), Bound(anchor.Vertical95Metres), Count(links.Length), Count(links.Count(link => link.IsLong)),
    ];

    private static string Bound(double metres) => metres == 0 ? "known" : Number(metres, 2, " m");
}
