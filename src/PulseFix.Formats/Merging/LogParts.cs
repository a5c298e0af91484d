namespace PulseFix.Formats;

/// <summary>Writes the parts of a joined log to temporary files, so that a log of any length is sorted in bounded memory.</summary>
/// <param name="cuts">The number of the first row of each part.</param>
internal sealed class LogParts(List<long> cuts) : IMeasurementSink, IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("pulsefix-");
    private (StreamWriter Text, LogWriter Rows)? part;
    private long rows;

    public List<string> Paths { get; } = [];

    public void Push(in Reception reception) => Next().Push(reception);

    public void Push(in RangeDifference difference) => Next().Push(difference);

    public void Push(in TwoWayRange range) => Next().Push(range);

    /// <summary>Closes the part that is being written.</summary>
    public void Complete()
    {
        var text = part?.Text;
        part = null;
        text?.Dispose();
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

    private LogWriter Next()
    {
        if (Paths.Count < cuts.Count && rows++ == cuts[Paths.Count])
        {
            Complete();
            Paths.Add(Path.Combine(folder.FullName, $"{Paths.Count}.csv"));
            var text = new StreamWriter(Paths[^1]);
            part = (text, new(text));
        }

        return part!.Value.Rows;
    }
}
