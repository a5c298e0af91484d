using static System.FormattableString;

namespace PulseFix.Formats;

/// <summary>The kinds of table that a log can be, and how their rows become measurements.</summary>
internal static class LogColumns
{
    public static Schema Receptions { get; } = new(
        "a log of receptions",
        required: [Column.TxId, Column.RxId, Column.RxTicks],
        optional:
        [
            Column.Time, Column.Packet, Column.TxTicks, Column.FirstPathPower, Column.TotalPower,
            Column.Confidence, Column.TxBits, Column.RxBits, Column.FlightTicks, Column.Phase, Column.Carrier,
        ])
    {
        Remedy = "--columns maps other names, or numbers the columns of a log without a header",
    };

    public static Schema Differences { get; } = new(
        "a log of range differences",
        required: [Column.Time, Column.AnchorA, Column.AnchorB, Column.Difference],
        optional: [Column.Agent, Column.Confidence])
    {
        Synonyms = [(Column.Time, "ttdoa")],
    };

    public static Schema Ranges { get; } = new(
        "a log of ranges",
        required: [Column.Time, Column.Anchor, Column.Range],
        optional: [Column.Agent, Column.FirstPathPower, Column.TotalPower, Column.Confidence])
    {
        Synonyms = [(Column.Agent, "agentid"), (Column.Agent, "tag"), (Column.Agent, "tagid")],
    };

    public static IReadOnlyList<Schema> Schemas { get; } = [Receptions, Differences, Ranges];

    /// <summary>What the rows of a kind of table are called.</summary>
    public static string RowsOf(Schema? schema) => schema == Receptions ? "receptions" : schema == Ranges ? "ranges" : "range differences";

    public static Reception ReadReception(Row row, LogTimeColumn times) =>
        new(row.Id(Column.TxId), row.Id(Column.RxId), row.Whole(Column.RxTicks))
        {
            TxTicks = row.OptionalWhole(Column.TxTicks),
            Packet = row.OptionalWhole(Column.Packet),
            FirstPathDbm = row.OptionalNumber(Column.FirstPathPower),
            TotalDbm = row.OptionalNumber(Column.TotalPower),
            Confidence = ReadConfidence(row),
            TxBits = ReadWidth(row, Column.TxBits),
            RxBits = ReadWidth(row, Column.RxBits),
            FlightTicks = row.OptionalWhole(Column.FlightTicks),
            PhaseRadians = row.DispensableNumber(Column.Phase),
            CarrierHz = row.DispensableNumber(Column.Carrier),
            TimeSeconds = times.Optional(row),
        };

    public static RangeDifference ReadDifference(Row row, LogTimeColumn times)
    {
        double time = times.Required(row);
        double metres = row.Number(Column.Difference);
        if (Math.Abs(metres) > Limits.ReachMetres)
        {
            const string Question = "are these millimetres, not metres? State the unit, as in --columns tdoa_m=NAME:mm or NAME:ps";
            row.Reject(Invariant($"a range difference of {metres:G6} m is beyond the reach of UWB; {Question}"));
        }

        string agent = row.OptionalId(Column.Agent) ?? IdTable.UnnamedAgent;
        string a = ReadAnchor(row, Column.AnchorA);
        string b = ReadAnchor(row, Column.AnchorB);
        return new(time, agent, a, b, metres) { Confidence = ReadConfidence(row) };
    }

    public static TwoWayRange ReadRange(Row row, LogTimeColumn times)
    {
        double time = times.Required(row);
        double metres = row.Number(Column.Range);
        if (Math.Abs(metres) > Limits.ReachMetres)
        {
            const string Question = "are these millimetres, not metres? State the unit, as in --columns range_m=NAME:mm or NAME:cm";
            row.Reject(Invariant($"a range of {metres:G6} m is beyond the reach of UWB; {Question}"));
        }

        return new(time, row.OptionalId(Column.Agent) ?? IdTable.UnnamedAgent, row.Id(Column.Anchor), metres)
        {
            FirstPathDbm = row.OptionalNumber(Column.FirstPathPower),
            TotalDbm = row.OptionalNumber(Column.TotalPower),
            Confidence = ReadConfidence(row),
        };
    }

    /// <summary>Under the UTIL data set's names, ids are floating-point numbers, so that anchor 3 is written 3.0.</summary>
    private static string ReadAnchor(Row row, Column column) =>
        row.Header[column] is { Rank: not Column.Rank.Own } && row.Field(column) is [_, .., (byte)'.' or (byte)',', (byte)'0'] field
            ? row.Id(column, field[..^2])
            : row.Id(column);

    private static double? ReadConfidence(Row row)
    {
        double? confidence = row.OptionalNumber(Column.Confidence);
        if (confidence is < 0 or > 1)
        {
            row.Reject(Invariant($"confidence runs from 0 to 1, so it cannot be {confidence}"));
        }

        return confidence;
    }

    private static int? ReadWidth(Row row, Column column)
    {
        long? bits = row.OptionalWhole(column);
        if (bits is < 16 or > 63)
        {
            row.Reject(Invariant($"{column} must be from 16 to 63, not {bits}"));
        }

        return (int?)bits;
    }
}
