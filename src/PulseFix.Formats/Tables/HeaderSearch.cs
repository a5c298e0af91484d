using System.Text.RegularExpressions;

namespace PulseFix.Formats;

/// <summary>
/// Finds the header that a line is, or for a JSON line the header that its keys make. A feed repeats the same few, so each is matched
/// just once. The nearest miss is kept for the error message.
/// </summary>
internal sealed partial class HeaderSearch(IReadOnlyList<Schema> schemas, ColumnMap map)
{
    private const int Remembered = 32;

    /// <summary>How many of a user's headings a message repeats.</summary>
    private const int Listed = 6;

    private readonly Fields fields = new();
    private readonly List<(byte[] Text, Header Header)> knownLines = [];
    private readonly List<(Fields Keys, Header Header)> knownKeys = [];
    private Fields keys = new();
    private (Header Header, long Line)? nearest;
    private (string Cause, long Line)? obstacle;
    private (string[] Headings, long Line)? unknown;
    private long? malformedJsonLine;
    private string? firstLine;
    private bool hasSeenData;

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
    /// The complete header that the line is under some delimiter. Columns that the user has numbered fit any line, so a header must then
    /// name a further one, and hold no number.
    /// </summary>
    public Header? OfLine(in Line line)
    {
        // NumPy writes its header as a comment.
        var text = Line.Trim(line.Text) is [(byte)'#' or (byte)'%', .. var rest] ? rest : line.Text;
        if (!text.ContainsAnyInRange((byte)'A', (byte)'z'))
        {
            return null;
        }

        // The first delimiter wins a tie. In a header a comma can be nothing else, while in a row it may be a decimal mark.
        Header? best = null;
        foreach (byte delimiter in ",;|\t "u8)
        {
            if (Split(text, delimiter, line)
                && Match(Heading.Row(fields.ToStrings()), delimiter, line.Number) is { IsComplete: true } header
                && header.MatchCount > (best?.MatchCount ?? 0)
                && (!map.IsPositional || (header.MatchCount > map.Columns.Count() && !HasNumber())))
            {
                best = header;
            }
        }

        return best is null ? null : Remember(knownLines, line.Text.ToArray(), best);
    }

    /// <summary>The header of a table that begins with this row, if the user has numbered its columns or its kind implies them.</summary>
    public Header? OfRow(in Line line)
    {
        foreach (byte delimiter in line.IsBlankOrComment ? [] : ";\t|, "u8)
        {
            if (Split(line.Text, delimiter, line) && HeadingsOfRow() is { } headings
                && Match(headings, delimiter, line.Number) is { IsComplete: true } header)
            {
                return header;
            }
        }

        NoteUnknown(line);
        return null;
    }

    /// <summary>The header that these headings make, complete or not.</summary>
    public Header Match(Heading[] headings, byte delimiter, long lineNumber)
    {
        var header = Header.Match(headings, delimiter, schemas, map);

        // One column in common, such as the time, says nothing about which table was meant.
        if (header.MatchCount > (nearest?.Header.MatchCount ?? 1))
        {
            nearest = (header, lineNumber);
        }

        return header;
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

        var found = Remember(knownKeys, keys, Match(Heading.Row(keys.ToStrings()), Header.Json, line.Number));
        keys = new Fields();
        return found;
    }

    /// <summary>Why none of the lines so far was a header, and the line at fault if one came close.</summary>
    /// <param name="hasGivenUp">Whether the search ended at its limit, and not at the end of the input.</param>
    public (string Cause, long? Line) DescribeFailure(bool hasGivenUp)
    {
        if (malformedJsonLine is not null && nearest?.Header.IsJson is not true)
        {
            return ($"{MalformedJson}; JSON needs one row a line", malformedJsonLine);
        }

        if (obstacle is { } found)
        {
            return found;
        }

        string remedy = schemas[0].Remedy is { } words ? $" ({words})" : "";
        if (nearest is { Header.IsComplete: false } miss)
        {
            return (miss.Header.DescribeMissing() + (map.Columns.Any() ? "" : remedy), miss.Line);
        }

        var kinds = schemas.Select(schema => $"{schema.Description} needs the columns {string.Join(", ", schema.Required)}");
        string needs = string.Join("; ", kinds) + remedy;
        if (hasSeenData && unknown is { } other)
        {
            string listed = string.Join(", ", other.Headings.Take(Listed).Select(TextEncoding.Quote));
            return ($"the header has {listed}{(other.Headings.Length > Listed ? " and more" : "")}, but {needs}", other.Line);
        }

        if (firstLine is not null && Setting().IsMatch(firstLine))
        {
            return ($"this is no table, but TOML, YAML or XML, as it begins with {TextEncoding.Quote(firstLine)}", null);
        }

        return ($"found no header line{(hasGivenUp ? $" in the first {Limits.TitleLines} lines" : "")}: {needs}", null);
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

    private Heading[]? HeadingsOfRow() =>
        schemas.Select(schema => schema.ImpliedHeadings?.Invoke(fields)).FirstOrDefault(headings => headings is not null)
        ?? (map.IsPositional ? Array.ConvertAll(fields.ToStrings(), text => new Heading(text, "", null)) : null);

    private bool HasNumber() => Enumerable.Range(0, fields.Count).Any(index => NumberText.TryReadReal(fields[index], out _, out _));

    /// <summary>Splits a line that may be a header, and notes what keeps it from being one.</summary>
    private bool Split(ReadOnlySpan<byte> text, byte delimiter, in Line line)
    {
        if (!text.Contains(delimiter))
        {
            return false;
        }

        bool isSplit = fields.Split(text, delimiter);
        if (isSplit && fields.Count <= Limits.Columns)
        {
            return true;
        }

        if (delimiter != ' ' && !hasSeenData && !line.IsBinary && (isSplit || fields.Count > 0))
        {
            string wide = $"the line has {fields.Count} columns, more than the limit of {Limits.Columns}; remove those that are not needed";
            obstacle ??= (isSplit ? wide : "a quote is not closed on its line", line.Number);
        }

        return false;
    }

    /// <summary>The last line of words above the first line of numbers was meant as the header, if it has as many fields.</summary>
    private void NoteUnknown(in Line line)
    {
        var text = Line.Trim(line.Text);
        firstLine ??= line.IsBlankOrComment ? null : TextEncoding.Decode(text);
        int at = text.IndexOfAny(",;|\t"u8);
        if (hasSeenData || line.IsBlankOrComment || !fields.Split(text, at < 0 ? (byte)' ' : text[at]))
        {
            return;
        }

        hasSeenData = HasNumber();
        unknown = !hasSeenData ? (fields.ToStrings(), line.Number) : unknown?.Headings.Length == fields.Count ? unknown : null;
    }

    /// <summary>A section, a tag, or a key with its value.</summary>
    [GeneratedRegex(@"^(\[|<|---|[\w.-]+ *(=|:( |$)))")]
    private static partial Regex Setting();
}
