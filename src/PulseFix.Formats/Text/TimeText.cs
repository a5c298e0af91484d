using System.Globalization;

namespace PulseFix.Formats;

/// <summary>A date and time in ISO 8601, or a time of day.</summary>
/// <param name="WholeSeconds">Since 1970, or since midnight. A time without a zone counts as UTC, so the machine's changes nothing.</param>
/// <param name="Fraction">The rest of a second. It is kept apart, as their sum in a double loses the nanoseconds.</param>
/// <param name="StepSeconds">The worth of its last digit.</param>
/// <param name="HasDate">False for a time of day.</param>
internal readonly record struct TimeText(long WholeSeconds, double Fraction, double StepSeconds, bool HasDate)
{
    private const int MaxLength = 48;

    private static readonly string[] TimesOfDay = ["H:mm:ss", "h:mm:ss tt"];

    private static readonly string[] Dates =
    [
        "yyyy-MM-dd'T'HH:mm:ssK", "yyyy-MM-dd H:mm:ssK", "yyyyMMdd'T'HHmmssK", "yyyy'/'MM'/'dd H:mm:ssK",
        "yyyy-MM-dd'T'HH:mm:sszz", "yyyy-MM-dd H:mm:sszz", "yyyy-MM-dd H:mm:ss zzz", "yyyy-MM-dd H:mm:ss 'UTC'",
    ];

    public double Seconds => WholeSeconds + Fraction;

    public static TimeText? Parse(ReadOnlySpan<char> text)
    {
        if (text.Length > MaxLength)
        {
            return null;
        }

        // The library reads seven decimals at most, so it gets the text without them.
        int mark = text.IndexOfAny('.', ',');
        var rest = mark < 0 ? [] : text[(mark + 1)..];
        int decimals = rest.IndexOfAnyExceptInRange('0', '9') is >= 0 and var length ? length : rest.Length;
        bool followsSeconds = mark < 0 || (decimals > 0 && (text[..mark].Count(':') == 2 || mark == "yyyyMMddTHHmmss".Length));
        string whole = (mark < 0 ? text.ToString() : string.Concat(text[..mark], rest[decimals..])).ToUpperInvariant();
        double step = Math.Pow(10, -decimals);
        double fraction = decimals > 0 ? double.Parse(rest[..decimals], CultureInfo.InvariantCulture) * step : 0;
        var culture = CultureInfo.InvariantCulture;
        if (followsSeconds && DateTimeOffset.TryParseExact(whole, Dates, culture, DateTimeStyles.AssumeUniversal, out var moment))
        {
            return new(moment.ToUnixTimeSeconds(), fraction, step, HasDate: true);
        }

        return followsSeconds && TimeOnly.TryParseExact(whole, TimesOfDay, culture, DateTimeStyles.None, out var time)
            ? new(time.Ticks / TimeSpan.TicksPerSecond, fraction, step, HasDate: false)
            : null;
    }

    public double SecondsSince(TimeText earlier) => WholeSeconds - earlier.WholeSeconds + (Fraction - earlier.Fraction);
}
