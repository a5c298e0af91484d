using PulseFix.Formats;
using PulseFix.Live.Diagnostics;

namespace PulseFix.Live.Feeds;

/// <summary>A feed of bytes in any format that <c>locate</c> reads: a pipe, a serial port, or a file that is replayed.</summary>
internal sealed class StreamFeed : Feed
{
    private readonly Stream stream;
    private readonly LogReader reader;
    private readonly CancellationToken stop;

    public StreamFeed(Stream stream, string name, FeedContext context)
    {
        this.stream = stream;
        Name = name;
        IsReplay = stream is FileStream { CanSeek: true };
        stop = context.Stop;
        var options = context.Log with { Lenient = true };
        reader = IsReplay && File.Exists(name) ? LogReader.FromFile(stream, name, options) : LogReader.FromStream(stream, name, options);
        if (stream is SerialStream serial)
        {
            serial.CountRows = () => reader.RowCount;
            reader.GoesOn = () => !stop.IsCancellationRequested;
        }

        reader.NoticeRaised += context.Warn;
    }

    public override string Name { get; }

    public override Connection? Connection => (stream as SerialStream)?.Connection;

    public override long BadRows => reader.BadRowCount;

    /// <summary>A replay reads ahead of its rows, and waits through its gaps.</summary>
    public override (long Bytes, long Rows) Received => IsReplay ? default : (reader.BytesRead, reader.RowCount);

    /// <summary>Only a file on disk needs pacing; whatever else there is to read is happening now.</summary>
    private bool IsReplay { get; }

    /// <summary>A serial stream ends by itself on a stop. It is not cancelled, so that its port is never closed under a read.</summary>
    private CancellationToken EndOfReading => stream is SerialStream ? default : stop;

    public override Site? ReadSite(Site? given) => given is null ? reader.ReadAnchors(EndOfReading) : reader.ReadFor(given);

    public override void OnSiteGrowth(Action<Site> adopt) => reader.OnSiteGrowth = adopt;

    public override void Run(IMeasurementSink sink, RadioSettings radio) =>
        reader.ReadTo(IsReplay ? new ReplayPacer(sink, radio, stop) : sink, cancel: EndOfReading);

    public override void Dispose()
    {
        reader.Dispose();
        stream.Dispose();
        base.Dispose();
    }
}
