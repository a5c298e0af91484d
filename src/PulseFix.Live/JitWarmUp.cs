using System.Globalization;
using System.Text;
using PulseFix.Formats;
using PulseFix.Live.Feeds;
using PulseFix.Live.State;
using PulseFix.Simulation;

namespace PulseFix.Live;

/// <summary>
/// Takes a moment of two simulated sites from text to fixes, and throws them away. The runtime so compiles that path while the server
/// opens its ports, and not while the first rows of a busy feed pile up behind it.
/// </summary>
internal static class JitWarmUp
{
    /// <summary>Long enough for a track to start and to be checked.</summary>
    private const double Seconds = 1.5;

    /// <summary>Enough of them for the runtime to find the code of every row and fix hot, and to optimize it.</summary>
    private const int Agents = 60;

    /// <summary>A building just large enough to have several neighbourhoods of clocks, whose code a single hall never runs.</summary>
    private const int Columns = 8, Rows = 6;

    public static void Run()
    {
        Run(SimulatedFeed.Warehouse());
        var grid = AnchorGrid.ByRows(Columns, Rows, heightMetres: number => 1 + (number % 3));
        Run(new(grid) { RateHz = 10, Packets = new() { RangeMetres = AnchorGrid.ReachMetres } });
    }

    private static void Run(Scenario scene)
    {
        var scenario = scene with
        {
            DurationSeconds = Seconds,
            Agents = [.. Enumerable.Range(0, Agents).Select(number => new SimulatedAgent($"agent-{number}"))],
            Faults = [],
        };
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        var log = new LogWriter(text);
        foreach (var reception in new PacketSimulator(scenario).Receptions())
        {
            log.Push(reception);
        }

        var locator = new LiveLocator(scenario.Site, new(), warn: _ => { });
        var fixes = new FixJsonLinesWriter(TextWriter.Null);
        locator.FixPublished += fix => fixes.Write(fix);
        new MessageDecoder(nameof(JitWarmUp)).Decode(Encoding.UTF8.GetBytes(text.ToString()), locator);
    }
}
