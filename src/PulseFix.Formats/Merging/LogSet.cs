namespace PulseFix.Formats;

/// <summary>
/// Reads one log or several as one, merged by time. The rows go on as they were logged, so a locator still sees and names a host whose
/// clock is off. One file whose <see cref="LogLayout"/> keeps a packet's rows apart is cut up by listener, and merged likewise.
/// </summary>
internal sealed class LogSet : IDisposable
{
    /// <summary>Progress is told once in this many rows.</summary>
    private const int ProgressRows = 4096;

    private readonly List<(string Path, LogReader Reader)> logs = [];
    private readonly LogOptions options;
    private Site? site;
    private TableBlocks? blocks;

    /// <param name="paths">The logs.</param>
    /// <param name="options">How to read them.</param>
    /// <param name="open">Opens one of them.</param>
    /// <exception cref="InputException">One cannot be opened, or is given twice.</exception>
    public LogSet(IReadOnlyList<string> paths, LogOptions options, Func<string, LogReader> open)
    {
        this.options = options;
        HashSet<string> seen = [];
        try
        {
            foreach (string path in paths)
            {
                logs.Add((path, open(path)));
                logs[^1].Reader.NoticeRaised += Note;
                if (!seen.Add(Path.GetFullPath(path)))
                {
                    throw new InputException("this log is given twice", path);
                }
            }
        }
        catch (InputException)
        {
            Dispose();
            throw;
        }
    }

    /// <inheritdoc cref="LogReader.NoticeRaised"/>
    public event Action<Notice>? NoticeRaised;

    /// <summary>What messages call them all.</summary>
    public string Name => logs.Count switch
    {
        1 => logs[0].Reader.Name,
        2 => $"{logs[0].Reader.Name} and 1 other log",
        _ => $"{logs[0].Reader.Name} and {logs.Count - 1} other logs",
    };

    public IEnumerable<LogReader> Readers => logs.Select(log => log.Reader);

    /// <summary>Whether a fix takes the rows of several listeners, so that a file which starts with one is worth a second look.</summary>
    public bool NeedsSeveralListeners { get; init; } = true;

    private RadioSettings Radio => site?.Radio ?? new();

    /// <inheritdoc cref="LogReader.ReadFor"/>
    public Site ReadFor(Site given)
    {
        logs.ForEach(log => log.Reader.ReadFor(given));
        return site = given;
    }

    /// <summary>The site that the logs' packets describe together. Where they differ on an anchor, the first log counts.</summary>
    public Site? ReadAnchors(Action<string, string> refuse, CancellationToken cancel)
    {
        Site[] told = [.. logs.Select(log => log.Reader.ReadAnchors(cause => refuse(cause, log.Reader.Name), cancel)).OfType<Site>()];
        return site = logs.Count == 1 || told.Length == 0
            ? told.FirstOrDefault()
            : ReadFor(new(told.SelectMany(each => each.Anchors).DistinctBy(anchor => anchor.Id), radio: told[0].Radio));
    }

    /// <summary>Reads to the end of all logs.</summary>
    public void ReadTo(IMeasurementSink sink, Action<double> progress, CancellationToken cancel)
    {
        if (logs is not [var (path, reader)])
        {
            Merge(sink, progress, cancel);
        }
        else if (FindLayoutFault(path, cancel) is { } fault)
        {
            NoticeRaised?.Invoke(fault with { Message = $"{reader.Name}: {fault.Message}; they are put in order" });
            Sort(reader, sink, progress, cancel);
        }
        else if (CanReadAgain(path) && reader.Detect() == LogFormat.Table)
        {
            // A pipe's rows are wanted as they come, and other formats tell the site as they go.
            reader.Begin(sink, cancel: cancel);
            blocks = new(reader);
            blocks.ReadTo(sink, notice => NoticeRaised?.Invoke(notice), progress);
        }
        else
        {
            reader.ReadTo(sink, progress, cancel);
        }
    }

    public void Dispose() => logs.ForEach(log => log.Reader.Dispose());

    /// <summary>A pipe has no length, and can be read only once.</summary>
    private static bool CanReadAgain(string path) =>
        path != "-" && File.Exists(path) && new FileInfo(OutputPath.Resolve(path)) is { Exists: true, Length: > 0 };

    private void Note(Notice notice)
    {
        if (blocks is null)
        {
            NoticeRaised?.Invoke(notice);
        }
        else
        {
            blocks.Keep(notice);
        }
    }

    private LogSketch Sketch(string path, CancellationToken cancel)
    {
        var sketch = new LogSketch(Radio);
        if (CanReadAgain(path))
        {
            using var reader = LogReader.Open(path, options);
            reader.ReadTo(sketch, cancel: cancel);
        }

        return sketch;
    }

    private Notice? FindLayoutFault(string path, CancellationToken cancel)
    {
        if (!NeedsSeveralListeners || !CanReadAgain(path))
        {
            return null;
        }

        var layout = new LogLayout(site);
        using var reader = LogReader.Open(path, options);
        try
        {
            reader.Begin(layout, cancel: cancel);
            while (layout.NeedsMore && reader.ReadNext(layout))
            {
            }

            return layout.Fault();
        }
        catch (InputException)
        {
            // The true reading comes to the same place, and gives its warnings and fixes on the way.
            return null;
        }
    }

    private void Sort(LogReader reader, IMeasurementSink sink, Action<double> progress, CancellationToken cancel)
    {
        using var parts = new LogParts();
        reader.ReadTo(parts, cancel: cancel);
        parts.Complete();
        using var set = new LogSet(parts.Paths, new(), path => LogReader.Open(path)) { site = site };
        set.Merge(sink, progress, cancel);
    }

    private void Merge(IMeasurementSink sink, Action<double> progress, CancellationToken cancel)
    {
        var sketches = logs.ConvertAll(log => Sketch(log.Path, cancel));
        double[] offsets = LogAlignment.Offsets(sketches);
        NoteSharedAgent(sketches, offsets);
        PriorityQueue<LogCursor, (double Seconds, int Log)> due = new();
        foreach (var (index, (_, reader)) in logs.Index())
        {
            var cursor = new LogCursor(reader, Radio, offsets[index]);
            reader.Begin(cursor, cancel: cancel);
            Enqueue(cursor, index);
        }

        for (long rows = 0; due.TryDequeue(out var cursor, out var turn); rows++)
        {
            cursor.MoveNextTo(sink);
            Enqueue(cursor, turn.Log);
            if (rows % ProgressRows == 0)
            {
                progress(logs.Average(log => log.Reader.FractionRead));
            }
        }

        void Enqueue(LogCursor cursor, int index)
        {
            if (cursor.Peek() is { } seconds)
            {
                due.Enqueue(cursor, (seconds, index));
            }
        }
    }

    /// <summary>Logs that name no agent all give it the same id, which is right only if they are of one agent.</summary>
    private void NoteSharedAgent(List<LogSketch> sketches, double[] offsets)
    {
        var unnamed = sketches.Index()
            .Where(log => log.Item.HasUnnamedAgent)
            .Select(log => (logs[log.Index].Path, log.Item.Span, Offset: offsets[log.Index]))
            .Select(log => (log.Path, First: log.Span.First - log.Offset, Last: log.Span.Last - log.Offset))
            .OrderBy(log => log.First)
            .ToList();
        var overlap = unnamed.Zip(unnamed.Skip(1)).FirstOrDefault(pair => pair.Second.First < pair.First.Last - 1);
        if (overlap is ({ Path: { } a }, { Path: { } b }))
        {
            string cause = $"{a} and {b} both have an agent '{IdTable.UnnamedAgent}' at the same time, which is taken to be one";
            NoticeRaised?.Invoke(new("shared_agent", $"{cause}; if they are of two, give each its own id, or locate each log alone"));
        }
    }
}
