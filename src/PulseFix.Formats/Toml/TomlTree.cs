using Tomlyn;
using Tomlyn.Parsing;

namespace PulseFix.Formats;

/// <summary>
/// Builds tables whose values know their lines. It follows Tomlyn's stream of events, as its syntax tree takes hundreds of times the
/// file's size. That stream opens a table again for each heading or dotted key that leads through it.
/// </summary>
internal sealed class TomlTree
{
    /// <summary>A table with its first key takes the memory of this many plain values.</summary>
    private const int ValuesInTable = 8;

    /// <summary>The library's message repeats a faulty value, however long.</summary>
    private const int LongestCause = 200;

    private readonly string text;
    private readonly string file;
    private readonly TomlParser parser;
    private (int Offset, int Line) searched = (0, 1);
    private int latestLine;
    private long valueCount;

    private TomlTree(string text, string file)
    {
        this.text = text;
        this.file = file;

        // Our own limit is met first, and is told in our words.
        parser = TomlParser.Create(text, new TomlSerializerOptions { MaxDepth = int.MaxValue });
    }

    public static TomlTable Build(string text, string file)
    {
        TomlGuard.Check(text, file);
        try
        {
            var tree = new TomlTree(text, file);
            while (tree.Next() != TomlParseEventKind.StartTable)
            {
            }

            var root = tree.Fill(new TomlTable("", file, line: null), depth: 0);
            while (tree.parser.MoveNext())
            {
            }

            return root;
        }
        catch (TomlException failure)
        {
            string cause = (failure.Diagnostics.FirstOrDefault()?.Message ?? failure.Message).Split('\n')[0].TrimEnd('.');
            cause = cause.Length > LongestCause ? $"{cause[..LongestCause]}..." : cause;
            throw new InputException($"not valid TOML{HintFor(LineOf(text, failure.Line))}: {cause}", file, failure.Line);
        }
    }

    private static ReadOnlySpan<char> LineOf(string text, int? number)
    {
        int count = 0;
        foreach (var range in text.AsSpan().Split('\n'))
        {
            if (++count == number)
            {
                return text.AsSpan(range);
            }
        }

        return [];
    }

    /// <summary>The likely cause of a fault in a line that a word processor or another locale has had a hand in.</summary>
    private static string HintFor(ReadOnlySpan<char> source) => source switch
    {
        _ when source.ContainsAny("“”‘’„") => " (use straight quotes)",
        _ when source.Contains('\u00A0') => " (the line holds a no-break space)",
        _ when source.Contains('\u2212') => " (use a plain hyphen as the minus sign)",
        _ when source.Contains(',') && !source.Contains('[') => " (use a decimal point)",
        _ => "",
    };

    private TomlParseEventKind Next()
    {
        parser.MoveNext();
        var current = parser.Current;
        bool isEnd = current.Kind is TomlParseEventKind.EndTable or TomlParseEventKind.EndArray;
        latestLine = isEnd || current.Line == 0 ? latestLine : current.Line;
        return current.Kind;
    }

    private TomlTable Fill(TomlTable table, int depth)
    {
        RequireRoom(depth, ValuesInTable);
        while (Next() == TomlParseEventKind.PropertyName)
        {
            string key = parser.GetPropertyName();
            int line = latestLine;
            var kind = Next();

            // What a heading or a dotted key opens has no place in the text.
            if (parser.Current.Line > 0)
            {
                table.Add(key, ReadValue(kind, table.NameOf(key), depth + 1));
            }
            else if (kind == TomlParseEventKind.StartArray)
            {
                AddHeaded(table, key, line, depth + 1);
            }
            else
            {
                var value = table.Value(key) ?? table.Add(key, new(new TomlTable(table.NameOf(key), file, line), file, line));
                Fill((value.Content is HeadedTables all ? all[^1] : value).Content as TomlTable ?? throw GivenTwice(key, line), depth + 1);
            }
        }

        return table;
    }

    /// <summary>Reads the tables under a run of headings such as <c>[[anchor]]</c>.</summary>
    private void AddHeaded(TomlTable parent, string key, int line, int depth)
    {
        var value = parent.Value(key) ?? parent.Add(key, new(new HeadedTables(), file, line));
        var tables = value.Content as HeadedTables ?? throw GivenTwice(key, line);
        string name = parent.NameOf(key);
        for (bool isFirst = true; Next() == TomlParseEventKind.StartTable; isFirst = false)
        {
            latestLine = line = isFirst ? line : NextHeadingLine();
            tables.Add(new(Fill(new TomlTable(name, file, line), depth), file, line));
        }
    }

    /// <summary>The stream does not tell where a further <c>[[heading]]</c> stands, so it is looked for below the latest value.</summary>
    private int NextHeadingLine()
    {
        while (searched.Offset < text.Length)
        {
            var rest = text.AsSpan(searched.Offset);
            var line = rest.IndexOf('\n') is >= 0 and var length ? rest[..length] : rest;
            searched = (searched.Offset + line.Length + 1, searched.Line + 1);
            if (searched.Line - 1 > latestLine && line.TrimStart().StartsWith("[["))
            {
                return searched.Line - 1;
            }
        }

        return latestLine;
    }

    private TomlValue ReadValue(TomlParseEventKind kind, string name, int depth)
    {
        int line = latestLine;
        RequireRoom(depth, values: 1);
        object content = kind switch
        {
            TomlParseEventKind.String => parser.GetString(),
            TomlParseEventKind.Integer => parser.Current.GetInt64(),
            TomlParseEventKind.Float => parser.Current.GetDouble(),
            TomlParseEventKind.Boolean => parser.Current.GetBoolean(),
            TomlParseEventKind.StartArray => ReadArray(name, depth),
            TomlParseEventKind.StartTable => Fill(new TomlTable(name, file, line), depth),
            _ => throw new InputException($"{name} is a date or a time, which no setting takes; put text in quotes", file, line),
        };
        return new(content, file, line);
    }

    private TomlValue[] ReadArray(string name, int depth)
    {
        List<TomlValue> items = [];
        while (Next() is var kind and not TomlParseEventKind.EndArray)
        {
            items.Add(ReadValue(kind, name, depth + 1));
        }

        return [.. items];
    }

    private void RequireRoom(int depth, int values)
    {
        valueCount += values;
        if (depth > Limits.Nesting)
        {
            throw new InputException($"the TOML is nested deeper than the limit of {Limits.Nesting} levels", file, latestLine);
        }

        if (valueCount > Limits.SettingsValues)
        {
            string limit = $"{Limits.SettingsValues / 1_000_000} million values, where a table counts as {ValuesInTable}";
            throw new InputException($"the file has more than the limit of {limit}", file, latestLine);
        }
    }

    private InputException GivenTwice(string key, int line) => new($"the key {TextEncoding.Quote(key)} is given twice", file, line);

    /// <summary>An array that further headings may add to, as one in brackets may not be.</summary>
    private sealed class HeadedTables : List<TomlValue>;
}
