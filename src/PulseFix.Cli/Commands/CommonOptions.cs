using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using System.Numerics;

namespace PulseFix.Cli.Commands;

/// <summary>Options that several commands take, so that each is spelt, explained and checked in one way.</summary>
internal static class CommonOptions
{
    public static Option<string> Site(bool required) => new("--site")
    {
        Description = "The site: a table of anchors (id,x_m,y_m,z_m), the Crazyflie client's YAML, or a TOML file.",
        HelpName = "SITE",
        Required = required,
    };

    public static Option<string> OutputFolder() => new("--output", "-o")
    {
        Description = "The folder for the results. It is made if need be.",
        HelpName = "DIR",
        Required = true,
    };

    public static Option<double?> Height() =>
        Number("--height", "Z", "The agents' height in metres. Fixes are then solved in two dimensions.");

    public static Option<string> Agent() => new("--agent") { Description = "Only the agent with this id.", HelpName = "ID" };

    public static Option<string> Report(string contents) =>
        new("--report") { Description = $"Also write one offline page with {contents}.", HelpName = "FILE.html" };

    public static Option<bool> Wide() => new("--wide")
    {
        Description = "Add the vertical bound and the velocity to CSV fixes: vertical95_m,vx_m_s,vy_m_s,vz_m_s. JSON always has them.",
    };

    public static Option<bool> Json() => new("--json") { Description = "Print JSON instead of text." };

    public static Option<string> Columns(string name, string description) => new(name)
    {
        Description = $"{description} Numbers from 1 read a table without a header.",
        HelpName = "OURS=THEIRS,...",
    };

    public static Option<T?> Whole<T>(string name, string description)
        where T : struct, IBinaryInteger<T> => new(name)
        {
            Description = description,
            HelpName = "N",
            CustomParser = result => T.TryParse(result.Tokens[0].Value, NumberStyles.Integer, CultureInfo.InvariantCulture, out var value)
                ? value
                : Refuse<T>(result, name, "a whole number"),
        };

    /// <summary>A finite number within bounds.</summary>
    public static Option<double?> Number(string name, string helpName, string description, double min = -1e9, double max = 1e9) => new(name)
    {
        Description = description,
        HelpName = helpName,
        CustomParser = result => ParseNumber(result.Tokens[0].Value) switch
        {
            null => Refuse<double>(result, name, "a number"),
            var value when value >= min && value <= max => value,
            _ => Refuse<double>(result, name, FormattableString.Invariant($"a number from {min} to {max}")),
        },
    };

    /// <summary>A position written as X,Y,Z.</summary>
    public static Option<Point?> Position(string name, string description) => new(name)
    {
        Description = description,
        HelpName = "X,Y,Z",
        CustomParser = result => Array.ConvertAll(result.Tokens[0].Value.Split(','), ParseNumber) is [{ } x, { } y, { } z]
            ? new Point(x, y, z)
            : Refuse<Point>(result, name, "three numbers in metres, such as 2.5,4,1"),
    };

    /// <summary>A finite number, or null.</summary>
    public static double? ParseNumber(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value) ? value : null;

    private static T? Refuse<T>(ArgumentResult result, string name, string expected)
        where T : struct
    {
        result.AddError($"{name} takes {expected}, not '{result.Tokens[0].Value}'.");
        return null;
    }
}
