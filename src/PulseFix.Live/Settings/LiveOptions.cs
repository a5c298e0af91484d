using PulseFix.Formats;
using PulseFix.Positioning;

namespace PulseFix.Live.Settings;

/// <summary>What a server reads and where it sends its results. Addresses are as the user wrote them.</summary>
internal sealed record LiveOptions
{
    public const string DefaultListen = "127.0.0.1:8080";

    /// <summary>About as far as a UWB radio reaches indoors.</summary>
    public const double DefaultOverlapMetres = 30;

    /// <summary>Half an hour of a small site, in a file that is still quick to open and to send.</summary>
    public const double DefaultRecordMegabytes = 100;

    /// <summary>The feed. Null runs the built-in simulation.</summary>
    public string? Input { get; init; }

    /// <summary>Further topics on the broker of <see cref="Input"/>.</summary>
    public IReadOnlyList<string> Topics { get; init; } = [];

    /// <summary>The part of the site whose agents this server answers for. Null for all of it.</summary>
    public Space? Area { get; init; }

    /// <summary>How far beyond its area anchors are used. Null means <see cref="DefaultOverlapMetres"/>.</summary>
    public double? OverlapMetres { get; init; }

    /// <summary>The command that makes a serial device print ranges. With null, nothing is written to it.</summary>
    public string? Send { get; init; }

    /// <summary>Null takes the site from the feed.</summary>
    public string? SitePath { get; init; }

    public LogOptions Log { get; init; } = new();

    public LocatorOptions Locator { get; init; } = new();

    public string Listen { get; init; } = DefaultListen;

    /// <summary>The secret that every request must bring, if there is one.</summary>
    public string? Token { get; init; }

    /// <summary>Further names under which the server may be reached.</summary>
    public IReadOnlyList<string> AllowedHosts { get; init; } = [];

    public string? FloorPlanPath { get; init; }

    /// <summary>What the floor plan covers. Null means the site's space.</summary>
    public Space? FloorPlanBounds { get; init; }

    /// <summary>A file, or a folder for a recording that goes on.</summary>
    public string? RecordPath { get; init; }

    /// <summary>How large a file in that folder gets. Null means <see cref="DefaultRecordMegabytes"/>.</summary>
    public double? RecordMegabytes { get; init; }

    /// <summary>The format of the file of fixes. Null writes none.</summary>
    public FixFormat? Format { get; init; }

    /// <summary>Whether CSV fixes have the vertical bound and the velocity, in that file and over HTTP.</summary>
    public bool IsWide { get; init; }

    /// <summary>Null sends that file to <see cref="StandardOutput"/>.</summary>
    public string? OutputPath { get; init; }

    public string? Nmea { get; init; }

    /// <summary>The fewest satellites that NMEA reports with a position.</summary>
    public int LeastSatellites { get; init; }

    public string? Mavlink { get; init; }

    /// <summary>The vehicle's system id. Both autopilots start with 1.</summary>
    public byte MavlinkSystem { get; init; } = 1;

    public string? Mqtt { get; init; }

    /// <summary>For brokers whose address has a user and no password.</summary>
    public string? MqttPassword { get; init; }

    /// <summary>The agent that MAVLink, NMEA and TUM carry.</summary>
    public string? Follow { get; init; }

    public Stream StandardInput { get; init; } = Stream.Null;

    public TextWriter StandardOutput { get; init; } = TextWriter.Null;

    public bool IsSimulated => Input is null;

    /// <summary>The files that no result may replace.</summary>
    public IEnumerable<string?> InputPaths => [Input, SitePath, FloorPlanPath];

    /// <summary>Refuses what does not go together.</summary>
    public void Validate()
    {
        InputException.Require(!IsSimulated || SitePath is null, "--site needs --input; leave both out to run the simulated site");
        InputException.Require(
            IsSimulated || SitePath is not null || RecordPath is null,
            "--record needs --site, since a recording does not hold the anchors' positions");
        InputException.Require(
            Send is null || Input?.StartsWith("serial://", StringComparison.Ordinal) is true,
            "--send writes to a serial port, so it needs --input serial://DEVICE");
        InputException.Require(
            Topics.Count == 0 || Input?.Split("://") is ["mqtt" or "mqtts", _, ..],
            "--topic adds to the topic of a broker, so it needs --input mqtt://HOST:PORT/TOPIC");
        InputException.Require(Area is null || SitePath is not null, "--area picks a part of a site, so it needs --site");
        InputException.Require(RecordMegabytes is null || RecordPath is not null, "--record-size needs --record");
        InputException.Require(
            Mavlink is null || Input?.Split('?')[0] != Mavlink.Split('?')[0], "--mavlink and --input cannot share one port");
        InputException.Require(OverlapMetres is null || Area is not null, "--overlap needs --area");
        InputException.Require(FloorPlanBounds is null || FloorPlanPath is not null, "--floor-plan-bounds needs --floor-plan");
        InputException.Require(
            Follow is null || (Nmea ?? Mavlink) is not null || Format is { HoldsOneAgent: true },
            "--follow chooses the agent of MAVLink, NMEA and TUM, and none is written; to locate one agent only, use --agent");
        InputException.Require(
            Follow is null || (Locator.Agent ?? Follow) == Follow,
            $"--follow asks for '{Follow}', but --agent leaves only '{Locator.Agent}'");
    }
}
