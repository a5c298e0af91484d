using System.Text.Json;

namespace PulseFix.Formats;

/// <summary>Reads and writes where agents really were.</summary>
public static class TruthFile
{
    /// <summary>A micrometre, so that rounding never shows in a score.</summary>
    private const int MetreDecimals = 6;

    private static readonly Schema Truth =
        new("the truth", required: [Column.X, Column.Y, Column.Z], optional: [Column.Time, Column.Agent]);

    private static readonly Schema TruthWithOptionalHeights =
        new("the truth", required: [Column.X, Column.Y], optional: [Column.Z, Column.Time, Column.Agent]);

    /// <summary>
    /// Reads a track, another device's fixes, or a still point, in order of time. An agent with one row stood still, and needs no time.
    /// It may be any table, or as TUM, EuRoC, UTIL, Motive or <c>rostopic echo -p</c> write it.
    /// Rows without coordinates are gaps, and are left out. A JSON object whose <c>agent</c> is <c>[x, y, z]</c> is a still point too.
    /// </summary>
    /// <param name="path">The file.</param>
    /// <param name="onNotice">Takes warnings. With it a few bad rows are skipped; without it, one is an error.</param>
    /// <exception cref="InputException">The file cannot be read, or holds no position.</exception>
    public static IReadOnlyList<TruePosition> Read(string path, Action<Notice>? onNotice = null) => Import(path, new(), onNotice);

    /// <summary>As <see cref="Read(string, Action{Notice})"/>, for a file whose columns or body must be named.</summary>
    public static IReadOnlyList<TruePosition> Import(string path, TrackOptions options, Action<Notice>? onNotice = null)
    {
        ArgumentNullException.ThrowIfNull(options);
        return Read(path, Truth, options, onNotice);
    }

    /// <summary>Writes CSV: <c>time_s,agent,x_m,y_m,z_m</c>.</summary>
    public static void Write(IEnumerable<TruePosition> truth, TextWriter output)
    {
        ArgumentNullException.ThrowIfNull(truth);
        var csv = new CsvWriter(output);
        csv.WriteHeader(Column.Time, Column.Agent, Column.X, Column.Y, Column.Z);
        foreach (var (time, agent, (x, y, z)) in truth)
        {
            csv.Rounded(time, FixText.TimeDecimals(time)).Text(agent);
            csv.Rounded(x, MetreDecimals).Rounded(y, MetreDecimals).Rounded(z, MetreDecimals).EndRow();
        }
    }

    /// <summary>As <see cref="Read(string, Action{Notice})"/>, but a table may lack <c>z_m</c>, and its heights are then NaN.</summary>
    internal static IReadOnlyList<TruePosition> ReadWithOptionalHeights(string path, TrackOptions options, Action<Notice> onNotice) =>
        Read(path, TruthWithOptionalHeights, options, onNotice);

    private static IReadOnlyList<TruePosition> Read(string path, Schema schema, TrackOptions options, Action<Notice>? onNotice)
    {
        using var input = TextInput.Open(path);
        if (ReadJsonPoint(input.Peek()) is { } still)
        {
            return [new TruePosition(0, null, still + options.AntennaOffset)];
        }

        // Each line of JSON has its own keys. The first decides, so that a later one that lacks its height is a bad row.
        bool? hasHeights = null;
        var rows = TrackTable
            .Read(input, schema, options, row => ReadRow(row, options, hasHeights ??= row.Header[Column.Z] is not null), onNotice)
            .Where(row => row.Position is not null)
            .ToList();
        if (rows.Where(row => row.Time is null).CountBy(row => row.Agent ?? "").Any(agent => agent.Value > 1))
        {
            throw new InputException($"the truth has several positions for an agent, so it needs the column {Column.Time}", path);
        }

        return rows.Count > 0
            ? [.. rows.Select(row => new TruePosition(row.Time ?? 0, row.Agent, row.Position!.Value)).OrderBy(each => each.TimeSeconds)]
            : throw new InputException("no row has a position", path);
    }

    private static (double? Time, string? Agent, Point? Position) ReadRow(Row row, TrackOptions options, bool hasHeights) =>
    (
        row.Header[Column.Time] is null ? null : row.Seconds(),
        row.OptionalId(Column.Agent),
        TrackTable.ReadPosition(row, options, hasHeights)
    );

    private static Point? ReadJsonPoint(ReadOnlySpan<byte> start)
    {
        var json = new Utf8JsonReader(start, isFinalBlock: false, default);
        try
        {
            while (json.Read())
            {
                if (json is { TokenType: JsonTokenType.PropertyName, CurrentDepth: 1 } && json.ValueTextEquals(Column.Agent.Name))
                {
                    double[] xyz = [.. JsonElement.ParseValue(ref json).EnumerateArray().Select(item => item.GetDouble())];
                    return xyz is [var x, var y, var z] && xyz.All(double.IsFinite) ? new Point(x, y, z) : null;
                }
            }
        }
        catch (Exception failure) when (failure is JsonException or InvalidOperationException or FormatException)
        {
            // It is no such object, so it has to be a table, and the table's reader will say what is wrong.
        }

        return null;
    }
}
