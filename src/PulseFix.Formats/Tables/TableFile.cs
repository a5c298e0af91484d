namespace PulseFix.Formats;

/// <summary>Reads a file that holds one table, below any title lines.</summary>
internal static class TableFile
{
    public const string OnlyFiller = "the file holds only blank bytes (NUL or 0xFF), as a power cut leaves them";

    private const int MaxCellLines = 50;

    /// <summary>Skips a few bad rows if someone is there to be told of them, and otherwise refuses them.</summary>
    public static IEnumerable<T> Read<T>(TextInput input, Schema schema, Func<Row, T> parse, Action<Notice>? onNotice) =>
        Read(input, new TableOptions(schema), parse, onNotice);

    /// <inheritdoc cref="Read{T}(TextInput, Schema, Func{Row, T}, Action{Notice})"/>
    public static IEnumerable<T> Read<T>(TextInput input, TableOptions options, Func<Row, T> parse, Action<Notice>? onNotice)
    {
        var policy = onNotice is null || options.NeedsEveryRow ? BadRowPolicy.Refuse : BadRowPolicy.SkipFew;
        var tally = new RowTally(input.Name, policy, onNotice);
        var table = new TableParser([options.Schema], options.Columns, tally);
        tally.Watch(input);
        if (options.Header is var (headings, delimiter, lineNumber))
        {
            table.Assume(headings, delimiter, lineNumber);
        }
        else
        {
            SkipTitles(input, table, tally);
        }

        while (input.TryReadLine(out var line))
        {
            line = policy == BadRowPolicy.Refuse && table.LeavesQuoteOpen(line) ? JoinQuoted(line, input, table) : line;
            if (table.TrySplit(line, out var row) && parse(row) is var value && table.Accept(line))
            {
                yield return value;
            }
        }

        if (input.CutOffNotice is not null)
        {
            tally.Reject("the gzip data is cut off or damaged", line: null);
        }

        tally.Complete();
    }

    /// <summary>Leaves the input at the table's first line.</summary>
    private static void SkipTitles(TextInput input, TableParser table, RowTally tally)
    {
        bool isBinary = TextEncoding.IsBinary(input.Peek()), hasText = false;
        (long First, long Count) unread = default;
        Line line;
        while (input.TryReadLine(out line) && line.Number <= Limits.TitleLines)
        {
            if (table.Recognizes(line))
            {
                input.Unread(line);
                string cause = $"lines above the header look like data, and are not read: {unread.Count}";
                tally.Warn(unread.Count == 0 ? null : new("title_row", $"{input.Name}:{unread.First}: {cause}"));
                return;
            }

            hasText |= !line.IsBlank;
            unread = line.LooksLikeData ? (unread.Count == 0 ? line.Number : unread.First, unread.Count + 1) : unread;
        }

        var (why, at) = !hasText ? (tally.FillerBytes > 0 ? OnlyFiller : "the file is empty", null)
            : isBinary ? ("this is binary data, not a table; export it as CSV", null)
            : table.DescribeFailure(hasGivenUp: !line.Text.IsEmpty || line.IsWhole);
        throw new InputException(why, input.Name, at);
    }

    /// <summary>
    /// Joins the lines of a cell with line breaks in it. A stray quote would swallow good rows, so this is only for tables in which that
    /// ends in an error rather than a loss.
    /// </summary>
    private static Line JoinQuoted(scoped in Line first, TextInput input, TableParser table)
    {
        byte[] text = first.Text.ToArray();
        for (int lines = 1; lines < MaxCellLines && table.LeavesQuoteOpen(new Line(text, 0)) && input.TryReadLine(out var next); lines++)
        {
            text = [.. text, (byte)'\n', .. next.Text];
        }

        return new Line(text, first.Number);
    }
}
