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
            fixes.Published += followed.Filter(Keep(new NmeaServer(ListenAddress.Parse("--nmea", port), site, warn)).Publish);
        }

        if (options.Mqtt is { } broker)
        {
            fixes.Published += Keep(new MqttPublisher(BrokerAddress.Parse("--mqtt", broker, options.MqttPassword), warn)).Publish;
        }

        if (options.RecordPath is { } path)
        {
            locator.Recorder = new LogWriter(Keep(SpooledFile.ForRecording(path, options.InputPaths, warn)).Writer);
        }

        if (options.Format is { } format)
        {
            OpenFixes(format.Widened(options.IsWide));
        }
    }

    /// <summary>Ends the file of fixes, once the locator has given its last.</summary>
    public void CompleteFixes() => fixWriter?.Complete();

    public async ValueTask DisposeAsync() => await Task.WhenAll(outlets.Select(outlet => outlet.DisposeAsync().AsTask()));

    private void OpenFixes(FixFormat format)
    {
        // A format refuses a site that it cannot serve, and should do so before the file is emptied.
        format.CreateWriter(TextWriter.Null, site, warn);
        var text = options.OutputPath is { } path
            ? Keep(SpooledFile.ForFixes(path, [.. options.InputPaths, options.RecordPath], warn)).Writer
            : Keep(new TextSpool(new(OutletKind.Output, "standard output"), options.StandardOutput, warn));
        var writer = fixWriter = format.CreateWriter(text, site, warn);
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
