using System.CommandLine;
using PulseFix.Formats;

namespace PulseFix.Cli.Commands;

/// <summary>The flags that say how fixes are written, which it adds to a command.</summary>
internal sealed class FormatFlags
{
    private readonly Option<string> format = new Option<string>("--format")
    {
        Description = "How fixes are written. The default goes by the file's extension, and is otherwise csv.",
    }.AcceptOnlyFromAmong([.. FixFormat.All.Select(each => each.Name)]);

    private readonly Option<bool> wide = CommonOptions.Wide();

    private readonly Option<double?> satellites = CommonOptions.Number(
        "--satellites", "N", "In NMEA, report no fewer satellites than this, however few anchors there are. Autopilots want 6.", 0, 99);

    public FormatFlags(Command command)
    {
        command.Add(format);
        command.Add(wide);
        command.Add(satellites);
    }

    /// <summary>The format that was named; null if none was.</summary>
    public FixFormat? Named(ParseResult parsed) => FixFormat.Named(parsed.GetValue(format));

    public bool IsWide(ParseResult parsed) => parsed.GetValue(wide);

    public int LeastSatellites(ParseResult parsed) => (int)(parsed.GetValue(satellites) ?? 0);
}
