namespace PulseFix.Formats;

/// <summary>How to read a file that holds one table.</summary>
internal sealed record TableOptions(Schema Schema)
{
    public ColumnMap Columns { get; init; } = ColumnMap.None;

    /// <summary>Whether any bad row is an error.</summary>
    public bool NeedsEveryRow { get; init; }

    /// <summary>The header, where the caller has read it and left the input at the first row.</summary>
    public (Heading[] Headings, byte Delimiter, long Line)? Header { get; init; }
}
