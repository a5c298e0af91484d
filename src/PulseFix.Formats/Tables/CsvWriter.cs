using System.Globalization;

namespace PulseFix.Formats;

/// <summary>Writes CSV a field at a time, in any locale, without allocating. A row reaches the output in one piece.</summary>
internal sealed class CsvWriter(TextWriter output)
{
    /// <summary>Room for any number and its comma.</summary>
    private const int NumberChars = 32;

    private char[] row = new char[256];
    private int length;

    public void WriteHeader(params IEnumerable<Column> columns) => output.Write($"{string.Join(',', columns)}\n");

    /// <summary>Adds a user's text, kept from running as a formula.</summary>
    public CsvWriter Text(string? text)
    {
        string field = CsvText.Escape(text ?? "");
        field.CopyTo(Reserve(field.Length + 1));
        return EndField(field.Length);
    }

    public CsvWriter Whole(long? value) => Formatted(value);

    /// <summary>Adds a number with as many digits as it takes to read back exactly.</summary>
    public CsvWriter Exact(double? value) => Formatted(value);

    /// <summary>Adds a number rounded to some decimals, without trailing zeros.</summary>
    public CsvWriter Rounded(double? value, int decimals)
    {
        // Whole numbers print several times faster than doubles, so print one, and put the point in afterwards.
        double? scaled = value * NumberText.PowersOfTen[decimals];
        if (scaled is not (> -1e18 and < 1e18))
        {
            return Exact(value);
        }

        long digits = (long)Math.Round(scaled.Value);
        for (; decimals > 0 && digits % 10 == 0; decimals--)
        {
            digits /= 10;
        }

        var room = Reserve(NumberChars);
        int end = 0;
        if (digits < 0)
        {
            room[end++] = '-';
        }

        var (whole, fraction) = Math.DivRem((ulong)Math.Abs(digits), (ulong)NumberText.PowersOfTen[decimals]);
        whole.TryFormat(room[end..], out int written, default, CultureInfo.InvariantCulture);
        end += written;
        if (decimals > 0)
        {
            // A leading 1 keeps the fraction's zeros, and the point then takes its place.
            (fraction + (ulong)NumberText.PowersOfTen[decimals]).TryFormat(room[end..], out written, default, CultureInfo.InvariantCulture);
            room[end] = '.';
            end += written;
        }

        return EndField(end);
    }

    public void EndRow()
    {
        row[length - 1] = '\n';
        output.Write(row, 0, length);
        length = 0;
    }

    private CsvWriter Formatted<T>(T? value)
        where T : struct, ISpanFormattable
    {
        var room = Reserve(NumberChars);
        int written = 0;
        value?.TryFormat(room, out written, default, CultureInfo.InvariantCulture);
        return EndField(written);
    }

    private Span<char> Reserve(int count)
    {
        if (length + count > row.Length)
        {
            Array.Resize(ref row, 2 * (length + count));
        }

        return row.AsSpan(length);
    }

    private CsvWriter EndField(int written)
    {
        length += written;
        row[length++] = ',';
        return this;
    }
}
