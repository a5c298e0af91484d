namespace PulseFix.Reports.Pages;

/// <summary>A table of text that goes both to the terminal and into a page.</summary>
internal sealed record ReportTable(IReadOnlyList<string> Header, IReadOnlyList<IReadOnlyList<string>> Rows)
{
    /// <summary>The header and the first rows, and then a line that says where the others are.</summary>
    /// <param name="most">How many rows are shown.</param>
    /// <param name="source">What lists them all, such as <c>--json</c>.</param>
    public IEnumerable<string> Lines(int most, string source) => Rows.Count <= most
        ? Lines()
        : (this with { Rows = [.. Rows.Take(most)] }).Lines().Append($"and {Rows.Count - most} more, which {source} lists");

    /// <summary>The header and the rows, in aligned columns.</summary>
    public IEnumerable<string> Lines()
    {
        IReadOnlyList<string>[] all = [Header, .. Rows];
        int[] widths = [.. Header.Select((_, column) => all.Max(row => row[column].Length))];
        return all.Select(row => string.Join("  ", row.Zip(widths, (cell, width) => cell.PadRight(width))).TrimEnd());
    }
}
