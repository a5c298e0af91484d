namespace PulseFix.Tests.Positioning;

/// <summary>Sites whose anchors are named A1, A2 and so on.</summary>
internal static class Layouts
{
    public static Site Of(params Point[] positions) => new(positions.Select((position, i) => new Anchor($"A{i + 1}", position)));

    /// <summary>An anchor in each corner of a room; the first four do not share a plane.</summary>
    public static Site Box(double x, double y, double z) =>
        Of(new(0, 0, 0), new(x, 0, z), new(x, y, 0), new(0, y, z), new(0, 0, z), new(x, 0, 0), new(x, y, z), new(0, y, 0));
}
