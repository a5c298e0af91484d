namespace PulseFix.Formats;

/// <summary>
/// Reads one log or several as one, merged by time. The rows go on as they were logged, so a locator still sees and names a host whose
/// clock is off. A file that was joined from one log for each listener is cut up and merged in the same way.
/// </summary>
internal sealed class LogSet : IDisposable
{
    /// <summary>Progress is told once in this many rows.</summary>
    private const int ProgressRows = 4096;

    private readonly List<(string Path, LogReader Reader)> logs = [];
    private readonly LogOptions options;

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
                logs[^1].Reader.NoticeRaised += notice => NoticeRaised?.Invoke(notice);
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

    /// <inheritdoc cref="LogReader.ReadFor"/>
    public Site ReadFor(Site site)
    {
        logs.ForEach(log => log.Reader.ReadFor(site));
        return site;
    }

    /// <summary>The site that the logs' packets describe together. Where they differ on an anchor, the first log counts.</summary>
    public Site? ReadAnchors(Action<string, string> refuse, CancellationToken cancel)
    {
        Site[] told = [.. logs.Select(log => log.Reader.ReadAnchors(cause => refuse(cause, log.Reader.Name), cancel)).OfType<Site>()];
        return logs.Count == 1 || told.Length == 0
            ? told.FirstOrDefault()
            : ReadFor(new(told.SelectMany(site => site.Anchors).DistinctBy(anchor => anchor.Id), radio: told[0].Radio));
    }

    /// <summary>Reads to the end of all logs.</summary>
    public void ReadTo(IMeasurementSink sink, RadioSettings radio, Action<double> progress, CancellationToken cancel)
    {
        if (logs is not [var (path, reader)])
        {
            Merge(logs, options, sink, radio, progress, cancel);
        }
        else if (NeedsSeveralListeners && FindCuts(path, cancel) is { Count: > 1 } cuts)
        {
            Sort(reader, cuts, sink, radio, progress, cancel);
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

    private static LogSketch Sketch(string path, LogOptions options, RadioSettings radio, CancellationToken cancel)
    {
        var sketch = new LogSketch(radio);
        if (CanReadAgain(path))
        {
            using var reader = LogReader.Open(path, options);
            reader.ReadTo(sketch, cancel: cancel);
        }

        return sketch;
    }

    private List<long>? FindCuts(string path, CancellationToken cancel)
    {
        if (!CanReadAgain(path))
        {
            return null;
        }

        var runs = new ListenerRuns();
        using var reader = LogReader.Open(path, options);
        try
        {
            while (runs.Rows < ListenerRuns.HeadRows && reader.ReadNext(runs))
            {
            }

            if (!runs.StartsWithFewListeners)
            {
                return null;
            }

            reader.ReadTo(runs, cancel: cancel);
            return runs.Cuts();
        }
        catch (InputException)
        {
            // The true reading comes to the same place, and gives its warnings and fixes on the way.
            return null;
        }
    }

    private void Sort(
        LogReader reader, List<long> cuts, IMeasurementSink sink, RadioSettings radio, Action<double> progress, CancellationToken cancel)
    {
        using var parts = new LogParts(cuts);
        reader.ReadTo(parts, cancel: cancel);
        parts.Complete();
        string outcome = $"its {parts.Paths.Count} parts are merged by time";
        NoticeRaised?.Invoke(new("grouped_by_listener", $"{reader.Name}: the rows are grouped by listener; {outcome}"));
        using var set = new LogSet(parts.Paths, new(), path => LogReader.Open(path));
        Merge(set.logs, set.options, sink, radio, progress, cancel);
    }

    private void Merge(
        List<(string Path, LogReader Reader)> sources,
        LogOptions settings,
        IMeasurementSink sink,
        RadioSettings radio,
        Action<double> progress,
        CancellationToken cancel)
    {
        var sketches = sources.ConvertAll(log => Sketch(log.Path, settings, radio, cancel));
        double[] offsets = LogAlignment.Offsets(sketches);
        if (sources == logs)
        {
            NoteSharedAgent(sketches, offsets);
        }

        PriorityQueue<LogCursor, (double Seconds, int Log)> due = new();
        foreach (var (index, (_, reader)) in sources.Index())
        {
            var cursor = new LogCursor(reader, radio, offsets[index]);
            reader.Begin(cursor, cancel: cancel);
            Enqueue(cursor, index);
        }

        for (long rows = 0; due.TryDequeue(out var cursor, out var turn); rows++)
        {
            cursor.MoveNextTo(sink);
            Enqueue(cursor, turn.Log);
            if (rows % ProgressRows == 0)
            {
                progress(sources.Average(log => log.Reader.FractionRead));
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
