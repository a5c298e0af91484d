namespace PulseFix.Formats;

/// <summary>The columns of one kind of table.</summary>
/// <param name="description">What messages call it, with its article.</param>
/// <param name="required">The columns by which it is known.</param>
/// <param name="optional">The others that are read.</param>
internal sealed class Schema(string description, Column[] required, Column[] optional)
{
    public string Description => description;

    public IReadOnlyList<Column> Required => required;

    public IReadOnlyList<Column> Columns { get; } = [.. required, .. optional];

    /// <summary>Normalized headings that name a column in this kind of table, before any other but our own.</summary>
    public IReadOnlyList<(Column Column, string Heading)> Synonyms { get; init; } = [];

    /// <summary>For a kind that other programs write without a header, the headings that a row implies, if it is of that kind.</summary>
    public Func<Fields, Heading[]?>? ImpliedHeadings { get; init; }

    /// <summary>How the user can name its columns, as the end of a message.</summary>
    public string? Remedy { get; init; }

    /// <inheritdoc cref="Column.Match"/>
    public Column.Meaning? Match(Column column, Heading heading) =>
        Synonyms.Contains((column, heading.Name)) ? new(Column.Rank.OfTable, 1) : column.Match(heading);
}
