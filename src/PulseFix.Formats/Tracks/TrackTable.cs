using static System.FormattableString;

namespace PulseFix.Formats;

/// <summary>
/// Reads positions in time, whether they are fixes or the truth: any table, a TUM trajectory, or a Motive export. EuRoC, UTIL and
/// <c>rostopic echo -p</c> write tables, and need only their <see cref="Heading"/>s known.
/// </summary>
internal static class TrackTable
{
    /// <summary>Files give a quaternion to three decimals or more, so its length misses 1 by less than this.</summary>
    private const double QuaternionSlack = 0.05;

    private static readonly Column[] Attitude = [Column.Qx, Column.Qy, Column.Qz, Column.Qw];

    private static readonly string[] TumHeadings = ["timestamp", "x", "y", "z", "qx", "qy", "qz", "qw"];

    public static IEnumerable<T> Read<T>(
        TextInput input, Schema kind, TrackOptions options, Func<Row, T> parse, Action<Notice>? onNotice)
    {
        // The attitude is looked for only where it is used, so that it can be no reason to refuse a file.
        var optional = kind.Columns.Except(kind.Required);
        var schema = new Schema(kind.Description, [.. kind.Required], [.. optional, .. options.AntennaOffset == default ? [] : Attitude])
        {
            Synonyms = [(Column.Time, "tpose")],
            ImpliedHeadings = row => IsTum(row) ? Heading.Row(TumHeadings) : null,
            Remedy = options.ColumnsFlag + " maps other names, or numbers the columns of a table without a header",
        };
        var table = new TableOptions(schema)
        {
            Columns = ColumnMap.Parse(options.Columns, [schema], options.ColumnsFlag),
            Header = MotiveHeader.TryRead(input, options.Body),
        };
        return table.Header is null && options.Body is not null
            ? throw new InputException("--body chooses from a Motive export, and this is none", input.Name)
            : TableFile.Read(input, table, parse, onNotice);
    }

    /// <summary>The antenna's position; null where the row leaves all coordinates empty. Without heights, its own is NaN.</summary>
    public static Point? ReadPosition(Row row, TrackOptions options, bool hasHeights = true)
    {
        if (!row.Has(Column.X) && !row.Has(Column.Y) && !(hasHeights && row.Has(Column.Z)))
        {
            return null;
        }

        var body = hasHeights ? row.Point() : new(row.Number(Column.X), row.Number(Column.Y), double.NaN);
        return body + (Array.Exists(Attitude, row.Has) ? Turn(options.AntennaOffset, row) : options.AntennaOffset);
    }

    /// <summary>A TUM row is a time, a position and a unit quaternion.</summary>
    private static bool IsTum(Fields row)
    {
        double squares = 0;
        for (int index = 0; index < TumHeadings.Length; index++)
        {
            if (!NumberText.TryReadReal(row[index], out double value, out _))
            {
                return false;
            }

            squares += index >= TumHeadings.Length - Attitude.Length ? value * value : 0;
        }

        // A track of positions alone is sometimes given four zeros.
        return row.IsEmptyFrom(TumHeadings.Length) && (squares == 0 || IsUnit(squares));
    }

    private static bool IsUnit(double squares) => Math.Abs(Math.Sqrt(squares) - 1) < QuaternionSlack;

    /// <summary>For the unit quaternion (u, w), v becomes v + 2 u × (u × v + w v).</summary>
    private static Point Turn(Point offset, Row row)
    {
        var axis = new Point(row.Number(Column.Qx), row.Number(Column.Qy), row.Number(Column.Qz));
        double w = row.Number(Column.Qw), squares = axis.Dot(axis) + (w * w);
        if (!IsUnit(squares))
        {
            row.Reject(Invariant($"the quaternion has the length {Math.Sqrt(squares):G3}, not 1, so it cannot turn the antenna's offset"));
        }

        return offset + (axis.Cross(axis.Cross(offset) + (offset * w)) * (2 / squares));
    }
}
