using System.Globalization;

namespace PulseFix.Formats;

/// <summary>Writes TOML for people to read, with numbers that come back exactly.</summary>
internal sealed class TomlWriter(TextWriter output)
{
    /// <summary>Starts a table; pass <c>[name]</c> or <c>[[name]]</c>.</summary>
    public void Heading(string heading) => output.Write($"\n{heading}\n");

    public void Write(string key, double? value) => WriteLine(key, value is { } number ? Format(number) : null);

    public void Write(string key, Point point) => WriteLine(key, $"[{Format(point.X)}, {Format(point.Y)}, {Format(point.Z)}]");

    public void Write(string key, IEnumerable<int>? values) =>
        WriteLine(key, values is null ? null : $"[{string.Join(", ", values.Select(value => Format(value)))}]");

    /// <summary>Writes pairs of numbers, one on each line.</summary>
    public void Write(string key, IEnumerable<(double, double)>? pairs) => WriteLine(
        key, pairs is null ? null : $"[\n{string.Concat(pairs.Select(pair => $"  [{Format(pair.Item1)}, {Format(pair.Item2)}],\n"))}]");

    public void Write(string key, string? text) => WriteLine(key, text is null ? null : $"\"{string.Concat(text.Select(Escape))}\"");

    private static string Format(double value) => value.ToString("R", CultureInfo.InvariantCulture);

    private static string Escape(char c) => c is '"' or '\\' ? $"\\{c}" : char.IsControl(c) ? $"\\u{(int)c:X4}" : $"{c}";

    private void WriteLine(string key, string? value) => output.Write(value is null ? "" : $"{key} = {value}\n");
}
