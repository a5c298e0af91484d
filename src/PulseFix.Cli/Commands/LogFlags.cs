using System.CommandLine;
using PulseFix.Formats;
using PulseFix.Positioning;

namespace PulseFix.Cli.Commands;

/// <summary>The options of every command that reads a log.</summary>
internal sealed class LogFlags
{
    private readonly Option<string> columns = CommonOptions.Columns(
        "--columns", "The log's names for our columns, such as rx_ticks=stamp,time_s=t:ms,tdoa_m=d:ns.");

    private readonly Option<double?> kitRate = CommonOptions.Number(
        "--kit-rate",
        "HZ",
        "Rounds a second in a recording of a kit that prints no times. The default is the kit's usual rate.",
        min: 0.001,
        max: 1000);

    public LogFlags(Command command)
    {
        command.Options.Add(columns);
        command.Options.Add(kitRate);
    }

    public LogOptions Options(ParseResult parsed) => new() { Columns = parsed.GetValue(columns), KitRateHz = parsed.GetValue(kitRate) };

    /// <summary>Opens a file, or standard input for <c>-</c>.</summary>
    public LogReader Open(ParseResult parsed, string path, Terminal terminal) =>
        path == "-" ? LogReader.FromStream(terminal.Input, "standard input", Options(parsed)) : LogReader.Open(path, Options(parsed));

    /// <summary>Opens logs that are read as one, for a locator with these options.</summary>
    public LogSet Open(ParseResult parsed, string[] paths, LocatorOptions locator, Terminal terminal) =>
        new(paths, Options(parsed), path => Open(parsed, path, terminal)) { NeedsSeveralListeners = locator.AnchorsListen };
}
