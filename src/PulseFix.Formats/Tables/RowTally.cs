namespace PulseFix.Formats;

/// <summary>
/// Counts good and bad rows, reports the bad ones by line, and decides when they are too many. Many faults among the rows mean that the
/// file is misread, and its good rows may be too. A damaged stretch says nothing of the rows around it, so it is one fault however long.
/// </summary>
internal sealed class RowTally(string name, BadRowPolicy policy, Action<Notice>? onNotice)
{
    /// <summary>This many faults are each reported with their cause, and are never too many.</summary>
    private const int Few = 5;

    private const int ListedPlaces = 20;

    /// <summary>A poor serial link spoils a few rows in a hundred. More than one in five is a fault of the whole file.</summary>
    private const int RowsPerFault = 5;

    /// <summary>With this many faults, and more of them than good rows, there is no point in reading on.</summary>
    private const int HopelessFaults = 1000;

    /// <summary>Nor is there if a stretch of this many lines comes before any good row.</summary>
    private const int HopelessLines = 100_000;

    private readonly List<(long First, long Last)> badLines = [];
    private readonly List<Notice> heldBack = [];
    private (string Cause, long? Line) firstFault;
    private long faults;
    private long fillerRuns;
    private bool isInStretch;

    public string Name => name;

    public long Good { get; private set; }

    public long Bad { get; private set; }

    /// <summary>How many bytes of <see cref="Filler"/> have been passed over.</summary>
    public long FillerBytes { get; private set; }

    private bool MayBeRefused => policy == BadRowPolicy.SkipFew && (Good == 0 || faults * RowsPerFault > Good + faults);

    /// <summary>Has the input's damage reported here.</summary>
    public void Watch(TextInput input)
    {
        input.OnLongLine = line => RejectStray(TextInput.LongLine, line);
        input.OnFiller = NoteFiller;
    }

    public void Accept()
    {
        Good++;
        isInStretch = false;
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

    /// <summary>Rejects a row, and blames a cut if the line has no end of its own.</summary>
    public void Reject(in Line line, string cause)
    {
        // In a long stretch of noise, some lines have the form of a row by chance.
        if (isInStretch)
        {
            RejectStray(line, cause);
        }
        else
        {
            Reject(CauseIn(line, cause), line.Number);
        }
    }

    public void Reject(string cause, long? line)
    {
        if (policy == BadRowPolicy.Refuse)
        {
            throw new InputException(cause, name, line);
        }

        Bad++;
        isInStretch = false;
        firstFault = faults++ == 0 ? (cause, line) : firstFault;
        if (line is { } number && badLines.Count <= ListedPlaces)
        {
            badLines.Add((number, number));
        }

        if (faults <= Few)
        {
            WarnUnlessRefused(new("bad_row", $"{name}{(line is null ? "" : $":{line}")}: skipped: {cause}"));
        }

        GiveUpIf(faults >= HopelessFaults && faults > Good);
    }

    /// <summary>Rejects a line that has not even the form of a row. It begins a damaged stretch, which the next good row ends.</summary>
    public void RejectStray(in Line line, string cause) =>
        RejectStray(line.IsBinary ? "the line is binary data, not text" : CauseIn(line, cause), line.Number);

    /// <summary>Sums up at the end of the input.</summary>
    public void Complete()
    {
        if (policy != BadRowPolicy.SkipAll && (Good == 0 || (faults > Few && MayBeRefused)))
        {
            throw Bad > 0 ? TooMany() : new InputException("the file has no rows of data", name);
        }

        Release();
        if (fillerRuns > Few)
        {
            Warn(new("damaged_stretch", $"{name}: skipped {FillerBytes} blank bytes in all, in {fillerRuns} stretches"));
        }

        if (Bad > 0)
        {
            Warn(new("bad_rows", $"{name}: skipped {Bad} of {Good + Bad} rows{DescribeLines()}"));
        }
    }

    private static string CauseIn(in Line line, string cause) => line.IsWhole ? cause : $"the line is cut off or malformed: {cause}";

    private void RejectStray(string cause, long line)
    {
        // The lines of a live feed's messages each count from 1.
        if (!isInStretch || line < badLines[^1].Last)
        {
            Reject(cause, line);
            isInStretch = true;
            return;
        }

        Bad++;
        badLines[^1] = badLines[^1] with { Last = line };
        GiveUpIf(Good == 0 && Bad >= HopelessLines);
    }

    private void NoteFiller(long line, long bytes)
    {
        FillerBytes += bytes;
        if (++fillerRuns <= Few)
        {
            const string Cause = "blank bytes (NUL or 0xFF), as a power cut leaves them; any rows that stood there are lost";
            WarnUnlessRefused(new("damaged_stretch", $"{name}:{line}: skipped {bytes} {Cause}"));
        }
    }

    private string DescribeLines()
    {
        var places = badLines.Take(ListedPlaces)
            .Select(lines => lines.First == lines.Last ? $"{lines.First}" : $"{lines.First} to {lines.Last}");
        string more = faults > Math.Min(badLines.Count, ListedPlaces) ? " and more" : "";
        return badLines is [] ? "" : $" ({(Bad == 1 ? "line" : "lines")} {string.Join(", ", places)}{more})";
    }

    /// <summary>Warnings wait while the file may yet be refused, so that a hopeless one gets one message.</summary>
    private void WarnUnlessRefused(Notice notice)
    {
        heldBack.Add(notice);
        if (!MayBeRefused)
        {
            Release();
        }
    }

    private void Release()
    {
        heldBack.ForEach(Warn);
        heldBack.Clear();
    }

    private void GiveUpIf(bool isHopeless)
    {
        if (isHopeless && policy == BadRowPolicy.SkipFew)
        {
            throw TooMany();
        }
    }

    private InputException TooMany() => new($"{firstFault.Cause} ({Bad} of {Good + Bad} rows read are bad)", name, firstFault.Line);
}
