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
    private readonly HeaderSearch search = new(schemas, map);
    private readonly SimilarIds similarIds = new(tally);
    private readonly int[] lastFieldLengths = new int[RowsOfEvidence];
    private Header? header;
    private Row? row;
    private int firstFieldLength;
    private bool hasSeenHeader;

    /// <summary>The header of the latest row.</summary>
    public Header? Header => row?.Header;

    /// <summary>Whether a table can begin with this line.</summary>
    public bool Recognizes(in Line line) =>
        (IsObject(line) ? search.OfObject(line, fields) : search.OfLine(line) ?? search.OfRow(line)) is { IsComplete: true };

    /// <summary>Reads all rows under headings that the caller has made of the file's own.</summary>
    public void Assume(Heading[] headings, byte delimiter, long lineNumber)
    {
        var found = search.Match(headings, delimiter, lineNumber);
        Adopt(found.IsComplete ? found : throw new InputException(found.DescribeMissing(), tally.Name, lineNumber), lineNumber);
    }

    /// <summary>Whether the line has the fields of the header that was seen last.</summary>
    public bool FitsHeader(in Line line) =>
        header is not null && fields.Split(line.Text, header.Delimiter) && fields.Count == header.FieldCount;

    /// <summary>Whether the line ends inside a quoted field.</summary>
    public bool LeavesQuoteOpen(in Line line) => header is not null && !line.IsBlankOrComment && !fields.Split(line.Text, header.Delimiter);

    /// <inheritdoc cref="HeaderSearch.DescribeFailure"/>
    public (string Cause, long? Line) DescribeFailure(bool hasGivenUp) => search.DescribeFailure(hasGivenUp);

    /// <summary>Gives the line's row. False for a header, a blank, a comment, or a line that has been counted as bad.</summary>
    public bool TrySplit(in Line line, [NotNullWhen(true)] out Row? result)
    {
        if ((IsObject(line) ? SplitJson(line) : SplitDelimited(line)) is not { } current)
        {
            result = null;
            return false;
        }

        result = row ??= new Row(fields, current, similarIds.Add);
        result.Start(current, line.Number);
        if (!current.IsJson && (fields.Count > current.FieldCount || !line.IsWhole || line.FollowsDamage))
        {
            CheckShape(line, result);
        }

        return true;
    }

    /// <summary>Counts the row, once its values have been read, and tells whether they are good.</summary>
    public bool Accept(in Line line)
    {
        similarIds.EndRow(line.Number, isGood: row!.Fault is null);
        if (row.Fault is not { } fault)
        {
            lastFieldLengths[tally.Good % RowsOfEvidence] = fields[fields.Count - 1].Length;
            firstFieldLength = fields[0].Length;
            tally.Accept();
            return true;
        }

        if (IsHeading(row.Header, line) || IsEmpty(row, line))
        {
            return false;
        }

        if (line.IsBinary || (!row.Header.IsJson && fields.Count != row.Header.FieldCount))
        {
            tally.RejectStray(line, fault);
        }
        else
        {
            tally.Reject(line, fault);
        }

        return false;
    }

    private static bool IsObject(in Line line) => line.Text is [(byte)'{' or <= (byte)' ', ..] && Line.Trim(line.Text) is [(byte)'{', ..];

    /// <summary>
    /// A spreadsheet writes an empty row as bare delimiters, and a table of several sensors has rows with none of our values.
    /// </summary>
    private bool IsEmpty(Row current, in Line line) =>
        (fields.IsEmptyFrom(0) || (line.IsWhole && fields.Count == current.Header.FieldCount))
        && current.Header.Schema.Columns.All(column => NumberText.IsAbsent(current.Field(column)));

    /// <summary>Units may follow a header, and joined files or a restarted device may bring another header.</summary>
    private bool IsHeading(Header current, in Line line) => !current.IsJson && !map.IsPositional && line.IsWhole
        && (Adopt(search.OfLine(line), line.Number) || (tally.Good == 0 && current.TryUnits(fields.ToStrings())));

    private Header? SplitDelimited(in Line line)
    {
        if (Adopt(search.Recall(line) ?? (header is null ? search.OfLine(line) : null), line.Number) || line.IsBlankOrComment)
        {
            return null;
        }

        if (header is null)
        {
            Adopt(search.OfRow(line), line.Number);
        }

        if (header is null || !fields.Split(line.Text, header.Delimiter))
        {
            tally.RejectStray(line, header is null ? search.DescribeFailure(hasGivenUp: false).Cause : "a quote is not closed on its line");
            return null;
        }

        return header;
    }

    private Header? SplitJson(in Line line)
    {
        var found = search.OfObject(line, fields);
        if (found is { IsComplete: true, Ambiguity: null })
        {
            WarnOfNearMiss(found, line.Number);
            return found;
        }

        if (found is null)
        {
            tally.RejectStray(line, HeaderSearch.MalformedJson);
        }
        else
        {
            tally.Reject(line, found.Ambiguity ?? found.DescribeMissing());
        }

        return null;
    }

    private bool Adopt(Header? found, long lineNumber)
    {
        if (found is null)
        {
            return false;
        }

        header = found.Ambiguity is null ? found : null;
        if (found.Ambiguity is { } ambiguity)
        {
            tally.Fail(ambiguity, lineNumber);
        }

        WarnOfNearMiss(found, lineNumber);
        return true;
    }

    private void WarnOfNearMiss(Header found, long lineNumber)
    {
        if (!hasSeenHeader && found.DescribeNearMiss() is { } doubt)
        {
            tally.Warn(new("column_unused", $"{tally.Name}:{lineNumber}: {doubt}"));
        }

        hasSeenHeader = true;
    }

    private void CheckShape(in Line line, Row current)
    {
        int expected = current.Header.FieldCount;
        var last = fields[fields.Count - 1];
        if (!fields.IsEmptyFrom(expected))
        {
            string hint = current.Header.Delimiter == ',' ? "; if numbers have decimal commas, part the fields with semicolons" : "";
            current.Reject($"the row has {fields.Count} fields, but the header has {expected}{hint}");
        }
        else if (!line.IsWhole && fields.Count < expected)
        {
            current.Reject($"the row has {fields.Count} of {expected} fields");
        }
        else if (!line.IsWhole && last.Length < lastFieldLengths.Min() && (last.IsEmpty || NumberText.TryReadReal(last, out _, out _)))
        {
            // A number that lost its last digits is still a number. Only its length gives it away.
            current.Reject($"it ends in {TextEncoding.Quote(last)}, which is shorter than in the rows above");
        }
        else if (line.FollowsDamage && fields[0].Length < firstFieldLength)
        {
            current.Reject($"it begins with {TextEncoding.Quote(fields[0])}, which the damage before it may have cut short");
        }
    }
}
