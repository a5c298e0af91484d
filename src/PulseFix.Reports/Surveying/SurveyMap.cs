using PulseFix.Calibration;
using PulseFix.Reports.Charts;
using PulseFix.Reports.Pages;
using static PulseFix.Reports.Pages.Quantity;

namespace PulseFix.Reports.Surveying;

/// <summary>A survey from above: the anchors with their bounds and heights, their links, and where else they may be.</summary>
internal static class SurveyMap
{
    private const int Blue = 0, Purple = 3;

    /// <summary>With more anchors, heights in the labels would run into one another.</summary>
    private const int MostWithHeights = 16;

    /// <summary>More clear links than all those of 20 anchors would be a tangle that hides the long ones, and are left out.</summary>
    private const int MostClearLinks = 190;

    public static Chart Draw(Survey survey)
    {
        var places = survey.Anchors.ToDictionary(anchor => anchor.Id, anchor => anchor.Position);
        var map = Chart.Map(survey.IsDetermined ? "Surveyed anchors" : "Surveyed anchors: the shape is not fully determined");
        var kinds = survey.Links.GroupBy(link => link.IsLong).Where(kind => kind.Key || kind.Count() <= MostClearLinks);
        foreach (var kind in kinds.OrderBy(kind => kind.Key))
        {
            var lines = kind.SelectMany(link => new Point?[] { places[link.First], places[link.Second], null });
            _ = kind.Key
                ? map.AddPath("links that read long", lines, Palette.Red)
                : map.AddPath("clear links", lines, Palette.Grey, SeriesStyle.Dotted);
        }

        foreach (var (index, anchor) in survey.Anchors.Where(anchor => anchor.Radius95Metres > 0).Index())
        {
            map.AddCircle(index == 0 ? "95 % radius" : "", anchor.Position, anchor.Radius95Metres, Blue);
        }

        // A place within the anchor's own marker differs in height alone, which a map cannot show.
        var elsewhere = survey.Alternatives
            .Where(other => (other.Position - places[other.Id]).HorizontalLength > Math.Abs(other.Position.Z - places[other.Id].Z))
            .Select(other => (Point?)other.Position)
            .ToList();
        if (elsewhere is not [])
        {
            map.AddPath("also fits", elsewhere, Purple, SeriesStyle.HollowMarkers);
        }

        string Label(SurveyedAnchor anchor) =>
            survey.Anchors.Count > MostWithHeights ? anchor.Id : $"{anchor.Id} (z {Number(anchor.Position.Z, 1)})";
        var anchors = survey.Anchors.TroubledFirst(anchor => anchor.Id, Digest.Troubles(survey.Notices));
        return map.AddPlaces("anchors", anchors.Select(each => new Place(each.Position.X, each.Position.Y, Label(each))));
    }
}
