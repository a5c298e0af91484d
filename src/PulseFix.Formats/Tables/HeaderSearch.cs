namespace PulseFix.Formats;

/// <summary>
/// Finds the header that a line is, or for a JSON line the header that its keys make. A feed repeats the same few, so each is matched
/// just once. The nearest miss is kept for the error message.
/// </summary>
internal sealed class HeaderSearch(IReadOnlyList<Schema> schemas, ColumnMap map)
{
    private const int Remembered = 32;

    private readonly Fields fields = new();
    private readonly List<(byte[] Text, Header Header)> knownLines = [];
    private readonly List<(Fields Keys, Header Header)> knownKeys = [];
    private Fields keys = new();
    private (Header Header, long Line)? nearest;
    private long? malformedJsonLine;

    public static string MalformedJson { get; } = $"the line is not one whole JSON object, nested at most {Limits.Nesting} levels deep";

    /// <summary>The header that this very line was before, if any.</summary>
    public Header? Recall(in Line line)
    {
        foreach (var (text, header) in knownLines)
        {
            if (line.Text.SequenceEqual(text))
            {
                return header;
            }
        }

        return null;
    }

    /// <summary>
    /// The complete header that the line is under some delimiter. Where the user has numbered the columns, any row is one.
    /// </summary>
    public Header? OfLine(in Line line)
    {
        // NumPy writes its header as a comment.
        var text = Line.Trim(line.Text) is [(byte)'#' or (byte)'%', .. var rest] ? rest : line.Text;
        if (map.IsPositional ? line.IsBlankOrComment : !text.ContainsAnyInRange((byte)'A', (byte)'z'))
        {
            return null;
        }

        // The first delimiter wins a tie. In a header a comma can be nothing else, while in a row it may be a decimal mark.
        Header? best = null;
        foreach (byte delimiter in map.IsPositional ? ";\t|, "u8 : ",;|\t "u8)
        {
            if (text.Contains(delimiter) && fields.Split(text, delimiter) && fields.Count <= Limits.Columns
                && Match(fields, delimiter, line.Number) is { IsComplete: true } header && header.MatchCount > (best?.MatchCount ?? 0))
            {
                best = header;
            }
        }

        return best is null || map.IsPositional ? best : Remember(knownLines, line.Text.ToArray(), best);
    }

    /// <summary>
    /// Splits a JSON line into <paramref name="values"/>, and gives their header, complete or not. Null if it is no object.
    /// </summary>
    public Header? OfObject(in Line line, Fields values)
    {
        if (!Fields.SplitJson(Line.Trim(line.Text), keys, values))
        {
            malformedJsonLine ??= line.Number;
            return null;
        }

        foreach (var (known, header) in knownKeys)
        {
            if (known.SameAs(keys))
            {
                return header;
            }
        }

        var found = Remember(knownKeys, keys, Match(keys, Header.Json, line.Number));
        keys = new Fields();
        return found;
    }

    /// <summary>Why none of the lines so far was a header, and the line at fault if one came close.</summary>
    public (string Cause, long? Line) DescribeFailure()
    {
        var needs = schemas.Select(schema => $"{schema.Description} needs the columns {string.Join(", ", schema.Required)}");
        bool isJsonAtFault = malformedJsonLine is not null && nearest?.Header.IsJson is not true;
        return isJsonAtFault ? ($"{MalformedJson}; JSON needs one row a line", malformedJsonLine)
            : nearest is { Header.IsComplete: false } miss ? (miss.Header.DescribeMissing(), miss.Line)
            : ($"found no header line: {string.Join("; ", needs)}", null);
    }

    private static Header Remember<TKey>(List<(TKey, Header)> known, TKey key, Header header)
    {
        if (known.Count == Remembered)
        {
            known.RemoveAt(0);
        }

        known.Add((key, header));
        return header;
    }

    private Header Match(Fields headings, byte delimiter, long lineNumber)
    {
        var header = Header.Match(headings.ToStrings(), delimiter, schemas, map);

        // One column in common, such as the time, says nothing about which table was meant.
        if (header.MatchCount > (nearest?.Header.MatchCount ?? 1))
        {
            nearest = (header, lineNumber);
        }

        return header;
    }
}
