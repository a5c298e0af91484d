using System.Buffers;

namespace PulseFix.Formats;

/// <summary>Keeps users' text as text in the CSV that we write.</summary>
internal static class CsvText
{
    /// <summary>Delimiters, the quote, and what could begin a comment.</summary>
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"#%/`");

    /// <summary>
    /// A field that spreadsheets show and never run: text that begins like a formula gets an apostrophe in front. It is quoted where
    /// CSV needs that, and control characters, which could break the row, are replaced.
    /// </summary>
    public static string Escape(string text)
    {
        if (text.AsSpan().ContainsAnyInRange('\0', '\u001F'))
        {
            text = string.Concat(text.Select(c => char.IsControl(c) ? '\uFFFD' : c));
        }

        text = LooksLikeFormula(text) ? $"'{text}" : text;
        return text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    /// <summary>Takes off the apostrophe that <see cref="Escape"/> put on.</summary>
    public static string Unguard(string text) => text.StartsWith('\'') && LooksLikeFormula(text) ? text[1..] : text;

    /// <summary>Looks past apostrophes, so that text which already has one gets another, and comes back as it was.</summary>
    private static bool LooksLikeFormula(ReadOnlySpan<char> text) => text.TrimStart("' ") is ['=' or '+' or '-' or '@', ..];
}
