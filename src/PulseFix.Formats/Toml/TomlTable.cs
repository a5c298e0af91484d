using System.Text.Json;

namespace PulseFix.Formats;

/// <summary>
/// A table of a TOML file, read strictly. A getter gives null for an absent key, and refuses a value of another type by key and line.
/// Keys match in any letter case. A table never changes once it has been parsed.
/// </summary>
/// <param name="name">Its dotted name; empty for the whole file.</param>
/// <param name="file">The file that it stands in.</param>
/// <param name="line">The line of its heading; null for the whole file.</param>
internal sealed class TomlTable(string name, string file, int? line)
{
    private readonly OrderedDictionary<string, TomlValue> values = new(StringComparer.OrdinalIgnoreCase);

    public string File => file;

    public int? Line => line;

    /// <summary>Its keys, in the file's order.</summary>
    public IEnumerable<string> Keys => values.Keys;

    private string Where => name == "" ? "" : $" in [{name}]";

    public static TomlTable Read(string path)
    {
        using var input = TextInput.Open(path);
        return Parse(input.ReadToEnd(Limits.SettingsBytes), path);
    }

    public static TomlTable Parse(string text, string file) => TomlTree.Build(text, file);

    /// <summary>The word for an enumeration's member in a file: its name in snake case.</summary>
    public static string WordFor<T>(T member)
        where T : struct, Enum => JsonNamingPolicy.SnakeCaseLower.ConvertName(member.ToString());

    public bool Has(string key) => values.ContainsKey(key);

    public TomlValue? Value(string key) => values.GetValueOrDefault(key);

    public double? Number(string key) => Value(key) is { } value ? AsNumber(key, value) : null;

    public int? Integer(string key) => Value(key) is { } value ? AsInteger(key, value) : null;

    public long? Long(string key) => Value(key) is { } value ? AsLong(key, value) : null;

    public bool? Boolean(string key) => Value(key) is { } value ? value.Content as bool? ?? throw Wrong(key, value, "true or false") : null;

    public string? Text(string key) => Value(key) is { } value ? AsText(key, value) : null;

    /// <summary>An id: text, or a whole number that stands for its digits.</summary>
    public string? Id(string key) => Value(key) is { Content: long } number ? number.ToString() : Text(key)?.Trim();

    /// <summary>A path, taken from the folder of the file in which it stands.</summary>
    public string? Path(string key) =>
        Text(key) is { } path ? System.IO.Path.Combine(System.IO.Path.GetDirectoryName(Value(key)!.File) ?? "", path) : null;

    public Point? Point(string key) => Value(key) is { } value ? AsPoint(key, value) : null;

    public T? Choice<T>(string key)
        where T : struct, Enum
    {
        if (Text(key) is not { } word)
        {
            return null;
        }

        var members = Enum.GetValues<T>();
        int index = Array.FindIndex(members, member => Spelling.Normalize(member.ToString()) == Spelling.Normalize(word));
        return index >= 0
            ? members[index]
            : throw Error(key, $"{key} cannot be {TextEncoding.Quote(word)}; {Spelling.Suggest(word, [.. members.Select(WordFor)])}");
    }

    public IReadOnlyList<double>? Numbers(string key) => List(key, AsNumber);

    public IReadOnlyList<int>? Integers(string key) => List(key, AsInteger);

    public IReadOnlyList<string>? Texts(string key) => List(key, AsText);

    public IReadOnlyList<Point>? Points(string key) => List(key, AsPoint);

    public TomlTable? Table(string key) =>
        Value(key) is { } value ? value.Content as TomlTable ?? throw Wrong(key, value, $"one table, headed [{NameOf(key)}]") : null;

    /// <summary>The tables headed <c>[[key]]</c>; none if the key is absent.</summary>
    public IReadOnlyList<TomlTable> Tables(string key) => Value(key) is { } value
        ? [.. (value.Items ?? [value]).Select(item => item.Content as TomlTable ?? throw Wrong(key, item, $"headed [[{NameOf(key)}]]"))]
        : [];

    /// <summary>Refuses any other key, and suggests the one that was meant.</summary>
    public TomlTable AllowOnly(params IReadOnlyCollection<string> keys) =>
        Keys.FirstOrDefault(key => !keys.Contains(key, StringComparer.OrdinalIgnoreCase)) is { } unknown
            ? throw Error(unknown, $"unknown key {TextEncoding.Quote(unknown)}{Where}; {Spelling.Suggest(unknown, keys)}")
            : this;

    public InputException Missing(string key) => new($"the key '{key}' is missing{Where}", file, line);

    /// <summary>A fault at a key's line, or at the table's if the key is absent.</summary>
    public InputException Error(string key, string cause) => Value(key)?.Error(cause) ?? new(cause, file, line);

    /// <summary>Runs a check of the model, and places its complaint at the first key of this table that it names.</summary>
    public void Check(Action validate)
    {
        try
        {
            validate();
        }
        catch (InputException fault) when (fault.File is null)
        {
            string[] words = fault.Cause.Split([' ', ',', ';', ':', '\'', '(', ')']);
            throw Error(words.FirstOrDefault(Has) ?? "", fault.Cause);
        }
    }

    /// <summary>
    /// A copy with one value set, by a key such as <c>waveform.repetitions</c>. Under an array of tables, <c>anchor.A2.position</c> sets
    /// it in the table with that id, and <c>anchor.position</c> in all of them.
    /// </summary>
    public TomlTable With(string dottedKey, TomlValue value)
    {
        string[] parts = dottedKey.Split('.', 2);
        var copy = Without();
        copy.values[parts[0]] = parts is [var key, var rest] ? Nested(key, rest, value) : value;
        return copy;
    }

    /// <summary>A copy that lacks these keys.</summary>
    public TomlTable Without(params IReadOnlyCollection<string> keys)
    {
        var copy = new TomlTable(name, file, line);
        foreach (string key in Keys.Except(keys, StringComparer.OrdinalIgnoreCase))
        {
            copy.values.Add(key, values[key]);
        }

        return copy;
    }

    /// <summary>Adds a value while the file is being parsed.</summary>
    internal TomlValue Add(string key, TomlValue value) =>
        values.TryAdd(key, value) ? value : throw value.Error($"the key {TextEncoding.Quote(key)} is given twice{Where}");

    internal string NameOf(string key) => name == "" ? key : $"{name}.{key}";

    private static InputException Wrong(string key, TomlValue value, string expected) => value.Error(
        $"{key} must be {expected}, not {(value.Content is string ? "the text " : "")}{TextEncoding.Quote(value.ToString())}");

    private static double AsNumber(string key, TomlValue value) => value.Number ?? throw Wrong(key, value, "a finite number");

    private static string AsText(string key, TomlValue value) => value.Content as string ?? throw Wrong(key, value, "text in quotes");

    private static long AsLong(string key, TomlValue value) => value.Content switch
    {
        long whole => whole,
        double real when double.IsInteger(real) && Math.Abs(real) < long.MaxValue => (long)real,
        _ => throw Wrong(key, value, "a whole number"),
    };

    private static int AsInteger(string key, TomlValue value) => AsLong(key, value) is >= int.MinValue and <= int.MaxValue and var whole
        ? (int)whole
        : throw Wrong(key, value, $"a whole number of at most {int.MaxValue}");

    private static Point AsPoint(string key, TomlValue value) => value.Items is [{ Number: { } x }, { Number: { } y }, { Number: { } z }]
        ? new Point(x, y, z)
        : throw Wrong(key, value, "three numbers with decimal points, as [x, y, z]");

    private T[]? List<T>(string key, Func<string, TomlValue, T> convert) => Value(key) is { } value
        ? [.. (value.Items ?? throw Wrong(key, value, "a list in square brackets")).Select(item => convert(key, item))]
        : null;

    private TomlValue Nested(string key, string rest, TomlValue value)
    {
        var current = Value(key) ?? value with { Content = new TomlTable(NameOf(key), value.File, value.Line) };
        if (current.Content is TomlTable table)
        {
            return current with { Content = table.With(rest, value) };
        }

        if (current.Items is not { } items || items.Any(item => item.Content is not TomlTable))
        {
            throw value.Error($"'{NameOf(key)}' is not a table, so it has no key '{rest}'");
        }

        string[] parts = rest.Split('.', 2);
        var named = parts.Length == 2 ? Tables(key).FirstOrDefault(item => item.Id("id") == parts[0]) : null;
        TomlTable Changed(TomlTable item) => named is null ? item.With(rest, value) : item == named ? item.With(parts[1], value) : item;
        return current with { Content = items.Select(item => item with { Content = Changed((TomlTable)item.Content) }).ToList() };
    }
}
