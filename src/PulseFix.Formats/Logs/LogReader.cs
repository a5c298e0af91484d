namespace PulseFix.Formats;

/// <summary>
/// Reads a radio log in constant memory: receptions, range differences or ranges as CSV or JSON Lines, any output of a Bitcraze
/// sniffer, or a ranging kit's own output. The format is detected, and gzip is unpacked. Each row is delivered as soon as it has arrived,
/// so the stream may be slow and endless.
/// </summary>
public sealed class LogReader : IDisposable
{
    private readonly TextInput input;
    private readonly LogOptions options;
    private readonly string? path;
    private readonly RowTally tally;
    private readonly LogDecoder decoder;
    private readonly LinkTrackStream linkTrack;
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
        linkTrack = new LinkTrackStream(decoder.Kit, tally);
        input = open();
        decoder.Kit.Arrival = input.CanSeek ? null : () => input.ArrivalSeconds;
        tally.Watch(input);
    }

    /// <summary>Raised for skipped rows and other doubts, a bounded number of times.</summary>
    public event Action<Notice>? NoticeRaised;

    /// <summary>How many rows or packets have been read and were good.</summary>
    public long RowCount => tally.Good;

    /// <summary>How many rows or packets have been skipped.</summary>
    public long BadRowCount => tally.Bad;

    internal string Name => input.Name;

    internal double FractionRead => input.FractionRead;

    /// <summary>The format in words, once the log has been read.</summary>
    internal string Description => format switch
    {
        LogFormat.Table =>
            $"{LogColumns.RowsOf(decoder.Table.Header?.Schema)}, {(decoder.Table.Header is { IsJson: true } ? "JSON Lines" : "CSV")}",
        LogFormat.KitConsole => $"{decoder.Kit.Console?.Name} ranges, text",
        LogFormat.LinkTrack => "LinkTrack ranges, binary",
        LogFormat.SnifferYaml => $"Bitcraze {decoder.Packets.Protocols}, YAML",
        _ => $"Bitcraze {decoder.Packets.Protocols}, {decoder.SnifferForm}",
    };

    /// <summary>The positions that the packets read so far have carried.</summary>
    internal IEnumerable<Anchor> PacketAnchors => decoder.Packets.Senders.Anchors.Concat(decoder.Kit.Anchors.Told);

    /// <inheritdoc cref="KitAnchors.OnGrowth"/>
    internal Action<Site>? OnSiteGrowth
    {
        get => decoder.Kit.Anchors.OnGrowth;
        set => decoder.Kit.Anchors.OnGrowth = value;
    }

    internal long BytesRead => input.BytesRead;

    /// <summary>
    /// Tells whether the stream goes on after the end that it has just given, as a port does that is opened again. The format is then
    /// detected afresh. A table keeps its header, which a device that kept running does not send again.
    /// </summary>
    internal Func<bool>? GoesOn { get; set; }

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
    /// hundred packets, or a DWM1001's first lines. Either way <see cref="ReadTo"/> still delivers every measurement for that site. A
    /// sender whose position keeps changing is an agent. A locator makes no use of an anchor's rows while the anchor tells a position other
    /// than the site's.
    /// </summary>
    /// <param name="cancel">Ends the search, even while the stream is silent.</param>
    /// <exception cref="InputException">The log cannot be read, or its anchors all tell the same position.</exception>
    public Site? ReadAnchors(CancellationToken cancel = default) =>
        ReadAnchors(cause => throw new InputException(cause, input.Name), cancel);

    /// <summary>Reads to the end of the log.</summary>
    /// <param name="sink">Takes the measurements, in the log's order. The same id is always the same string.</param>
    /// <param name="progress">Told before each read from the stream how much of a file has been read, from 0 to 1.</param>
    /// <param name="cancel">Ends reading, even while the stream is silent.</param>
    /// <exception cref="InputException">The log is empty, of no known format, past a limit, or has more than a few bad rows.</exception>
    public void ReadTo(IMeasurementSink sink, Action<double>? progress = null, CancellationToken cancel = default)
    {
        ArgumentNullException.ThrowIfNull(sink);
        Begin(sink, progress, cancel);
        while (ReadNext(sink))
        {
        }
    }

    /// <summary>Closes the file, if the reader opened one.</summary>
    public void Dispose() => input.Dispose();

    /// <summary>Takes a file that is open at its start, and stays the caller's to close.</summary>
    internal static LogReader FromFile(Stream file, string path, LogOptions options) => new(() => new(file, path), path, path, options);

    /// <summary>Says that the rows are for a site that the user gave, so that senders outside it can be told from its anchors.</summary>
    internal Site ReadFor(Site site)
    {
        decoder.Packets.Senders.Use(site, LocoSenders.Origin.Given);
        decoder.Kit.Ids.Use(site);
        return site;
    }

    /// <summary>
    /// The site that the packets describe. <paramref name="refuse"/> is told why, if they carry positions that make none.
    /// </summary>
    internal Site? ReadAnchors(Action<string> refuse, CancellationToken cancel)
    {
        input.Cancel = cancel;
        if (Detect() is not { } known || known is LogFormat.Table or LogFormat.LinkTrack
            || (known == LogFormat.KitConsole && decoder.Kit.Console is not Dwm1001Console))
        {
            return null;
        }

        var search = new SiteSearch(decoder, tally, refuse);
        return input.CanSeek && path is not null
            ? search.InFile(known, DecodeWhole(path, cancel))
            : search.InStream(known, readAhead, () => ReadNext(readAhead));
    }

    /// <summary>Delivers what has been read ahead. The rest then comes from <see cref="ReadNext"/>.</summary>
    internal void Begin(IMeasurementSink sink, Action<double>? progress = null, CancellationToken cancel = default)
    {
        input.Cancel = cancel;
        input.BeforeRead = () => progress?.Invoke(input.FractionRead);
        readAhead.MoveTo(sink);
    }

    /// <summary>Reads just enough to tell the format.</summary>
    internal LogFormat? Detect()
    {
        do
        {
            format ??= new LogDetector(input, decoder, tally, options.Lenient).Detect();
        }
        while (format is null && Resume());

        return format;
    }

    private bool Resume()
    {
        if (GoesOn?.Invoke() is not true)
        {
            return false;
        }

        input.Resume();
        format = null;
        hasBegun = false;
        return true;
    }

    /// <summary>Reads the file a second time, for what its decoder has learned by the end.</summary>
    private LogDecoder DecodeWhole(string file, CancellationToken cancel)
    {
        using var search = Open(file, options);
        search.input.Cancel = cancel;
        while (search.ReadNext(search.readAhead))
        {
            search.readAhead.Clear();
        }

        return search.decoder;
    }

    internal bool ReadNext(IMeasurementSink sink)
    {
        if (isComplete || Detect() is not { } known)
        {
            return false;
        }

        bool hasRead = known switch
        {
            LogFormat.SnifferBinary => decoder.Frames.ReadNext(input, sink),
            LogFormat.LinkTrack => linkTrack.ReadNext(input, sink),
            _ => ReadLine(known, sink),
        };
        if (hasRead || Resume())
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

        if (known == LogFormat.SnifferLines && SnifferFrames.MayBeginIn(line))
        {
            input.Unread(line);
            format = LogFormat.SnifferBinary;
            return true;
        }

        hasBegun = hasBegun || known is LogFormat.SnifferYaml or LogFormat.KitConsole || decoder.Recognize(line) is not null;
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
}
