namespace PulseFix.Formats;

/// <summary>Tries lines as a table's header under each delimiter, and remembers the nearest miss for the error message.</summary>
internal sealed class HeaderSearch(IReadOnlyList<Schema> schemas, ColumnMap map)
{
    private readonly Fields fields = new();
    private (Header Header, long Line)? nearest;

    /// <summary>What may part fields. A space stands for any run of blanks.</summary>
    public static ReadOnlySpan<byte> Delimiters => ",;\t| "u8;

    /// <summary>Whether the line is a header, or the first row of a table whose columns the user has numbered.</summary>
    public (Header Header, byte Delimiter)? Try(in Line line)
    {
        // NumPy writes its header as a comment.
        var text = Line.Trim(line.Text) is [(byte)'#' or (byte)'%', .. var rest] ? rest : line.Text;
        (Header Header, byte Delimiter)? best = null;
        foreach (byte delimiter in Delimiters)
        {
            if (text.Contains(delimiter) && fields.Split(text, delimiter)
                && Match(fields, line.Number) is { IsComplete: true } header && header.MatchCount > (best?.Header.MatchCount ?? 0))
            {
                best = (header, delimiter);
            }
        }

        return best;
    }

    public Header Match(Fields headings, long lineNumber)
    {
        var header = Header.Match(headings.ToStrings(), schemas, map);
        if (header.MatchCount > (nearest?.Header.MatchCount ?? 0))
        {
            nearest = (header, lineNumber);
        }

        return header;
    }

    /// <summary>Why none of the lines so far was a header, and the line at fault if one came close.</summary>
    public (string Cause, long? Line) DescribeFailure()
    {
        var needs = schemas.Select(schema => $"{schema.Description} needs the columns {string.Join(", ", schema.Required)}");
        return nearest is { Header.IsComplete: false } miss
            ? (miss.Header.DescribeMissing(), miss.Line)
            : ($"found no header line: {string.Join("; ", needs)}", null);
    }
}
