namespace PulseFix.Formats;

/// <summary>Counts good and bad rows, reports the bad ones by line, and decides when they are too many.</summary>
internal sealed class RowTally(string name, BadRowPolicy policy, Action<Notice>? onNotice)
{
    /// <summary>This many bad rows are each reported with their cause, and are never too many.</summary>
    private const int Few = 5;

    private const int ListedLines = 20;

    /// <summary>A poor serial link spoils a few rows in a hundred. More than one in five is a fault of the whole file.</summary>
    private const int RowsPerBadRow = 5;

    /// <summary>With this many bad rows, and more bad than good, there is no point in reading on.</summary>
    private const int Hopeless = 1000;

    private readonly List<long> badLines = [];
    private readonly List<Notice> heldBack = [];
    private (string Cause, long? Line) firstFault;

    public string Name => name;

    public long Good { get; private set; }

    public long Bad { get; private set; }

    private bool MayBeRefused => policy == BadRowPolicy.SkipFew && Bad * RowsPerBadRow > Good + Bad;

    public void Accept()
    {
        Good++;
        if (heldBack.Count > 0 && !MayBeRefused)
        {
            Release();
        }
    }

    public void Warn(Notice? notice)
    {
        if (notice is not null)
        {
            onNotice?.Invoke(notice);
        }
    }

    /// <summary>Raises an error, or on a live feed counts it as one more bad row.</summary>
    public void Fail(string cause, long? line)
    {
        if (policy != BadRowPolicy.SkipAll)
        {
            throw new InputException(cause, name, line);
        }

        Reject(cause, line);
    }

    /// <summary>Rejects a line, and blames the end of the file if the line has no end of its own.</summary>
    public void Reject(in Line line, string cause) =>
        Reject(line.IsWhole ? cause : $"the last line is cut off or malformed: {cause}", line.Number);

    public void Reject(string cause, long? line)
    {
        if (policy == BadRowPolicy.Refuse)
        {
            throw new InputException(cause, name, line);
        }

        firstFault = Bad++ == 0 ? (cause, line) : firstFault;
        if (line is { } number && badLines.Count < ListedLines)
        {
            badLines.Add(number);
        }

        if (Bad <= Few)
        {
            heldBack.Add(new("bad_row", $"{name}{(line is null ? "" : $":{line}")}: skipped: {cause}"));
        }

        if (!MayBeRefused)
        {
            Release();
        }

        if (policy == BadRowPolicy.SkipFew && Bad >= Hopeless && Bad > Good)
        {
            throw TooMany();
        }
    }

    /// <summary>Sums up at the end of the input.</summary>
    public void Complete()
    {
        if (policy != BadRowPolicy.SkipAll && (Good == 0 || (Bad > Few && MayBeRefused)))
        {
            throw Bad > 0 ? TooMany() : new InputException("the file has no rows of data", name);
        }

        Release();
        if (Bad > 0)
        {
            string lines = $"{(Bad == 1 ? "line" : "lines")} {string.Join(", ", badLines)}{(Bad > badLines.Count ? " and more" : "")}";
            Warn(new("bad_rows", $"{name}: skipped {Bad} of {Good + Bad} rows{(badLines.Count > 0 ? $" ({lines})" : "")}"));
        }
    }

    /// <summary>Warnings wait while the file may yet be refused, so that a hopeless one gets one message.</summary>
    private void Release()
    {
        heldBack.ForEach(Warn);
        heldBack.Clear();
    }

    private InputException TooMany() => new($"{firstFault.Cause} ({Bad} of {Good + Bad} rows read are bad)", name, firstFault.Line);
}
