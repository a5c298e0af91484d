using System.Diagnostics.CodeAnalysis;

namespace PulseFix.Formats;

/// <summary>
/// The one reader of tables, fed a line at a time: delimited text under a header, or JSON Lines. For each line, call
/// <see cref="TrySplit"/>, read the row's values, and use them if <see cref="Accept"/> agrees.
/// </summary>
internal sealed class TableParser(IReadOnlyList<Schema> schemas, ColumnMap map, RowTally tally)
{
    /// <summary>How many rows in succession must have had a longer last field for a short one to count as cut off.</summary>
    private const int RowsOfEvidence = 16;

    private readonly Fields fields = new();
    private readonly int[] lastFieldLengths = new int[RowsOfEvidence];
    private readonly JsonHeaders jsonHeaders = new();
    private byte[] headerText = [];
    private Header? header;
    private byte delimiter;
    private Row? row;
    private bool hasWarned;

    public HeaderSearch Search { get; } = new(schemas, map);

    /// <summary>The header of the latest row.</summary>
    public Header? Header => row?.Header ?? header;

    /// <summary>Whether the latest row was a JSON object.</summary>
    public bool IsJson { get; private set; }

    /// <summary>Whether a table can begin with this line.</summary>
    public bool Recognizes(in Line line) => IsObject(line) ? SplitObject(line) is { IsComplete: true } : Search.Try(line) is not null;

    /// <summary>Gives the line's row. False for a header, a blank, a comment, or a line that has been counted as bad.</summary>
    public bool TrySplit(in Line line, [NotNullWhen(true)] out Row? result)
    {
        IsJson = IsObject(line);
        var current = IsJson ? SplitJson(line) : SplitDelimited(line);
        if (current is null)
        {
            result = null;
            return false;
        }

        result = row ??= new Row(fields, current) { DoubtsCommas = IsJson || delimiter == ',' };
        result.Start(current, line.Number);
        if (!IsJson)
        {
            CheckShape(line, result);
        }

        return true;
    }

    /// <summary>Counts the row, once its values have been read, and tells whether they are good.</summary>
    public bool Accept(in Line line)
    {
        if (row!.Fault is not { } fault)
        {
            lastFieldLengths[tally.Good % RowsOfEvidence] = fields[fields.Count - 1].Length;
            tally.Accept();
            return true;
        }

        // Joined files and restarted devices repeat the header, or bring another.
        if (IsJson || !(IsEmptyIn(row) || (line.IsWhole && !map.IsPositional && TryHeader(line))))
        {
            tally.Reject(line.IsWhole ? fault : $"the last line is cut off or malformed: {fault}", line.Number);
        }

        return false;
    }

    private static bool IsObject(in Line line) => line.Text is [(byte)'{' or <= (byte)' ', ..] && Line.Trim(line.Text) is [(byte)'{', ..];

    /// <summary>A table of several sensors has rows in which all of our columns are empty.</summary>
    private static bool IsEmptyIn(Row row) => row.Header.Schema.Columns.All(column => NumberText.IsAbsent(row.Field(column)));

    private Header? SplitDelimited(in Line line)
    {
        if (header is null && !(map.IsPositional && line.IsBlankOrComment) && TryHeader(line) && !map.IsPositional)
        {
            return null;
        }

        // Every datagram repeats the header, so that case is kept quick.
        if (line.IsBlankOrComment || (!map.IsPositional && line.Text.SequenceEqual(headerText)))
        {
            return null;
        }

        if (header is null)
        {
            tally.Reject(Search.DescribeFailure().Cause, line.Number);
        }
        else if (!fields.Split(line.Text, delimiter))
        {
            tally.Reject("a quote is not closed on its line", line.Number);
            return null;
        }

        return header;
    }

    private Header? SplitJson(in Line line)
    {
        var found = SplitObject(line);
        if (found is { IsComplete: true, Ambiguity: null })
        {
            WarnOfNearMiss(found, line);
            return found;
        }

        string malformed = line.IsWhole ? $"the line is not a JSON object of at most {Limits.Nesting} levels" : "the last line is cut off";
        tally.Reject(found is null ? malformed : found.Ambiguity ?? found.DescribeMissing(), line.Number);
        return null;
    }

    private Header? SplitObject(in Line line) => jsonHeaders.Split(line, fields, Search);

    private bool TryHeader(in Line line)
    {
        // A row of data is mostly digits. Passing over it cheaply keeps a flood of bad rows from slowing a feed.
        if ((!map.IsPositional && line.Text.Count((byte)'_') == 0 && !line.Text.ContainsAnyInRange((byte)'A', (byte)'z'))
            || Search.Try(line) is not var (found, foundDelimiter))
        {
            return false;
        }

        if (found.Ambiguity is { } ambiguity)
        {
            tally.Fail(ambiguity, line.Number);
            header = null;
            return true;
        }

        (header, delimiter, headerText) = (found, foundDelimiter, line.Text.ToArray());
        WarnOfNearMiss(found, line);
        return true;
    }

    private void WarnOfNearMiss(Header found, in Line line)
    {
        if (!hasWarned && found.DescribeNearMiss() is { } doubt)
        {
            tally.Warn(new("column_unused", $"{tally.Name}:{line.Number}: {doubt}"));
        }

        hasWarned = true;
    }

    private void CheckShape(in Line line, Row current)
    {
        int expected = current.Header.FieldCount;
        if (fields.Count > expected && !fields.IsEmptyFrom(expected))
        {
            string hint = delimiter == ',' ? "; if numbers have decimal commas, part the fields with semicolons" : "";
            current.Reject($"the row has {fields.Count} fields, but the header has {expected}{hint}");
        }
        else if (!line.IsWhole && fields.Count < expected)
        {
            current.Reject($"the row has {fields.Count} of {expected} fields");
        }
        else if (!line.IsWhole && IsLastFieldCut())
        {
            current.Reject($"it ends in {TextEncoding.Quote(fields[fields.Count - 1])}, which is shorter than in the rows above");
        }
    }

    /// <summary>A number that lost its last digits is still a number. Only its length gives it away.</summary>
    private bool IsLastFieldCut() =>
        fields[fields.Count - 1] is var last && last.Length < lastFieldLengths.Min() && (last.IsEmpty || NumberText.TryReadReal(last, out _, out _));
}
