namespace PulseFix.Reports.Charts;

/// <summary>Chooses the names on a map, so that none runs into another.</summary>
internal static class PlaceLabels
{
    /// <summary>Up to this many places, every one is named.</summary>
    public const int MostAllNamed = 32;

    /// <summary>About how much of a map's diagonal a short label covers.</summary>
    private const double LabelWidthShare = 0.05;

    /// <summary>About the room that a map gives its places, and that a label's letter takes.</summary>
    private const double MapWidthPixels = 500, MapHeightPixels = 380, LetterWidthPixels = 7.5, LetterHeightPixels = 15;

    /// <summary>Names every place. Those too close for a label each, such as anchors on one pole, share one.</summary>
    public static IEnumerable<(double X, double Y, string Text)> Shared(List<(double X, double Y, string Text)> places)
    {
        double near = places.Max(a => places.Max(b => double.Hypot(a.X - b.X, a.Y - b.Y))) * LabelWidthShare;
        return places.GroupBy(p => places.FindIndex(other => double.Hypot(p.X - other.X, p.Y - other.Y) <= near))
            .Select(spot => (spot.Average(p => p.X), spot.Max(p => p.Y), string.Join(", ", spot.Select(p => p.Text))));
    }

    /// <summary>Names the wanted places in their order, each unless an earlier name is in its way on a map of all the places.</summary>
    public static List<(double X, double Y, string Text)> Spaced(
        IEnumerable<(double X, double Y, string Text)> wanted, List<(double X, double Y, string Text)> places)
    {
        double width = places.Max(p => p.X) - places.Min(p => p.X), height = places.Max(p => p.Y) - places.Min(p => p.Y);
        double pixel = Math.Max(width / MapWidthPixels, height / MapHeightPixels);
        List<(double X, double Y, string Text)> labels = [];
        foreach (var (x, y, text) in wanted)
        {
            if (!labels.Exists(other => Math.Abs(other.Y - y) <= LetterHeightPixels * pixel
                && Math.Abs(other.X - x) <= (other.Text.Length + text.Length) / 2.0 * LetterWidthPixels * pixel))
            {
                labels.Add((x, y, text));
            }
        }

        return labels;
    }
}
