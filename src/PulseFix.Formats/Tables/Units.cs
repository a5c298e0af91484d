using System.Globalization;
using System.Text.RegularExpressions;

namespace PulseFix.Formats;

/// <summary>The units in which a table may give its values. Each has the number of it that make one of ours, which comes first.</summary>
internal static partial class Units
{
    private const double InchesPerMetre = 1 / 0.0254;
    private const double InchesPerFoot = 12;

    public static Dictionary<string, double> Length { get; } = Named(
        ("m metre metres meter meters", 1),
        ("cm centimetres centimeters", 1e2),
        ("mm millimetres millimeters", 1e3),
        ("ft foot feet", InchesPerMetre / InchesPerFoot),
        ("in inch inches", InchesPerMetre));

    public static Dictionary<string, double> Time { get; } = Named(
        ("s sec secs second seconds", 1),
        ("ms msec millis milliseconds", 1e3),
        ("us \u00B5s \u03BCs usec micros microseconds", 1e6),
        ("ns nsec nanos nanoseconds", 1e9),
        ("ps", 1e12));

    public static Dictionary<string, double> Speed { get; } = Named(("m_s", 1), ("cm_s", 1e2), ("mm_s", 1e3));

    public static Dictionary<string, double> Angle { get; } = Named(("rad", 1), ("deg", 180 / Math.PI), ("cycles", 1 / Math.Tau));

    public static Dictionary<string, double> Frequency { get; } = Named(("hz", 1), ("khz", 1e-3), ("mhz", 1e-6), ("ghz", 1e-9));

    /// <summary>A unit as it is written, in the form in which these tables have it.</summary>
    public static string Word(string text) => text.Trim(' ', '(', ')', '[', ']') switch
    {
        "'" or "\u2032" or "\u2019" => "ft",
        "\"" or "''" or "\u2033" or "\u201D" => "in",
        var word => Spelling.Normalize(word),
    };

    /// <summary>Reads a length that carries its units, as <c>3.2 m</c>, <c>10 ft</c> or <c>12' 6 1/2"</c> does.</summary>
    public static double? MetresOf(string text)
    {
        var match = Measure().Match(text);
        var (amounts, words) = (match.Groups["amount"].Captures, match.Groups["unit"].Captures);
        string[] units = [.. words.Select(word => Word(word.Value))];
        if (!match.Success || units is not ([_] or ["ft" or "foot" or "feet", "in" or "inch" or "inches"]) || !Length.ContainsKey(units[0]))
        {
            return null;
        }

        double metres = amounts.Zip(units, (amount, unit) => Amount(amount.Value) / Length[unit]).Sum();
        return match.Groups["minus"].Success ? -metres : metres;
    }

    /// <summary>A number, a fraction, or one of each.</summary>
    private static double Amount(string text) => text.Split([' ', '-'], StringSplitOptions.RemoveEmptyEntries)
        .Select(part => Array.ConvertAll(part.Split('/'), number => double.Parse(number.Replace(',', '.'), CultureInfo.InvariantCulture)))
        .Sum(numbers => numbers is [var above, var below] ? above / below : numbers[0]);

    private static Dictionary<string, double> Named(params (string Words, double PerUnit)[] units) => units
        .SelectMany(unit => unit.Words.Split(' ').Select(word => (Spelling.Normalize(word), unit.PerUnit)))
        .ToDictionary();

    /// <summary>A comma before three digits could part thousands, so it makes no amount.</summary>
    [GeneratedRegex(
        """^(?<minus>[-\u2212])?((?<amount>([0-9]{1,9}[ -])?[0-9]{1,2}/[1-9][0-9]?|[0-9]{1,9}(\.[0-9]{1,20}|,[0-9]{1,2})?) ?"""
            + """(?<unit>[A-Za-z]+\.?|''|['"\u2032\u2033\u2019\u201D])( ?-? ?(?=[0-9]))?){1,2}$""",
        RegexOptions.ExplicitCapture)]
    private static partial Regex Measure();
}
