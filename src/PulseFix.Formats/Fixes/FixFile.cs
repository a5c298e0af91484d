using System.Text;

namespace PulseFix.Formats;

/// <summary>Reads fixes: our own, as CSV, JSON Lines or TUM, or another system's with just a time and a position.</summary>
public static class FixFile
{
    private static readonly Schema Fixes = new(
        "a table of fixes",
        required: [Column.Time, Column.X, Column.Y, Column.Z],
        optional:
        [
            Column.Agent, Column.Radius, Column.Confidence, Column.AnchorCount, Column.Status,
            Column.VerticalBound, Column.VelocityX, Column.VelocityY, Column.VelocityZ,
        ]);

    /// <summary>Reads all fixes, in the file's order, with the vertical bound and the velocity where the file has them.</summary>
    /// <param name="path">The file.</param>
    /// <param name="onNotice">Takes warnings. With it a few bad rows are skipped; without it, one is an error.</param>
    /// <exception cref="InputException">The file cannot be read.</exception>
    public static IReadOnlyList<Fix> Read(string path, Action<Notice>? onNotice = null) => Import(path, new(), onNotice);

    /// <summary>As <see cref="Read(string, Action{Notice})"/>, for a file whose columns or body must be named.</summary>
    public static IReadOnlyList<Fix> Import(string path, TrackOptions options, Action<Notice>? onNotice = null)
    {
        ArgumentNullException.ThrowIfNull(options);
        using var input = TextInput.Open(path);
        return [.. TrackTable.Read(input, Fixes, options, row => ReadFix(row, options), onNotice)];
    }

    private static Fix ReadFix(Row row, TrackOptions options)
    {
        double time = row.Seconds();
        var position = TrackTable.ReadPosition(row, options);
        var status = position is null ? FixStatus.NoFix : ReadStatus(row);
        return new Fix(
            time,
            row.OptionalId(Column.Agent) ?? IdTable.UnnamedAgent,
            status == FixStatus.NoFix ? null : position,
            status == FixStatus.NoFix ? null : row.OptionalNumber(Column.Radius),
            row.OptionalNumber(Column.Confidence) ?? (status == FixStatus.NoFix ? 0 : 1),
            int.CreateSaturating(row.OptionalWhole(Column.AnchorCount) ?? 0),
            status)
        {
            Vertical95Metres = status == FixStatus.NoFix ? null : row.OptionalNumber(Column.VerticalBound),
            VelocityMetresPerSecond = status == FixStatus.NoFix ? null : ReadVelocity(row),
        };
    }

    /// <summary>Null unless all three parts are there. Another system may state only two, and its positions are still of use.</summary>
    private static Point? ReadVelocity(Row row) => row.Has(Column.VelocityX) && row.Has(Column.VelocityY) && row.Has(Column.VelocityZ)
        ? new(row.Number(Column.VelocityX), row.Number(Column.VelocityY), row.Number(Column.VelocityZ))
        : null;

    private static FixStatus ReadStatus(Row row)
    {
        var word = row.Field(Column.Status);
        for (int status = 0; status < FixText.StatusWords.Count; status++)
        {
            if (Ascii.EqualsIgnoreCase(word, FixText.StatusWords[status]))
            {
                return (FixStatus)status;
            }
        }

        if (!word.IsEmpty)
        {
            row.Reject($"status cannot be {TextEncoding.Quote(word)}; {Spelling.Suggest(TextEncoding.Decode(word), FixText.StatusWords)}");
        }

        return FixStatus.Ok;
    }
}
