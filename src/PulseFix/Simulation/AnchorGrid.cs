namespace PulseFix.Simulation;

/// <summary>The made-up site of a large building: anchors A0, A1 and so on, on a square grid that starts at the origin.</summary>
internal static class AnchorGrid
{
    public const double SpacingMetres = 12;

    /// <summary>A radio's reach in such a site, which takes in the next two anchors in each direction.</summary>
    public const double ReachMetres = 25;

    /// <summary>Numbered along x first. Each anchor's height follows from its number.</summary>
    public static Site ByRows(int columns, int rows, Func<int, double> heightMetres) =>
        Of(columns * rows, number => new(SpacingMetres * (number % columns), SpacingMetres * (number / columns), heightMetres(number)));

    /// <summary>Numbered along y first. Neighbours have the two heights by turns, and A0 has the first.</summary>
    public static Site ByColumns(int columns, int rows, double firstHeightMetres, double secondHeightMetres) => Of(columns * rows, number =>
    {
        var (column, row) = Math.DivRem(number, rows);
        return new(SpacingMetres * column, SpacingMetres * row, (column + row) % 2 == 0 ? firstHeightMetres : secondHeightMetres);
    });

    private static Site Of(int count, Func<int, Point> placeOf) =>
        new(Enumerable.Range(0, count).Select(number => new Anchor($"A{number}", placeOf(number))));
}
