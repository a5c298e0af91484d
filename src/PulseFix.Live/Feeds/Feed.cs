using PulseFix.Formats;
using PulseFix.Live.Diagnostics;
using PulseFix.Live.Mqtt;
using PulseFix.Live.Settings;

namespace PulseFix.Live.Feeds;

/// <summary>What every feed is opened with.</summary>
/// <param name="Log">How its rows are read.</param>
/// <param name="Warn">Takes its notices, from any thread.</param>
/// <param name="Stop">Ends it. Rows that it has taken in by then are still delivered.</param>
internal sealed record FeedContext(LogOptions Log, Action<Notice> Warn, CancellationToken Stop);

/// <summary>A source of measurements that arrive as time passes.</summary>
internal abstract class Feed : IDisposable
{
    /// <summary>What messages and the page call it. It holds no password.</summary>
    public abstract string Name { get; }

    /// <summary>The link behind it, if that can drop and come back.</summary>
    public virtual Connection? Connection => null;

    /// <summary>Rows that could not be read, and were skipped.</summary>
    public virtual long BadRows => 0;

    /// <summary>Datagrams or messages that were dropped unread, because they came too fast or were too large.</summary>
    public virtual long LostMessages => 0;

    /// <summary>How many bytes have come, and how many good rows they held.</summary>
    public virtual (long Bytes, long Rows) Received => default;

    /// <summary>When the rows that are being delivered came in, if they have had to wait since.</summary>
    public virtual double? QueuedAt => null;

    /// <summary>Opens what <c>--input</c> names.</summary>
    /// <exception cref="InputException">It is no known kind of input, or cannot be opened.</exception>
    public static Feed Open(LiveOptions options, FeedContext context) => options.Input?.Split("://", 2) switch
    {
        null => new SimulatedFeed(context.Stop),
        ["-"] => new StreamFeed(options.StandardInput, "standard input", context),
        [var path] => new StreamFeed(InputFile.Open(path), path, context),
        ["udp", var address] => new UdpFeed(ListenAddress.Parse("--input", address.TrimEnd('/')), context),
        ["serial", var device] => new StreamFeed(new SerialStream(device, options.Send, context), options.Input, context),
        ["mqtt" or "mqtts", _] =>
            new MqttFeed(BrokerAddress.Parse("--input", options.Input, options.MqttPassword), options.Topics, context),
        var parts => throw new InputException(
            $"--input cannot be {parts[0]}://; it takes udp://HOST:PORT, serial://DEVICE, mqtt://HOST:PORT/TOPIC, a log file, or -"),
    };

    /// <summary>The site that was given, or else the one that the feed describes, if any. It may wait for the first packets.</summary>
    public virtual Site? ReadSite(Site? given) => given;

    /// <summary>Names what takes the larger site, on the thread of <see cref="Run"/>, if the feed tells of further anchors.</summary>
    public virtual void OnSiteGrowth(Action<Site> adopt)
    {
    }

    /// <summary>Delivers rows on the caller's thread, until the feed ends or is stopped.</summary>
    /// <exception cref="OperationCanceledException">It was stopped in the middle of a stream.</exception>
    public abstract void Run(IMeasurementSink sink, RadioSettings radio);

    public virtual void Dispose()
    {
    }
}
