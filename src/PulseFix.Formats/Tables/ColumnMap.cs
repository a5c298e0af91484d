using System.Globalization;

namespace PulseFix.Formats;

/// <summary>
/// The user's word on which of a table's columns is which, as in <c>rx_ticks=stamp:hex,time_s=t:ms</c>, <c>tx_id=2</c> or
/// <c>y_m=-z</c>.
/// </summary>
internal sealed class ColumnMap
{
    public const string UsualFlag = "--columns";

    private readonly Dictionary<Column, Source> sources = [];

    private ColumnMap(string flag) => Flag = flag;

    public static ColumnMap None { get; } = new(UsualFlag);

    /// <summary>What messages call it.</summary>
    public string Flag { get; }

    public IEnumerable<Column> Columns => sources.Keys;

    /// <summary>Whether all columns are given by their places, so that the table may lack a header.</summary>
    public bool IsPositional => sources.Count > 0 && sources.Values.All(source => source.Place is not null);

    public static ColumnMap Parse(string? text, IEnumerable<Schema> schemas, string flag = UsualFlag)
    {
        var known = schemas.SelectMany(schema => schema.Columns).Distinct().ToDictionary(c => c.Name, StringComparer.OrdinalIgnoreCase);
        var map = new ColumnMap(flag);
        foreach (string pair in (text ?? "").Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
        {
            if (pair.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } ours, { Length: > 0 } theirs])
            {
                throw new InputException($"{flag} takes pairs such as {known.Keys.First()}=NAME, not {TextEncoding.Quote(pair)}");
            }

            // Only one side of a pair can be a name of ours, so either order is understood.
            (ours, theirs) = !known.ContainsKey(ours) && known.ContainsKey(theirs) ? (theirs, ours) : (ours, theirs);
            var column = known.GetValueOrDefault(ours)
                ?? throw new InputException($"{flag}: there is no column '{ours}'; {Spelling.Suggest(ours, known.Keys)}");
            InputException.Require(map.sources.TryAdd(column, ParseSource(column, theirs)), $"{flag} names {column} twice");
        }

        return map;
    }

    public Source? SourceOf(Column column) => sources.GetValueOrDefault(column);

    /// <summary>Whether the user has given this heading a meaning, which then replaces its usual one.</summary>
    public bool Claims(Heading heading, int index) => sources.Values.Any(source => source.Matches(heading, index));

    private static Source ParseSource(Column column, string text)
    {
        if (column.IsSigned && text is ['-', _, ..])
        {
            return ParseSource(column, text[1..]) with { Sign = -1 };
        }

        int colon = text.LastIndexOf(':');
        string suffix = text[(colon + 1)..].ToLowerInvariant();
        if (colon > 0 && suffix == "hex")
        {
            return new Source(text[..colon], IsHex: true);
        }

        return colon > 0 && column.MatchUnit(suffix) is { } perUnit
            ? new Source(text[..colon], perUnit)
            : new Source(text);
    }

    /// <summary>Where a column is in the user's table, and how it is written there.</summary>
    internal sealed record Source(string Name, double? PerUnit = null, bool IsHex = false)
    {
        public int Sign { get; init; } = 1;

        /// <summary>The column's place from 1, if it was given so.</summary>
        public int? Place { get; } = int.TryParse(Name, NumberStyles.None, CultureInfo.InvariantCulture, out int place) ? place : null;

        public bool Matches(Heading heading, int index) => Place is { } place
            ? place == index + 1
            : Spelling.Normalize(Name) is var name && (name == heading.Name || name == Spelling.Normalize(heading.Text));
    }
}
