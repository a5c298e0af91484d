using System.CommandLine;

namespace PulseFix.Cli.Commands;

/// <summary>A flag that takes a box by two corners. Given without heights, it holds every height.</summary>
internal static class BoxOption
{
    private const string Form = "XMIN,YMIN,XMAX,YMAX";

    public static Option<Space> Create(string name, string description, bool takesHeights) => new(name)
    {
        Description = description,
        HelpName = Form,
        CustomParser = result =>
        {
            string given = result.Tokens[0].Value;
            if (Parse(given, takesHeights) is { } box && box.Max - box.Min is { X: > 0, Y: > 0, Z: > 0 })
            {
                return box;
            }

            result.AddError($"{name} takes {Form} in metres, such as 0,0,24,15, not '{given}'.");
            return null;
        },
    };

    private static Space? Parse(string text, bool takesHeights) => Array.ConvertAll(text.Split(','), CommonOptions.ParseNumber) switch
    {
        [{ } x0, { } y0, { } x1, { } y1] => new(new(x0, y0, double.NegativeInfinity), new(x1, y1, double.PositiveInfinity)),
        [{ } x0, { } y0, { } z0, { } x1, { } y1, { } z1] when takesHeights => new(new(x0, y0, z0), new(x1, y1, z1)),
        _ => null,
    };
}
