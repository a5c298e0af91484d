using System.Runtime.CompilerServices;

namespace PulseFix.Formats;

/// <summary>
/// The current row of a table, by column. A field that cannot be read gives a dummy value and sets <see cref="Fault"/>, rather than
/// throwing, since a feed may send nothing but bad rows.
/// </summary>
internal sealed class Row(Fields fields, Header header, Action<string> onNewId)
{
    private const double NanosecondsPerSecond = 1e9;

    private readonly RowClock clock = new();
    private readonly IdTable csvIds = new(isCsv: true, onNewId);
    private readonly IdTable jsonIds = new(isCsv: false, onNewId);

    public Header Header { get; private set; } = header;

    public long LineNumber { get; private set; }

    /// <summary>The first thing found wrong with the row.</summary>
    public string? Fault { get; private set; }

    /// <summary>Whether the row is a few words in its first field and nothing else.</summary>
    public bool IsTitle =>
        fields.IsEmptyFrom(1) && fields[0].IndexOf((byte)' ') is > 0 and var gap && char.IsLetter((char)fields[0][gap + 1]);

    public void Start(Header header, long lineNumber)
    {
        Header = header;
        LineNumber = lineNumber;
        Fault = null;
    }

    public void Reject(string fault) => Fault ??= fault;

    /// <summary>Whether the row has a value in a numeric column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Has(Column column) => Header[column] is { } binding && !NumberText.IsAbsent(fields[binding.Index]);

    public ReadOnlySpan<byte> Field(Column column) => Header[column] is { } binding ? fields[binding.Index] : [];

    public string Id(Column column) => Id(column, Field(column));

    /// <summary>The id that a part of the column's field holds.</summary>
    public string Id(Column column, ReadOnlySpan<byte> text) => (Header.IsJson ? jsonIds : csvIds).Find(text) ?? RejectId(column);

    public string? OptionalId(Column column) => Field(column).IsEmpty ? null : Id(column);

    /// <summary>The time in seconds, from a number, a date or a time of day.</summary>
    public double Seconds()
    {
        // A ROS publisher that does not stamp its messages leaves 0 there.
        if (Header.RosStampIndex >= 0 && NumberText.TryReadReal(fields[Header.RosStampIndex], out double stamp, out _) && stamp > 0)
        {
            return stamp / NanosecondsPerSecond;
        }

        var text = Field(Column.Time);
        if (!NumberText.TryReadReal(text, out double number, out byte mark))
        {
            string written = TextEncoding.Decode(text);
            return clock.Read(written) ?? Reject(Column.Time, RowClock.Complaint(written), 0);
        }

        double seconds = InOurUnit(Column.Time, number, mark);
        return Math.Abs(seconds) < RowClock.LatestSeconds ? seconds
            : Header[Column.Time] is { HasUnit: false } && RowClock.OfUnixTime(number) is { } unix ? unix
            : Reject(Column.Time, "is too large for seconds; for other units, name the column time_ms, time_us or time_ns", 0);
    }

    public Point Point() => new(Number(Column.X), Number(Column.Y), Number(Column.Z));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double? OptionalNumber(Column column) => Has(column) ? Number(column) : null;

    /// <summary>A number without which the row is still good. Text that is none gives NaN, and no fault.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double? DispensableNumber(Column column) => Has(column) ? NumberOrNaN(column) : null;

    public double Number(Column column) =>
        NumberText.TryReadReal(Field(column), out double value, out byte mark) ? InOurUnit(column, value, mark) : UnusualNumber(column);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long? OptionalWhole(Column column) => Has(column) ? Whole(column) : null;

    /// <summary>A stamp or a count, in decimal or hexadecimal, with every digit intact.</summary>
    public long Whole(Column column)
    {
        var text = Field(column);
        bool isDecimal = Header[column] is { Radix.IsDecimal: true };
        return isDecimal && NumberText.TryReadDigits(text, out long value) ? value : UnusualWhole(column, text);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double InOurUnit(Column column, double value, byte mark)
    {
        var binding = Header[column]!;
        return mark == 0 || mark == binding.DecimalMark || TryAdoptMark(binding, mark, Field(column))
            ? value / binding.PerUnit
            : Reject(column, "may have a decimal mark or a thousands separator; write all numbers with a decimal point", 0);
    }

    private double UnusualNumber(Column column) => column.IsLength && Units.MetresOf(TextEncoding.Decode(Field(column))) is { } metres
        ? metres * Math.Sign(Header[column]!.PerUnit)
        : Reject(column, "is not a number", 0);

    private double NumberOrNaN(Column column) =>
        NumberText.TryReadReal(Field(column), out double value, out _) ? value / Header[column]!.PerUnit : double.NaN;

    /// <summary>A column may begin with either decimal mark, or change it, but not on a number that could be read both ways.</summary>
    private bool TryAdoptMark(Header.Binding binding, byte mark, ReadOnlySpan<byte> text)
    {
        if ((binding.DecimalMark != 0 || (mark == ',' && Header.DoubtsCommas)) && NumberText.CouldBeGrouped(text))
        {
            return false;
        }

        binding.DecimalMark = mark;
        Header.DoubtsCommas &= mark != ',';
        return true;
    }

    private long UnusualWhole(Column column, ReadOnlySpan<byte> text)
    {
        if (Header[column] is not { } binding || text.IsEmpty)
        {
            return Reject(column, "is empty", 0);
        }

        if (NumberText.TryReadHex(text, out long hex))
        {
            return NumberText.HasHexPrefix(text) || binding.Radix.ReadsAsHex(text, hex) ? hex
                : NumberText.TryReadDigits(text, out long digits) ? digits
                : Reject(column, $"is not decimal; for hexadecimal, use --columns {column}=NAME:hex", 0);
        }

        if (!NumberText.TryReadWhole(text, out long value, out bool isRounded))
        {
            return Reject(column, "is not a whole number", 0);
        }

        return isRounded
            ? Reject(column, "was rounded, as spreadsheets do, and its last digits are lost; use the original log, or import it as text", 0)
            : value;
    }

    private string RejectId(Column column) => TextEncoding.IsOtherCodePage(Field(column))
        ? Reject(column, "is in an unknown code page; save the file as UTF-8", "")
        : Reject(column, $"is no id: an id has at most {Limits.IdBytes} bytes, and no control characters", "");

    private T Reject<T>(Column column, string complaint, T dummy)
    {
        Fault ??= Field(column).IsEmpty ? $"{column} is empty" : $"{column} {TextEncoding.Quote(Field(column))} {complaint}";
        return dummy;
    }
}
