using System.CommandLine;
using PulseFix.Positioning;

namespace PulseFix.Cli.Commands;

/// <summary>The flags that say what a log's rows mean, and whose are wanted.</summary>
internal sealed class RowFlags
{
    private readonly Option<double?> height = CommonOptions.Height();
    private readonly Option<bool> synchronized = new("--synchronized") { Description = "All anchors' stamps share one time base." };

    private readonly Option<bool> uplink =
        new("--uplink") { Description = "Tags send and anchors stamp: a sender that is no anchor is an agent." };

    private readonly Option<string> agent = CommonOptions.Agent();

    public RowFlags(Command command)
    {
        foreach (var option in (Option[])[height, synchronized, uplink, agent])
        {
            command.Add(option);
        }
    }

    public LocatorOptions Options(ParseResult parsed) => new()
    {
        HeightMetres = parsed.GetValue(height),
        Synchronized = parsed.GetValue(synchronized),
        Uplink = parsed.GetValue(uplink),
        Agent = parsed.GetValue(agent),
    };
}
