namespace PulseFix.Formats;

/// <summary>A row of headings, matched against one kind of table.</summary>
internal sealed class Header
{
    /// <summary>In place of a delimiter, for the keys of a JSON object.</summary>
    public const byte Json = 0;

    private readonly Heading[] headings;
    private readonly ColumnMap map;
    private readonly Binding?[] bindings = new Binding?[Column.Count];
    private readonly List<Column> missing = [];
    private string? doubt;

    private Header(Schema schema, Heading[] headings, byte delimiter, ColumnMap map)
    {
        Schema = schema;
        this.headings = headings;
        Delimiter = delimiter;
        this.map = map;
        DoubtsCommas = delimiter is (byte)',' or Json;
        foreach (var column in schema.Columns)
        {
            Bind(column);
        }

        RosStampIndex = map.SourceOf(Column.Time) is null ? Array.FindIndex(headings, heading => heading.IsRosStamp) : -1;

        missing.AddRange(schema.Required.Union(map.Columns).Where(column => this[column] is null));
    }

    public Schema Schema { get; }

    public byte Delimiter { get; }

    public bool IsJson => Delimiter == Json;

    /// <summary>
    /// Whether a comma in a number may be a thousands separator: so where commas part the fields, until one is plainly not.
    /// </summary>
    public bool DoubtsCommas { get; set; }

    public int FieldCount => headings.Length;

    /// <summary>How many of our columns it names.</summary>
    public int MatchCount { get; private set; }

    public bool IsComplete => missing.Count == 0;

    /// <summary>Set where two headings name one column.</summary>
    public string? Ambiguity { get; private set; }

    /// <summary>Where ROS messages have the time of their measurement, in nanoseconds; -1 if they have none.</summary>
    public int RosStampIndex { get; }

    /// <summary>Where a column is, or null if the table lacks it.</summary>
    public Binding? this[Column column] => bindings[column.Slot];

    /// <summary>Matches the headings against the kind of table that they fit best.</summary>
    public static Header Match(Heading[] headings, byte delimiter, IEnumerable<Schema> schemas, ColumnMap map) => schemas
        .Select(schema => new Header(schema, headings, delimiter, map))
        .MaxBy(header => header.MatchCount + (header.IsComplete ? Column.Count : 0))!;

    /// <summary>Takes the row below the header as the columns' units, if it has no digits and names at least one that we know.</summary>
    public bool TryUnits(string[] row)
    {
        var units = Schema.Columns
            .Where(column => this[column]?.Index < row.Length)
            .Select(column => (Binding: this[column]!, PerUnit: column.MatchUnit(row[this[column]!.Index])))
            .Where(unit => unit.PerUnit is not null)
            .ToList();
        bool isUnits = units.Count > 0 && !row.Any(field => field.Any(char.IsDigit));
        foreach (var (binding, perUnit) in isUnits ? units : [])
        {
            binding.State(perUnit!.Value);
        }

        return isUnits;
    }

    /// <summary>The words above a column that the table has.</summary>
    public string HeadingOf(Column column) => headings[this[column]!.Index].Text;

    /// <summary>Stops reading a column that turns out to hold something else.</summary>
    public void Release(Column column) => bindings[column.Slot] = null;

    /// <summary>Why the header is not complete.</summary>
    public string DescribeMissing()
    {
        var column = missing[0];
        if (map.SourceOf(column) is { } source)
        {
            return Schema.Columns.Contains(column)
                ? $"{map.Flag}: for {column}, there is no such column as '{source.Name}'; {Spelling.Suggest(source.Name, [.. Texts()])}"
                : $"{map.Flag} names {column}, which {Schema.Description} does not have";
        }

        string lack = $"{Schema.Description} needs the {(missing.Count == 1 ? "column" : "columns")} {string.Join(", ", missing)}";
        return Spelling.Nearest(column.Name, Unused()) is { } near ? $"{lack}; is {TextEncoding.Quote(near)} meant to be {column}?" : lack;
    }

    /// <summary>Names a column that is passed over though it looks like one of ours.</summary>
    public string? DescribeNearMiss() => doubt ?? Schema.Columns
        .Where(column => this[column] is null)
        .Select(column => Spelling.Nearest(column.Name, Unused()) is { } near
            ? $"the column {TextEncoding.Quote(near)} is not used; is it meant to be {column}?"
            : null)
        .FirstOrDefault(message => message is not null);

    private IEnumerable<string> Texts() => headings.Select(heading => heading.Text);

    private IEnumerable<string> Unused() => Texts().Where((_, index) => !bindings.Any(binding => binding?.Index == index));

    private void Bind(Column column)
    {
        var source = map.SourceOf(column);
        var named = headings.Index()
            .Select(each => (each.Index, Meaning: MeaningOf(column, source, each.Item, each.Index)))
            .Where(each => each.Meaning is not null)
            .Select(each => new Binding(each.Index, each.Meaning!.Value, source))
            .OrderBy(binding => binding.Rank)
            .ToList();
        if (named is not [var first, ..])
        {
            return;
        }

        MatchCount++;
        bindings[column.Slot] = first;
        if (named is not [_, var second, ..] || second.Rank != first.Rank)
        {
            return;
        }

        // Two times in one table, such as the host's and the device's, are common, and either will do.
        if (column == Column.Time && first.Rank == Column.Rank.Loose)
        {
            string other = headings[second.Index].Text;
            doubt = $"the time is read from {TextEncoding.Quote(HeadingOf(column))}; {map.Flag} {column}={other} takes the other one";
        }
        else
        {
            string remedy = Schema.Remedy is null ? "remove or rename one" : $"choose one, as in {map.Flag} {column}={first.Index + 1}";
            Ambiguity = $"columns {first.Index + 1} and {second.Index + 1} both stand for {column}; {remedy}";
        }
    }

    private Column.Meaning? MeaningOf(Column column, ColumnMap.Source? source, Heading heading, int index)
    {
        if (source is null)
        {
            return map.Claims(heading, index) ? null : Schema.Match(column, heading);
        }

        return source.Matches(heading, index) ? new(Column.Rank.Alias, source.PerUnit ?? column.MatchUnit(heading.Unit)) : null;
    }

    /// <summary>A column's place in the rows, and what its values have shown of how they are written.</summary>
    internal sealed class Binding(int index, Column.Meaning meaning, ColumnMap.Source? source)
    {
        private readonly int sign = source?.Sign ?? 1;

        public int Index { get; } = index;

        public Column.Rank Rank { get; } = meaning.Rank;

        /// <summary>How many of the column's units make one of ours; negative if it counts the other way.</summary>
        public double PerUnit { get; private set; } = (meaning.PerUnit ?? 1) * (source?.Sign ?? 1);

        /// <summary>False where its unit is only assumed to be ours.</summary>
        public bool HasUnit { get; private set; } = meaning.PerUnit is not null;

        public Radix Radix { get; } = new(source?.IsHex ?? false);

        /// <summary>The point or comma that the column has used; zero until it has.</summary>
        public byte DecimalMark { get; set; }

        public void State(double perUnit)
        {
            PerUnit = sign * perUnit;
            HasUnit = true;
        }
    }
}
