using System.CommandLine;
using PulseFix.Formats;
using PulseFix.Live;
using PulseFix.Live.Outlets;
using PulseFix.Live.Settings;
using PulseFix.Positioning;

namespace PulseFix.Cli.Commands;

/// <summary><c>serve</c>: a live feed in; a map, an HTTP interface and feeds for other programs out.</summary>
internal sealed class ServeCommand : Verb
{
    private const string TokenVariable = "PULSEFIX_TOKEN";
    private const string PasswordVariable = "PULSEFIX_MQTT_PASSWORD";

    private readonly Option<string> site = CommonOptions.Site(required: false);

    private readonly Option<string> input = Text(
        "--input",
        "FEED",
        "udp://HOST:PORT, serial://DEVICE[?baud=N], mqtt://HOST:PORT/TOPIC, - for standard input, or a log to replay at its own pace. "
        + "Without it, a simulated site runs.");

    private readonly Option<string[]> topic = new("--topic")
    {
        Description = "A further topic on the broker of --input. It can be repeated.",
        HelpName = "TOPIC",
    };

    private readonly Option<Space> area = BoxOption.Create(
        "--area",
        "Answer only for the agents in this part of the site, so that other servers can take the rest. "
        + "For one floor, give XMIN,YMIN,ZMIN,XMAX,YMAX,ZMAX.",
        takesHeights: true);

    private readonly Option<double?> overlap = CommonOptions.Number(
        "--overlap", "METRES", $"How far beyond --area anchors are used. The default is {LiveOptions.DefaultOverlapMetres}.", min: 0);

    private readonly Option<string> send = Text(
        "--send",
        "COMMAND",
        "Type this into a serial device that prints no ranges yet. For lec or les, a DWM1001's shell is opened first. "
        + "Without it, nothing is written to the device.");

    private readonly Option<string> listen =
        Text("--listen", "HOST:PORT", $"Where the page is served; port 0 takes any free one. The default is {LiveOptions.DefaultListen}.");

    private readonly Option<string> token =
        Text("--token", "TOKEN", $"The secret that requests must bring; needed off loopback. {TokenVariable} keeps it out of 'ps'.");

    private readonly Option<string[]> allowHost = new("--allow-host")
    {
        Description = "A further name by which browsers reach the server, as behind a proxy. It can be repeated.",
        HelpName = "NAME",
    };

    private readonly Option<string> floorPlan = Text("--floor-plan", "IMAGE", "A PNG, JPEG, WebP or SVG image to lay under the map.");

    private readonly Option<Space> floorPlanBounds = BoxOption.Create(
        "--floor-plan-bounds", "Where the image's edges lie, in metres. The default is the site's [space].", takesHeights: false);

    private readonly Option<string> record = Text(
        "--record",
        "FILE",
        "Record the feed to a new log, from which locate gives the same fixes. "
        + "A folder (ending in /) gets a new log with each start and each day, and when one is full.");

    private readonly Option<double?> recordSize = CommonOptions.Number(
        "--record-size", "MB", $"How large a log in that folder gets. The default is {LiveOptions.DefaultRecordMegabytes}.", min: 0.001);

    private readonly Option<string> output = new("--output", "-o")
    {
        Description = "Also write the fixes to a file. With - or with --format alone, they go to standard output.",
        HelpName = "FILE",
    };

    private readonly Option<string> nmea = Text("--nmea", "HOST:PORT", "Serve one agent's position as NMEA GGA, GST and RMC over TCP.");

    private readonly Option<string> mavlink = Text(
        "--mavlink", "URL", "Send one agent's position to an autopilot at udp://HOST:PORT or serial://DEVICE[?baud=N], 30 times a second.");

    private readonly Option<double?> mavlinkSystem =
        CommonOptions.Number("--mavlink-system", "ID", "The vehicle's MAVLink system id. The default is 1.", min: 1, max: 255);

    private readonly Option<string> mqtt =
        Text("--mqtt", "URL", $"Publish fixes below mqtt://[USER@]HOST:PORT/TOPIC. A password comes from {PasswordVariable}.");

    private readonly Option<string> follow =
        Text("--follow", "ID", "The agent that MAVLink, NMEA and TUM carry. The default is the first one heard.");

    /// <summary>Known only so that it can be refused with a reason.</summary>
    private readonly Option<string> report = new("--report") { Hidden = true };

    private readonly FormatFlags formatFlags;
    private readonly LocatorFlags locatorFlags;
    private readonly LogFlags logFlags;

    public ServeCommand()
        : base(
            "serve",
            "Position a live feed, show it on a map in the browser, and pass the fixes on.",
            "pulsefix serve",
            "pulsefix serve --input serial:///dev/ttyACM0 --send lec",
            "pulsefix serve --site anchors.csv --input serial:///dev/ttyACM0 --height 0 --record today.csv",
            "pulsefix serve --site site.toml --input udp://0.0.0.0:5005 --mqtt mqtt://localhost/fixes --nmea 10110 --follow rover")
    {
        Option[] options =
        [
            site, input, topic, area, overlap, send, listen, token, allowHost, floorPlan, floorPlanBounds,
            record, recordSize, output, nmea, mavlink, mavlinkSystem, mqtt, follow, report,
        ];
        Array.ForEach(options, Add);
        formatFlags = new(this);
        locatorFlags = new(this);
        logFlags = new(this);
        Options.Single(option => option.Name == "--smooth").Hidden = true;
    }

    public override void Run(ParseResult parsed, Terminal terminal, CancellationToken cancel)
    {
        var options = Read(parsed, terminal);
        string? offline = options.Locator.Smooth ? "--smooth" : parsed.GetValue(report) is not null ? "--report" : null;
        InputException.Require(
            offline is null,
            $"{offline} needs measurements that have not come yet; --record the feed, and give {offline} to locate afterwards");

        var end = LiveServer.RunAsync(options, (page, server) => Announce(page, server, options, terminal), terminal.Warn, cancel)
            .GetAwaiter().GetResult();
        terminal.Error.WriteLine($"stopped after {end.Rows} rows; {end.BadRows} bad rows skipped, {end.LostMessages} messages lost");
        if (end.Outlets.FirstOrDefault(outlet => outlet is { IsFile: true, Problem: not null }) is { } cut)
        {
            throw new InputException($"is incomplete: {cut.Problem}", cut.Name);
        }
    }

    private static Option<string> Text(string name, string helpName, string description) =>
        new(name) { HelpName = helpName, Description = description };

    private static string? Variable(string name) => Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;

    /// <summary>The page's address is the result, on a line of its own for scripts, unless standard output carries the fixes.</summary>
    private static void Announce(Uri page, LiveServer server, LiveOptions options, Terminal terminal)
    {
        var status = server.Status();
        terminal.Error.WriteLine($"input: {Terminal.Printable(status.Input)}");
        if (options.Area is not null)
        {
            terminal.Error.WriteLine($"area: {server.Site.Anchors.Count} anchors, with those of the overlap");
        }

        foreach (var outlet in status.Outlets.Where(outlet => outlet.Kind != OutletKind.Events))
        {
            terminal.Error.WriteLine($"{TomlTable.WordFor(outlet.Kind)}: {Terminal.Printable(outlet.Name)}");
        }

        var screen = options is { Format: not null, OutputPath: null } ? terminal.Error : terminal.Out;
        screen.WriteLine(page.GetLeftPart(UriPartial.Authority));
        screen.Flush();
    }

    /// <summary>
    /// Unless a rate is given, an autopilot's agent gets the one that it needs: alone if it is named, and else with all others.
    /// </summary>
    private LocatorOptions ReadLocator(ParseResult parsed)
    {
        var options = locatorFlags.Options(parsed);
        return parsed.GetValue(mavlink) is null || locatorFlags.HasRate(parsed) ? options
            : parsed.GetValue(follow) is { } agent ? options with { OwnRate = (agent, MavlinkOutlet.RateHz) }
            : options with { RateHz = MavlinkOutlet.RateHz };
    }

    private LiveOptions Read(ParseResult parsed, Terminal terminal)
    {
        string? path = parsed.GetValue(output);
        return new()
        {
            Input = parsed.GetValue(input),
            Topics = parsed.GetValue(topic) ?? [],
            Area = parsed.GetValue(area),
            OverlapMetres = parsed.GetValue(overlap),
            Send = parsed.GetValue(send),
            SitePath = parsed.GetValue(site),
            Log = logFlags.Options(parsed),
            Locator = ReadLocator(parsed),
            Listen = parsed.GetValue(listen) ?? LiveOptions.DefaultListen,
            Token = parsed.GetValue(token) ?? Variable(TokenVariable),
            AllowedHosts = parsed.GetValue(allowHost) ?? [],
            FloorPlanPath = parsed.GetValue(floorPlan),
            FloorPlanBounds = parsed.GetValue(floorPlanBounds),
            RecordPath = parsed.GetValue(record),
            RecordMegabytes = parsed.GetValue(recordSize),
            Format = formatFlags.Named(parsed) ?? (path is null ? null : FixFormat.OfPath(path)),
            IsWide = formatFlags.IsWide(parsed),
            LeastSatellites = formatFlags.LeastSatellites(parsed),
            OutputPath = path == "-" ? null : path,
            Nmea = parsed.GetValue(nmea),
            Mavlink = parsed.GetValue(mavlink),
            MavlinkSystem = (byte)(parsed.GetValue(mavlinkSystem) ?? 1),
            Mqtt = parsed.GetValue(mqtt),
            MqttPassword = Variable(PasswordVariable),
            Follow = parsed.GetValue(follow),
            StandardInput = terminal.Input,
            StandardOutput = terminal.Out,
        };
    }
}
