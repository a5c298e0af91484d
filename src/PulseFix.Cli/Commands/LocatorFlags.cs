using System.CommandLine;
using PulseFix.Positioning;

namespace PulseFix.Cli.Commands;

/// <summary>The flags that set up a <see cref="Locator"/>, which it adds to a command.</summary>
internal sealed class LocatorFlags
{
    private readonly RowFlags rowFlags;

    private readonly Option<double?> rate =
        CommonOptions.Number("--rate", "HZ", "Fixes a second for each agent. The default is 10.", min: 0.001, max: 1000);

    private readonly Option<bool> smooth = new("--smooth") { Description = "Let each fix use later measurements too." };

    private readonly Option<Point?> start =
        CommonOptions.Position("--start", "Where the agent rests at first. Its clocks are calibrated there, which gives ranges.");

    private readonly Option<int?> best = CommonOptions.Whole<int>("--best", "Use only the N most trusted anchors.");

    public LocatorFlags(Command command)
    {
        rowFlags = new(command);
        foreach (var option in (Option[])[rate, smooth, start, best])
        {
            command.Add(option);
        }
    }

    public bool HasRate(ParseResult parsed) => parsed.GetValue(rate) is not null;

    public LocatorOptions Options(ParseResult parsed)
    {
        var options = rowFlags.Options(parsed) with
        {
            Smooth = parsed.GetValue(smooth),
            Start = parsed.GetValue(start),
            Best = parsed.GetValue(best),
        };
        return parsed.GetValue(rate) is { } hertz ? options with { RateHz = hertz } : options;
    }
}
