namespace PulseFix.Formats;

/// <summary>
/// Writes measurements as CSV from which <see cref="LogReader"/> gives back every field exactly. If kinds of measurement are
/// mixed, each run of one kind has its own header. The columns of the carrier phase join the header with the first row that has them.
/// </summary>
/// <param name="output">Where the text goes, a whole row at a time. The caller flushes or closes it.</param>
public sealed class LogWriter(TextWriter output) : IMeasurementSink
{
    private static readonly Column[] ReceptionColumns =
    [
        Column.Time, Column.TxId, Column.RxId, Column.Packet, Column.TxTicks, Column.RxTicks, Column.FirstPathPower, Column.TotalPower,
        Column.Confidence, Column.TxBits, Column.RxBits, Column.FlightTicks,
    ];

    private static readonly Column[] PhaseColumns = [.. ReceptionColumns, Column.Phase, Column.Carrier];

    private static readonly Column[] DifferenceColumns =
        [Column.Time, Column.AnchorA, Column.AnchorB, Column.Difference, Column.Agent, Column.Confidence];

    private static readonly Column[] RangeColumns =
        [Column.Time, Column.Anchor, Column.Range, Column.Agent, Column.FirstPathPower, Column.TotalPower, Column.Confidence];

    private readonly CsvWriter csv = new(output);
    private Column[]? header;
    private bool hasPhase;

    /// <inheritdoc/>
    public void Push(in Reception reception)
    {
        hasPhase |= (reception.PhaseRadians ?? reception.CarrierHz) is not null;
        var row = RowUnder(hasPhase ? PhaseColumns : ReceptionColumns)
            .Exact(reception.TimeSeconds)
            .Text(reception.TxId)
            .Text(reception.RxId)
            .Whole(reception.Packet)
            .Whole(reception.TxTicks)
            .Whole(reception.RxTicks)
            .Exact(reception.FirstPathDbm)
            .Exact(reception.TotalDbm)
            .Exact(reception.Confidence)
            .Whole(reception.TxBits)
            .Whole(reception.RxBits)
            .Whole(reception.FlightTicks);
        (hasPhase ? row.Exact(reception.PhaseRadians).Exact(reception.CarrierHz) : row).EndRow();
    }

    /// <inheritdoc/>
    public void Push(in RangeDifference difference) => RowUnder(DifferenceColumns)
        .Exact(difference.TimeSeconds)
        .Text(difference.AnchorA)
        .Text(difference.AnchorB)
        .Exact(difference.Metres)
        .Text(difference.Agent)
        .Exact(difference.Confidence)
        .EndRow();

    /// <inheritdoc/>
    public void Push(in TwoWayRange range) => RowUnder(RangeColumns)
        .Exact(range.TimeSeconds)
        .Text(range.Anchor)
        .Exact(range.Metres)
        .Text(range.Agent)
        .Exact(range.FirstPathDbm)
        .Exact(range.TotalDbm)
        .Exact(range.Confidence)
        .EndRow();

    /// <summary>Whether text that a writer wrote begins with a header. A row begins with its time, which has no such letter.</summary>
    internal static bool IsHeader(ReadOnlySpan<byte> text) => text is [(byte)'t', ..];

    private CsvWriter RowUnder(Column[] columns)
    {
        if (header != columns)
        {
            csv.WriteHeader(columns);
            header = columns;
        }

        return csv;
    }
}
