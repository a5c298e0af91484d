namespace PulseFix.Formats;

/// <summary>Writes each listener's rows to a temporary file, so that a log of any length is sorted in bounded memory.</summary>
internal sealed class LogParts : IMeasurementSink, IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("pulsefix-");
    private readonly Dictionary<string, (StreamWriter Text, LogWriter Rows)> parts = new(StringComparer.Ordinal);

    public List<string> Paths { get; } = [];

    public void Push(in Reception reception) => PartOf(reception.RxId).Push(reception);

    public void Push(in RangeDifference difference) => PartOf("").Push(difference);

    public void Push(in TwoWayRange range) => PartOf(range.Anchor).Push(range);

    /// <summary>Closes the files, so that they can be read.</summary>
    public void Complete()
    {
        foreach (var (listener, part) in parts)
        {
            parts.Remove(listener);
            part.Text.Dispose();
        }
    }

    public void Dispose()
    {
        try
        {
            Complete();
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private LogWriter PartOf(string listener)
    {
        if (!parts.TryGetValue(listener, out var part))
        {
            Paths.Add(Path.Combine(folder.FullName, $"{Paths.Count}.csv"));
            var text = new StreamWriter(Paths[^1]);
            parts[listener] = part = (text, new(text));
        }

        return part.Rows;
    }
}
