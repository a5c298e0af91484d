namespace PulseFix.Formats;

/// <summary>
/// The optional time of a reception. Under a bare word such as <c>t</c> or <c>timestamp</c>, firmware as often logs milliseconds, ticks or
/// a count as seconds. So such a column is used only if its first value shows what it is. The counters time the rows well enough without.
/// </summary>
internal sealed class HostTimeColumn(RowTally tally)
{
    private bool isTrusted;
    private bool hasWarned;

    /// <summary>Call it last for each row, so that a damaged one decides nothing.</summary>
    public double? Read(Row row)
    {
        if (!row.Has(Column.Time))
        {
            return null;
        }

        if (isTrusted || row.Fault is not null || row.Header[Column.Time] is not { Rank: Column.Rank.Loose, HasUnit: false })
        {
            return row.Seconds();
        }

        // Zero is the same in any unit.
        var text = row.Field(Column.Time);
        if (NumberText.TryReadReal(text, out double number, out _) && number == 0)
        {
            return 0;
        }

        isTrusted = ShowsItsUnit(text);
        if (isTrusted)
        {
            return row.Seconds();
        }

        string heading = row.Header.HeadingOf(Column.Time);
        string cause = $"the column {TextEncoding.Quote(heading)} is not used, as {TextEncoding.Quote(text)} is no time in a known unit";
        string remedy = $"if it is the host's time, name it time_s or time_ms, or give --columns time_s={heading}:ms";
        tally.Warn(hasWarned ? null : new("column_unused", $"{tally.Name}:{row.LineNumber}: {cause}; {remedy}"));
        hasWarned = true;
        row.Header.Release(Column.Time);
        return null;
    }

    /// <summary>A date, a time of day, Unix time, or a number with decimals.</summary>
    private static bool ShowsItsUnit(ReadOnlySpan<byte> text) => NumberText.TryReadReal(text, out double number, out byte mark)
        ? RowClock.OfUnixTime(number) is not null
            || ((mark != 0 || !double.IsInteger(number)) && Math.Abs(number) < RowClock.LatestSeconds)
        : TimeText.Parse(TextEncoding.Decode(text)) is not null;
}
