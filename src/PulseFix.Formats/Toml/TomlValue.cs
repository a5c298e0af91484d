using System.Globalization;

namespace PulseFix.Formats;

/// <summary>A value of a TOML file, with its place.</summary>
/// <param name="Content">A string, long, double, bool, <see cref="TomlTable"/> or list of values.</param>
/// <param name="File">The file that it stands in.</param>
/// <param name="Line">Its line there, from 1; null for a value from the command line.</param>
internal sealed record TomlValue(object Content, string File, int? Line)
{
    /// <summary>Its items, if it is an array.</summary>
    public IReadOnlyList<TomlValue>? Items => Content as IReadOnlyList<TomlValue>;

    /// <summary>Its value, if it is a finite number.</summary>
    public double? Number => Content switch
    {
        long whole => whole,
        double real when double.IsFinite(real) => real,
        _ => null,
    };

    public InputException Error(string cause) => new(cause, File, Line);

    /// <summary>The value much as it was written; text has no quotes.</summary>
    public override string ToString() => Content switch
    {
        bool flag => flag ? "true" : "false",
        IReadOnlyList<TomlValue> items => $"[{string.Join(", ", items)}]",
        TomlTable table => $"{{{string.Join(", ", table.Keys.Select(key => $"{key} = {table.Value(key)}"))}}}",
        _ => Convert.ToString(Content, CultureInfo.InvariantCulture)!,
    };
}
