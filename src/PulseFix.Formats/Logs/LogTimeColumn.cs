namespace PulseFix.Formats;

/// <summary>
/// The times of a log. Under a bare word such as <c>t</c> or <c>timestamp</c>, firmware logs milliseconds, ticks or a count as often as
/// seconds, so the first values of such a column are watched.
/// </summary>
internal sealed class LogTimeColumn(RowTally tally)
{
    /// <summary>Several rounds of ranges.</summary>
    private const int RowsWatched = 20;

    private bool isTrusted;
    private bool hasWarned;
    private int wholeRows;
    private double firstSeconds;

    /// <summary>
    /// The time of a row that cannot do without. Whole numbers are taken as seconds, with a warning if they leave under a row a second.
    /// </summary>
    public double Required(Row row)
    {
        double seconds = row.Seconds();
        if (!IsInDoubt(row))
        {
            return seconds;
        }

        firstSeconds = wholeRows++ == 0 ? seconds : firstSeconds;
        isTrusted = wholeRows > RowsWatched || !double.IsInteger(seconds);
        if (wholeRows > RowsWatched && seconds - firstSeconds >= RowsWatched)
        {
            Warn(row, "time_units", $"is read as seconds, which spreads {wholeRows} rows over {seconds - firstSeconds:0} s");
        }

        return seconds;
    }

    /// <summary>
    /// The time of a reception, which the counters can stand in for. The column is used only if its first value shows its unit. Call this
    /// last for each row, so that a damaged one decides nothing.
    /// </summary>
    public double? Optional(Row row)
    {
        if (!row.Has(Column.Time))
        {
            return null;
        }

        if (!IsInDoubt(row))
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

        Warn(row, "column_unused", $"is not used, as {TextEncoding.Quote(text)} is no time in a known unit");
        row.Header.Release(Column.Time);
        return null;
    }

    /// <summary>A date, a time of day, Unix time, or a number with decimals.</summary>
    private static bool ShowsItsUnit(ReadOnlySpan<byte> text) => NumberText.TryReadReal(text, out double number, out byte mark)
        ? RowClock.OfUnixTime(number) is not null
            || ((mark != 0 || !double.IsInteger(number)) && Math.Abs(number) < RowClock.LatestSeconds)
        : TimeText.Parse(TextEncoding.Decode(text)) is not null;

    private bool IsInDoubt(Row row) =>
        !isTrusted && row.Fault is null && row.Header[Column.Time] is { Rank: Column.Rank.Loose, HasUnit: false };

    private void Warn(Row row, string code, string complaint)
    {
        string heading = row.Header.HeadingOf(Column.Time);
        string remedy = $"state its unit: name it time_s or time_ms, or give --columns time_s={heading}:ms";
        string message = $"{tally.Name}:{row.LineNumber}: the column {TextEncoding.Quote(heading)} {complaint}; {remedy}";
        tally.Warn(hasWarned ? null : new(code, message));
        hasWarned = true;
    }
}
