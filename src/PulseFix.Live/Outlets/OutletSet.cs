using PulseFix.Formats;
using PulseFix.Live.Mqtt;
using PulseFix.Live.Settings;
using PulseFix.Live.State;

namespace PulseFix.Live.Outlets;

/// <summary>The outlets that the options ask for, connected to a locator.</summary>
internal sealed class OutletSet(LiveOptions options, Site site, LiveLocator locator, ServedFixes fixes, Action<Notice> warn)
    : IAsyncDisposable
{
    private readonly List<IOutlet> outlets = [];
    private readonly FollowedAgent followed = new(options.Follow, warn);
    private IFixWriter? fixWriter;

    public IEnumerable<OutletReport> Reports => outlets.Select(outlet => outlet.Report());

    /// <summary>Opens them all. The file of fixes comes last, so that no mistake in another flag costs an earlier result.</summary>
    public void Open()
    {
        if (options.Nmea is { } port)
        {
            var nmea = new NmeaServer(ListenAddress.Parse("--nmea", port), site, options.LeastSatellites, warn);
            fixes.Published += followed.Filter(Keep(nmea).Publish);
        }

        if (options.Mavlink is { } autopilot)
        {
            fixes.Published += followed.Filter(Keep(new MavlinkOutlet(autopilot, options.MavlinkSystem, site, warn)).Publish);
            MavlinkOutlet.Advise(options.Locator, options.Follow, warn);
        }

        if (options.Mqtt is { } broker)
        {
            fixes.Published += Keep(new MqttPublisher(BrokerAddress.Parse("--mqtt", broker, options.MqttPassword), warn)).Publish;
        }

        if (options.RecordPath is { } path)
        {
            locator.Recorder = new LogWriter(Keep(new Spool(new(OutletKind.Record, path), OpenRecording(path), warn)).Writer);
        }

        if (options.Format is { } format)
        {
            OpenFixes(format.Widened(options.IsWide).WithSatellites(options.LeastSatellites));
        }
    }

    /// <summary>Ends the file of fixes, once the locator has given its last.</summary>
    public void CompleteFixes() => fixWriter?.Complete();

    public async ValueTask DisposeAsync() => await Task.WhenAll(outlets.Select(outlet => outlet.DisposeAsync().AsTask()));

    private ISpoolTarget OpenRecording(string path)
    {
        bool rolls = RollingLog.IsFolder(path);
        InputException.Require(rolls || options.RecordMegabytes is null, "--record-size needs a folder; end the name of --record in /");
        return rolls
            ? new RollingLog(path, (long)(1e6 * (options.RecordMegabytes ?? LiveOptions.DefaultRecordMegabytes)), () => DateTime.UtcNow)
            : GrowingFile.ForRecording(path, options.InputPaths);
    }

    private void OpenFixes(FixFormat format)
    {
        // A format refuses a site that it cannot serve, and should do so before the file is emptied.
        format.CreateWriter(TextWriter.Null, site, warn, options.OutputPath is null ? null : _ => { });
        var spool = Keep(options.OutputPath is { } path
            ? new Spool(new(OutletKind.Output, path), GrowingFile.ForFixes(path, [.. options.InputPaths, options.RecordPath]), warn)
            : new Spool(new(OutletKind.Output, "standard output"), new TextTarget(options.StandardOutput), warn));
        var writer = fixWriter = format.CreateWriter(spool.Writer, site, warn, spool.Write);
        void Write(Fix fix) => writer.Write(fix);
        fixes.Computed += format.HoldsOneAgent ? followed.Filter(Write) : Write;
    }

    private T Keep<T>(T outlet)
        where T : IOutlet
    {
        outlets.Add(outlet);
        return outlet;
    }
}
