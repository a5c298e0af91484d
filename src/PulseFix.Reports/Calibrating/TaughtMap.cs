using PulseFix.Calibration;
using PulseFix.Reports.Charts;
using static System.FormattableString;

namespace PulseFix.Reports.Calibrating;

/// <summary>Where a site has been taught, from above: the agent's places, and how far the map reaches from them.</summary>
internal static class TaughtMap
{
    private const int Red = 1, MostDots = 1500, CellsAcross = 120;

    /// <summary>The distances from a spot at which the map still counts for 85 % and for 20 % in the bounds.</summary>
    private static readonly (double Metres, string Name, int Colour)[] Bands = [(1.5, "the map fades", 2), (0.5, "taught", 1)];

    public static Chart Draw(CalibrationResult result)
    {
        var (low, high) = Space.Around(result.Places);
        Point[] spots = [.. result.Site.Calibration?.Spots.Select(spot => spot.Position) ?? []];
        var map = Chart.Map(spots is []
            ? "Where the agent went; no map was kept"
            : Invariant($"Where the site has been taught, at heights of {low.Z:0.0} to {high.Z:0.0} m"));
        double side = Math.Max(result.Site.DiagonalMetres, (high - low).HorizontalLength) / CellsAcross;
        foreach (var (metres, name, colour) in spots is [] ? [] : Bands)
        {
            map.AddCells(name, Around(spots, metres, side), Palette.Band(colour));
        }

        int stride = 1 + (result.Places.Count / MostDots);
        map.AddPath("the agent", result.Places.Where((_, i) => i % stride == 0).Select(place => (Point?)place), Red, SeriesStyle.Dots);
        return map.AddAnchors(result.Site);
    }

    /// <summary>The union of discs round the spots, as strips of one height.</summary>
    private static IEnumerable<(double X0, double Y0, double X1, double Y1)> Around(Point[] spots, double radius, double side)
    {
        int reach = (int)(radius / side);
        var chords =
            from spot in spots
            from row in Enumerable.Range(-reach, (2 * reach) + 1)
            let half = Math.Sqrt(Math.Max(0, (radius * radius) - (row * side * row * side)))
            orderby spot.X - half
            group (From: spot.X - half, To: spot.X + half) by Math.Round(spot.Y / side) + row;
        foreach (var row in chords)
        {
            var (from, to) = row.First();
            foreach (var chord in row.Append((From: double.PositiveInfinity, To: 0)))
            {
                if (chord.From > to)
                {
                    yield return (from, (row.Key - 0.5) * side, to, (row.Key + 0.5) * side);
                    from = chord.From;
                }

                to = Math.Max(to, chord.To);
            }
        }
    }
}
