using System.CommandLine;
using PulseFix.Formats;

namespace PulseFix.Cli.Commands;

/// <summary>The options of every command that reads the truth.</summary>
internal sealed class TruthFlags
{
    private readonly Option<string> columns;

    private readonly Option<string> body = new("--body")
    {
        Description = "The rigid body or marker to read from a Motive export that has several.",
        HelpName = "NAME",
    };

    private readonly Option<Point?> antenna = CommonOptions.Position(
        "--antenna", "Where the antenna is on the body that the truth tracks. It is turned by the truth's quaternion, if there is one.");

    /// <param name="command">Gets the options.</param>
    /// <param name="columnsFlag">The flag that names the truth's columns.</param>
    public TruthFlags(Command command, string columnsFlag)
    {
        columns = CommonOptions.Columns(
            columnsFlag, "The truth's names for our columns, such as time_s=stamp:ms,x_m=east. For a truth with y up, give y_m=-z,z_m=y.");
        command.Options.Add(columns);
        command.Options.Add(body);
        command.Options.Add(antenna);
    }

    public IReadOnlyList<TruePosition> Read(ParseResult parsed, string path, Terminal terminal)
    {
        var options = new TrackOptions
        {
            Columns = parsed.GetValue(columns),
            ColumnsFlag = columns.Name,
            Body = parsed.GetValue(body),
            AntennaOffset = parsed.GetValue(antenna) ?? default,
        };
        return TruthFile.ReadWithOptionalHeights(path, options, terminal.Warn);
    }
}
