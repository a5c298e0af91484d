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
}
