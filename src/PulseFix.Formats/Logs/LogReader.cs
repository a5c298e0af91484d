namespace PulseFix.Formats;

/// <summary>
/// Reads a radio log in constant memory: receptions or range differences as CSV or JSON Lines, or any output of a Bitcraze sniffer. The
/// format is detected, and gzip is unpacked. Each row is delivered as soon as it has arrived, so the stream may be slow and endless.
/// </summary>
public sealed class LogReader : IDisposable
{
    /// <summary>Every anchor in range is heard many times within this many packets, which take about a second.</summary>
    private const int LookAheadPackets = 400;

    private readonly TextInput input;
    private readonly LogOptions options;
    private readonly string? path;
    private readonly RowTally tally;
    private readonly LogDecoder decoder;
    private readonly SnifferFrames frames;
    private readonly MeasurementList readAhead = new();
    private LogFormat? format;
    private bool hasBegun;
    private bool isComplete;

    private LogReader(Func<TextInput> open, string name, string? path, LogOptions? options)
    {
        this.options = options ?? new();
        this.path = path;
        tally = new RowTally(name, this.options.Lenient ? BadRowPolicy.SkipAll : BadRowPolicy.SkipFew, each => NoticeRaised?.Invoke(each));
        decoder = new LogDecoder(this.options, tally);
        frames = new SnifferFrames(decoder.Packets, tally);
        input = open();
        input.OnLongLine = line => tally.Fail(TextInput.LongLine, line);
    }

    /// <summary>Raised for skipped rows and other doubts, a bounded number of times.</summary>
    public event Action<Notice>? NoticeRaised;

    /// <summary>How many rows or packets have been read and were good.</summary>
    public long RowCount => tally.Good;

    /// <summary>How many rows or packets have been skipped.</summary>
    public long BadRowCount => tally.Bad;

    /// <summary>The format in words, once the log has been read.</summary>
    internal string Description => format switch
    {
        LogFormat.Table =>
            $"{(decoder.Table.Header?.Schema == LogColumns.Receptions ? "receptions" : "range differences")}, "
            + (decoder.Table.Header is { IsJson: true } ? "JSON Lines" : "CSV"),
        LogFormat.SnifferYaml => $"Bitcraze {decoder.Packets.Protocols}, YAML",
        LogFormat.SnifferBinary => $"Bitcraze {decoder.Packets.Protocols}, binary",
        _ => $"Bitcraze {decoder.Packets.Protocols}, text",
    };

    /// <summary>The positions that the packets read so far have carried.</summary>
    internal IEnumerable<Anchor> PacketAnchors => decoder.Packets.Anchors;

    /// <summary>Opens a file.</summary>
    /// <exception cref="InputException">The file cannot be opened, or the options make no sense.</exception>
    public static LogReader Open(string path, LogOptions? options = null) => new(() => TextInput.Open(path), path, path, options);

    /// <summary>Takes a stream, without reading from it yet. The stream stays the caller's to close.</summary>
    /// <param name="stream">The log.</param>
    /// <param name="name">What messages call it.</param>
    /// <param name="options">How to read it.</param>
    /// <exception cref="InputException">The options make no sense.</exception>
    public static LogReader FromStream(Stream stream, string name, LogOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return new(() => new TextInput(stream, name), name, path: null, options);
    }

    /// <summary>
    /// The site that the packets describe, or null if they carry no positions. A file is searched whole; a stream, for its first few
    /// hundred packets. Either way <see cref="ReadTo"/> still delivers every measurement.
    /// </summary>
    /// <param name="cancel">Ends the search, even while the stream is silent.</param>
    /// <exception cref="InputException">The log cannot be read.</exception>
    public Site? ReadAnchors(CancellationToken cancel = default)
    {
        input.Cancel = cancel;
        if (Detect() is null or LogFormat.Table)
        {
            return null;
        }

        if (path is null || !input.CanSeek)
        {
            while (tally.Good < LookAheadPackets && ReadNext(readAhead))
            {
            }

            return SiteOf(PacketAnchors);
        }

        using var search = Open(path, options);
        search.input.Cancel = cancel;
        while (search.ReadNext(search.readAhead))
        {
            search.readAhead.Clear();
        }

        return SiteOf(search.PacketAnchors);
    }

    /// <summary>Reads to the end of the log.</summary>
    /// <param name="sink">Takes the measurements, in the log's order. The same id is always the same string.</param>
    /// <param name="progress">Told before each read from the stream how much of a file has been read, from 0 to 1.</param>
    /// <param name="cancel">Ends reading, even while the stream is silent.</param>
    /// <exception cref="InputException">The log is empty, of no known format, past a limit, or has more than a few bad rows.</exception>
    public void ReadTo(IMeasurementSink sink, Action<double>? progress = null, CancellationToken cancel = default)
    {
        ArgumentNullException.ThrowIfNull(sink);
        input.Cancel = cancel;
        input.BeforeRead = () => progress?.Invoke(input.FractionRead);
        readAhead.MoveTo(sink);
        while (ReadNext(sink))
        {
        }
    }

    /// <summary>Closes the file, if the reader opened one.</summary>
    public void Dispose() => input.Dispose();

    /// <summary>Reads just enough to tell the format.</summary>
    internal LogFormat? Detect() => format ??= new LogDetector(input, decoder, tally, options.Lenient).Detect();

    private bool ReadNext(IMeasurementSink sink)
    {
        if (isComplete || Detect() is not { } known)
        {
            return false;
        }

        if (known == LogFormat.SnifferBinary ? frames.ReadNext(input, sink) : ReadLine(known, sink))
        {
            return true;
        }

        isComplete = true;
        tally.Warn(input.CutOffNotice);
        decoder.Complete(sink);
        return false;
    }

    private bool ReadLine(LogFormat known, IMeasurementSink sink)
    {
        if (!input.TryReadLine(out var line))
        {
            return false;
        }

        hasBegun = hasBegun || known == LogFormat.SnifferYaml || decoder.Recognize(line) is not null;
        if (hasBegun)
        {
            decoder.Decode(line, known, sink);
        }
        else
        {
            decoder.SkipTitle(line);
        }

        return true;
    }

    private Site? SiteOf(IEnumerable<Anchor> found)
    {
        var anchors = new AnchorList(input.Name);
        foreach (var anchor in found)
        {
            anchors.Add(anchor, line: null);
        }

        return found.Any() ? anchors.ToSite(all => new Site(all), tally.Warn) : null;
    }
}
