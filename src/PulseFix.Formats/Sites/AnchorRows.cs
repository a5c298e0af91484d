using System.Text;
using PulseFix.Calibration;

namespace PulseFix.Formats;

/// <summary>Reads a list of anchors in any form but TOML: a table, the Crazyflie client's YAML, or a survey of the UTIL data set.</summary>
internal static class AnchorRows
{
    private static readonly Schema WholeTable =
        new("an anchor table", required: [Column.Id, Column.X, Column.Y, Column.Z], optional: [Column.AntennaDelay]);

    /// <summary>The heights' column is required, so that one under another name is refused and not passed over.</summary>
    private static readonly Schema PartialTable =
        new("a table of known anchors", required: [Column.Id, Column.Z], optional: [Column.X, Column.Y, Column.AntennaDelay]);

    /// <summary>The anchors with their lines. Each has all its coordinates, unless a table is <paramref name="isPartial"/>.</summary>
    public static List<(KnownAnchor Anchor, long? Line)> Read(TextInput input, bool isPartial, Action<Notice>? onNotice)
    {
        var rows = UtilSurvey.Resembles(input.Peek()) ? UtilSurvey.Read(input, onNotice)
            : AnchorYaml.Resembles(input.Peek()) ? AnchorYaml.Read(input)
            : ReadTable(input, isPartial, onNotice);

        // One more than a site can have is enough to be refused.
        List<(KnownAnchor Anchor, long? Line)> anchors = [.. rows.Take(Site.MaxAnchors + 1)];
        if (anchors is [])
        {
            throw new InputException("the table has no anchors", input.Name);
        }

        // pandas writes a whole column as floats. Among other ids, 1.0 may be a name, as of the first anchor on floor 1.
        return anchors.TrueForAll(row => Anchor.WholeNumberIn(row.Anchor.Id) is not null)
            ? anchors.ConvertAll(row => (row.Anchor with { Id = Anchor.WholeNumberIn(row.Anchor.Id)! }, row.Line))
            : anchors;
    }

    /// <summary>Skipping a bad row would lose an anchor for the whole run, so here none is tolerated.</summary>
    private static IEnumerable<(KnownAnchor, long?)> ReadTable(TextInput input, bool isPartial, Action<Notice>? onNotice)
    {
        var options = new TableOptions(isPartial ? PartialTable : WholeTable) { NeedsEveryRow = true };
        foreach (var (anchor, line) in TableFile.Read(input, options, row => (ReadRow(row, isPartial), row.LineNumber), onNotice))
        {
            if (anchor is null)
            {
                onNotice?.Invoke(new("title_row", $"{input.Name}:{line}: passed over as a title or a total"));
            }
            else
            {
                yield return (anchor, line);
            }
        }
    }

    private static KnownAnchor? ReadRow(Row row, bool isPartial)
    {
        double? Coordinate(Column column) => isPartial ? row.OptionalNumber(column) : row.Number(column);
        return row.IsTitle || Ascii.EqualsIgnoreCase(row.Field(Column.Id), "total"u8) ? null : new KnownAnchor(row.Id(Column.Id))
        {
            X = Coordinate(Column.X),
            Y = Coordinate(Column.Y),
            Z = Coordinate(Column.Z),
            AntennaDelayMetres = row.OptionalNumber(Column.AntennaDelay),
        };
    }
}
