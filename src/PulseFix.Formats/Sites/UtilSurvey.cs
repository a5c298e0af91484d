using System.Text.RegularExpressions;
using PulseFix.Calibration;

namespace PulseFix.Formats;

/// <summary>
/// A survey of the UTIL data set. It has no header: <c>an3_p,x,y,z</c> places anchor 3, and <c>an3_quat</c> gives its attitude, for which
/// we have no use.
/// </summary>
internal static partial class UtilSurvey
{
    private static readonly Schema Places =
        new("a UTIL survey", required: [Column.Id, Column.X, Column.Y, Column.Z], optional: [Column.Qw]);

    public static bool Resembles(ReadOnlySpan<byte> start) => FirstPlace().IsMatch(TextEncoding.Decode(start));

    /// <summary>Reads from the first position on, since a header that was added by hand does not fit the attitudes.</summary>
    public static IEnumerable<(KnownAnchor, long?)> Read(TextInput input, Action<Notice>? onNotice)
    {
        while (input.TryReadLine(out var line))
        {
            if (FirstPlace().Match(TextEncoding.Decode(line.Text)) is { Success: true } first)
            {
                input.Unread(line);
                var header = (Heading.Row(["id", "x", "y", "z", "qw"]), (byte)first.Groups["delimiter"].Value[0], line.Number);
                return TableFile
                    .Read(input, new TableOptions(Places) { NeedsEveryRow = true, Header = header }, ReadRow, onNotice)
                    .Where(row => row.Anchor is not null)!;
            }
        }

        return [];
    }

    private static (KnownAnchor? Anchor, long? Line) ReadRow(Row row)
    {
        var label = Label().Match(row.Id(Column.Id));
        if (!label.Success)
        {
            row.Reject($"a row of a UTIL survey begins with anN_p or anN_quat, not {TextEncoding.Quote(row.Field(Column.Id))}");
        }
        else if (label.Groups["place"].Success && row.Has(Column.Qw))
        {
            row.Reject("the position has over three numbers; if they have decimal commas, part the fields with semicolons");
        }

        var (x, y, z) = row.Point();
        return (label.Groups["place"].Success ? new(label.Groups["id"].Value) { X = x, Y = y, Z = z } : null, row.LineNumber);
    }

    [GeneratedRegex("^an(?<id>[0-9]+)_((?<place>p)|quat)$", RegexOptions.IgnoreCase)]
    private static partial Regex Label();

    [GeneratedRegex("""(^|\r)[ \t"]*an[0-9]+_p"?( *(?<delimiter>[,;|\t])|(?<delimiter> ))""",
        RegexOptions.IgnoreCase | RegexOptions.Multiline)]
    private static partial Regex FirstPlace();
}
