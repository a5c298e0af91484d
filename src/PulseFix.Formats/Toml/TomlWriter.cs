using System.Globalization;

namespace PulseFix.Formats;

/// <summary>Writes TOML for people to read, with numbers that come back exactly.</summary>
internal sealed class TomlWriter(TextWriter output)
{
    /// <summary>The keys and values of the inline table that is being written, if one is.</summary>
    private List<string>? row;

    /// <summary>Starts a table; pass <c>[name]</c> or <c>[[name]]</c>.</summary>
    public void Heading(string heading) => output.Write($"\n{heading}\n");

    public void Comment(string text) => output.Write($"# {string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c))}\n");

    public void Write(string key, bool value) => WriteLine(key, value ? "true" : "false");

    public void Write(string key, double? value) => WriteLine(key, value is { } number ? Format(number) : null);

    public void Write(string key, Point point) => WriteLine(key, $"[{Format(point.X)}, {Format(point.Y)}, {Format(point.Z)}]");

    public void Write(string key, IEnumerable<int>? values) => Write(key, values?.Select(value => (double)value));

    /// <summary>Writes pairs of numbers, one on each line.</summary>
    public void Write(string key, IEnumerable<(double, double)>? pairs) => WriteLine(
        key, pairs is null ? null : $"[\n{string.Concat(pairs.Select(pair => $"  [{Format(pair.Item1)}, {Format(pair.Item2)}],\n"))}]");

    public void Write(string key, IEnumerable<double>? values) => WriteList(key, values?.Select(Format));

    public void Write(string key, IEnumerable<string> texts) => WriteList(key, texts.Select(Quote));

    public void Write(string key, string? text) => WriteLine(key, text is null ? null : Quote(text));

    /// <summary>Writes a list of inline tables, one a line; nothing if it is empty.</summary>
    public void WriteRows<T>(string key, IReadOnlyCollection<T> items, Action<TomlWriter, T> write)
    {
        if (items.Count == 0)
        {
            return;
        }

        output.Write($"{key} = [\n");
        foreach (var item in items)
        {
            var inline = new TomlWriter(output) { row = [] };
            write(inline, item);
            output.Write($"  {{ {string.Join(", ", inline.row)} }},\n");
        }

        output.Write("]\n");
    }

    private static string Quote(string text) => $"\"{string.Concat(text.Select(Escape))}\"";

    private static string Format(double value) => value.ToString("R", CultureInfo.InvariantCulture);

    private static string Escape(char c) => c is '"' or '\\' ? $"\\{c}" : char.IsControl(c) ? $"\\u{(int)c:X4}" : $"{c}";

    private void WriteList(string key, IEnumerable<string>? items) =>
        WriteLine(key, items is null ? null : $"[{string.Join(", ", items)}]");

    private void WriteLine(string key, string? value)
    {
        if (value is not null && row is not null)
        {
            row.Add($"{key} = {value}");
        }
        else if (value is not null)
        {
            output.Write($"{key} = {value}\n");
        }
    }
}
