using OxyPlot;
using PulseFix.Reports.Charts;
using static PulseFix.Reports.Pages.Quantity;

namespace PulseFix.Reports.Planning;

/// <summary>The anchors on the maps of a plan. Each has its height beside it, or on a large site in the shape of its marker.</summary>
internal static class AnchorMarks
{
    /// <summary>Larger groups get a shape each, and the rest share the last.</summary>
    private static readonly MarkerType[] GroupShapes =
        [MarkerType.Triangle, MarkerType.Square, MarkerType.Circle, MarkerType.Diamond, MarkerType.Custom];

    /// <summary>A triangle that points down for the low anchors, a circle, and one that points up for the high ones.</summary>
    private static readonly MarkerType[] HeightShapes = [MarkerType.Custom, MarkerType.Circle, MarkerType.Triangle];

    public static Chart AddAnchorsByHeight(this Chart map, Site site)
    {
        if (site.Anchors.Count <= PlaceLabels.MostAllNamed)
        {
            return map.AddPlaces("anchors (height)", Labelled(site));
        }

        var (low, high) = (site.Anchors.Min(Height), site.Anchors.Max(Height));
        double[] heights = [.. site.Anchors.Select(Height).Distinct().Order()];
        int Level(Anchor anchor) => Height(anchor) == high ? 2
            : heights.Length <= HeightShapes.Length ? Array.IndexOf(heights, Height(anchor))
            : (int)(HeightShapes.Length * (Height(anchor) - low) / (high - low));

        foreach (var level in site.Anchors.GroupBy(Level).OrderBy(level => level.Key))
        {
            var (from, to) = (level.Min(Height), level.Max(Height));
            string name = $"anchors at z = {(from == to ? "" : $"{Number(from, 1)} to ")}{Number(to, 1, " m")}";
            map.AddMarkers(name, level.Select(PlaceOf), HeightShapes[level.Key], OxyColors.Black, MarkerSize(site));
        }

        return map;
    }

    public static Chart AddAnchorsByGroup(this Chart map, Site site, IReadOnlyList<int[]> groups)
    {
        int last = GroupShapes.Length - 1;
        foreach (var alike in groups.Index().GroupBy(group => Math.Min(group.Index, last), group => group.Item))
        {
            var places = alike.SelectMany(members => members).Select(anchor => PlaceOf(site.Anchors[anchor]));
            string name = alike.Count() == 1 ? $"group {alike.Key + 1}" : "smaller groups";
            map.AddMarkers(name, places, GroupShapes[alike.Key], OxyColors.Black, MarkerSize(site));
        }

        // Many names would hide the colours.
        return site.Anchors.Count > PlaceLabels.MostAllNamed ? map : map.Add(new PlaceLabels(Labelled(site), Labelled(site)));
    }

    private static double Height(Anchor anchor) => Math.Round(anchor.Position.Z, 1);

    private static Place PlaceOf(Anchor anchor) =>
        new(anchor.Position.X, anchor.Position.Y, $"{anchor.Id} ({Number(Height(anchor), 1, " m")})");

    /// <summary>Of two anchors on one pole, the higher is named above.</summary>
    private static Place[] Labelled(Site site) => [.. site.Anchors.OrderByDescending(Height).Select(PlaceOf)];

    /// <summary>The map of a large site has four times the area.</summary>
    private static double MarkerSize(Site site) => SiteMap.MarkerSize(site.Anchors.Count / 4);
}
