using System.Globalization;
using PulseFix.Studies.Metrics;

namespace PulseFix.Studies.Paper;

/// <summary>How a claim stands against the results.</summary>
internal enum Verdict
{
    /// <summary>It holds under at least one of the conditions that the paper leaves open.</summary>
    Reproduced,

    /// <summary>It fails under all of them.</summary>
    Differs,
    Inconclusive,
    CannotBeChecked,
}

/// <summary>What a claim's test found under one rule, and at one Eb/N0 if it was made at one.</summary>
internal sealed record Outcome(string Rule, double? EbN0Db, Finding Finding);

/// <summary>Something that the paper states, and what the results say to it.</summary>
/// <param name="Statement">The claim, in short.</param>
/// <param name="Figures">The figures that bear on it.</param>
/// <param name="Test">What has to hold.</param>
/// <param name="Measured">What was found.</param>
/// <param name="Outcomes">The test's result under each set of conditions. There are none if it cannot be made.</param>
internal sealed record Claim(string Statement, string Figures, string Test, string Measured, IReadOnlyList<Outcome> Outcomes)
{
    public Verdict Verdict => Outcomes.Max(outcome => (Finding?)outcome.Finding) switch
    {
        Finding.Holds => Verdict.Reproduced,
        Finding.Fails => Verdict.Differs,
        Finding.Unclear => Verdict.Inconclusive,
        _ => Verdict.CannotBeChecked,
    };

    public static Claim Judge(string statement, string figures, string test, Outcome[] outcomes, params FormattableString[] measured) =>
        new(statement, figures, test, string.Join(' ', measured.Select(part => part.ToString(new ShortNumbers()))), outcomes);

    /// <summary>A claim about the authors' own recordings, which a simulation can illustrate but never confirm.</summary>
    public static Claim Unchecked(string statement, string figures, params FormattableString[] simulated) =>
        Judge(statement, figures, "Needs the authors' recordings", [], simulated);

    /// <summary>The conditions under which the test gave this finding, such as "strongest at 8, 11 dB".</summary>
    public string Where(Finding finding) => string.Join("; ", Outcomes
        .Where(outcome => outcome.Finding == finding)
        .GroupBy(outcome => outcome.Rule, outcome => outcome.EbN0Db?.ToString(CultureInfo.InvariantCulture))
        .Select(levels => levels.First() is null ? levels.Key : $"{levels.Key} at {string.Join(", ", levels)} dB"));

    /// <summary>Writes a number that has no format of its own to three digits, or to two with an exponent if it is small.</summary>
    private sealed class ShortNumbers : IFormatProvider, ICustomFormatter
    {
        public object? GetFormat(Type? formatType) => formatType == typeof(ICustomFormatter) ? this : null;

        public string Format(string? format, object? arg, IFormatProvider? formatProvider) => (format, arg) switch
        {
            (_, Estimate estimate) => Format(format, estimate.Value, formatProvider),
            (_, double number) when !double.IsFinite(number) => "none",
            (null, double number) => Format(number switch { > 0 and < 0.01 => "0.0e0", >= 1000 => "0", _ => "G3" }, number, formatProvider),
            (_, IFormattable value) => value.ToString(format, CultureInfo.InvariantCulture),
            _ => arg?.ToString() ?? "none",
        };
    }
}
