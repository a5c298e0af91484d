using System.Globalization;

namespace PulseFix.Studies.Paper;

/// <summary>How a claim stands against the results.</summary>
internal enum Verdict
{
    Reproduced,
    Differs,
    CannotBeChecked,
}

/// <summary>Something that the paper states, and what the results say to it.</summary>
/// <param name="Statement">The claim, in short.</param>
/// <param name="Figures">The figures that bear on it.</param>
/// <param name="Test">What has to hold for it to count as reproduced.</param>
/// <param name="Measured">What was found.</param>
/// <param name="Verdict">The outcome of the test.</param>
internal sealed record Claim(string Statement, string Figures, string Test, string Measured, Verdict Verdict)
{
    public static Claim Judge(string statement, string figures, string test, bool holds, params FormattableString[] measured) =>
        new(statement, figures, test, Join(measured), holds ? Verdict.Reproduced : Verdict.Differs);

    /// <summary>A claim about the authors' own recordings, which a simulation can illustrate but never confirm.</summary>
    public static Claim Unchecked(string statement, string figures, params FormattableString[] simulated) =>
        new(statement, figures, "Needs the authors' recordings", Join(simulated), Verdict.CannotBeChecked);

    private static string Join(FormattableString[] parts) => string.Join(' ', parts.Select(part => part.ToString(new ThreeDigits())));

    /// <summary>Writes a number that has no format of its own to three digits, or to two with an exponent if it is small.</summary>
    private sealed class ThreeDigits : IFormatProvider, ICustomFormatter
    {
        public object? GetFormat(Type? formatType) => formatType == typeof(ICustomFormatter) ? this : null;

        public string Format(string? format, object? arg, IFormatProvider? formatProvider) => (format, arg) switch
        {
            (_, double number) when !double.IsFinite(number) => "none",
            (null, double number) => Format(number switch { > 0 and < 0.01 => "0.0e0", >= 1000 => "0", _ => "G3" }, number, formatProvider),
            (_, IFormattable value) => value.ToString(format, CultureInfo.InvariantCulture),
            _ => arg?.ToString() ?? "none",
        };
    }
}
