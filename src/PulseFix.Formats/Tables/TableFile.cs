namespace PulseFix.Formats;

/// <summary>Reads a file that holds one table, below any title lines.</summary>
internal static class TableFile
{
    private const int MaxCellLines = 50;

    /// <summary>Skips a few bad rows if someone is there to be told of them, and otherwise refuses them.</summary>
    public static IEnumerable<T> Read<T>(TextInput input, Schema schema, Func<Row, T> parse, Action<Notice>? onNotice) =>
        Read(input, schema, parse, onNotice is null ? BadRowPolicy.Refuse : BadRowPolicy.SkipFew, onNotice);

    public static IEnumerable<T> Read<T>(TextInput input, Schema schema, Func<Row, T> parse, BadRowPolicy policy, Action<Notice>? onNotice)
    {
        var tally = new RowTally(input.Name, policy, onNotice);
        var table = new TableParser([schema], ColumnMap.None, tally);
        bool hasBegun = false;
        bool hasText = false;
        while (input.TryReadLine(out var line) && (hasBegun || line.Number <= Limits.TitleLines))
        {
            hasText = hasText || !line.IsBlank;
            hasBegun = hasBegun || table.Recognizes(line);
            line = policy == BadRowPolicy.Refuse && table.LeavesQuoteOpen(line) ? JoinQuoted(line, input, table) : line;
            if (hasBegun && table.TrySplit(line, out var row) && parse(row) is var value && table.Accept(line))
            {
                yield return value;
            }
        }

        if (!hasBegun)
        {
            var (cause, lineNumber) = hasText ? table.DescribeFailure() : ("the file is empty", null);
            throw new InputException(cause, input.Name, lineNumber);
        }

        if (input.CutOffNotice is not null)
        {
            tally.Reject("the gzip data is cut off", line: null);
        }

        tally.Complete();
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
