using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;

namespace PulseFix.Formats.Tests;

/// <summary>A clean file, saved again as editors, spreadsheets and people do.</summary>
internal static partial class Resaved
{
    private static readonly Dictionary<string, Func<string, byte[]>> AnyText = new()
    {
        ["byte-order mark"] = text => Marked(Encoding.UTF8, text),
        ["UTF-16 LE"] = text => Marked(Encoding.Unicode, text),
        ["UTF-16 BE"] = text => Marked(Encoding.BigEndianUnicode, text),
        ["UTF-16 without a mark"] = Encoding.Unicode.GetBytes,
        ["UTF-32"] = text => Marked(Encoding.UTF32, text),
        ["Windows-1252"] = CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetBytes,
        ["CR LF"] = text => Utf8(text.Replace("\n", "\r\n", StringComparison.Ordinal)),
        ["CR"] = text => Utf8(text.Replace('\n', '\r')),
        ["no last line end"] = text => Utf8(text.TrimEnd()),
        ["empty lines"] = text => Utf8("\n \n" + text.Replace("\n", "\n\n", StringComparison.Ordinal)),
        ["comments"] = text => Utf8("# bench 2, \"north\" wall\n" + text.Replace("\n", "\n# 1,2,3,4\n", StringComparison.Ordinal)),
        ["gzip"] = text => Gzip(Utf8(text)),
        ["gzip of UTF-16"] = text => Gzip(Marked(Encoding.Unicode, text)),
    };

    private static readonly Dictionary<string, Func<string, byte[]>> TablesOnly = new()
    {
        ["tabs"] = text => Utf8(text.Replace(',', '\t')),
        ["aligned with spaces"] = text => Rows(text, (row, _) => string.Concat(row.Select(field => field.PadLeft(20)))),
        ["semicolons and decimal commas"] = text => Utf8(DecimalPoint().Replace(text.Replace(',', ';'), ",")),
        ["upper-case header"] = text => Rows(text, (row, i) => string.Join(',', row.Select(f => i == 0 ? f.ToUpperInvariant() : f))),
        ["spaces in the header"] = text => Rows(text, (row, i) => string.Join(',', row.Select(f => i == 0 ? f.Replace('_', ' ') : f))),
        ["header as a comment"] = text => Utf8($"# {text}"),
        ["padding"] = text => Rows(text, (row, _) => $"  {string.Join(" ,\t", row)} "),
        ["quotes"] = text => Rows(text, (row, _) => string.Join(", ", row.Select(field => $"\"{field}\""))),
        ["rows of empty cells"] = text => Rows(text, (row, _) => $"{string.Join(',', row)}\n{new string(',', row.Length - 1)}"),
        ["title"] = text => Utf8($"sep=,\nSurvey of the hall, second floor,,\n\n{text}"),
        ["trailing delimiters"] = text => Rows(text, (row, i) => string.Join(',', row) + (i == 0 ? "" : ",,")),
        ["extra columns"] = text => Rows(text, (row, i) => $"{(i == 0 ? "" : i)},{string.Join(',', row)},\"a \"\"note\"\", too\""),
        ["reversed columns"] = text => Rows(text, (row, _) => string.Join(',', row.Reverse())),
        ["repeated header"] = text => Rows(text, (row, i) => (i == 2 ? text[..(text.IndexOf('\n') + 1)] : "") + string.Join(',', row)),
    };

    public static TheoryData<string> TextWays => [.. AnyText.Keys];

    public static TheoryData<string> TableWays => [.. AnyText.Keys, .. TablesOnly.Keys];

    public static byte[] As(string way, string text) => (AnyText.GetValueOrDefault(way) ?? TablesOnly[way])(text);

    public static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    public static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }

    /// <summary>Runs a check where numbers have a decimal comma, the minus sign is not a hyphen, and I does not lower to i.</summary>
    public static void InForeignLocale(Action check)
    {
        var before = CultureInfo.CurrentCulture;
        var foreign = (CultureInfo)CultureInfo.GetCultureInfo("tr-TR").Clone();
        foreign.NumberFormat.NegativeSign = "\u2212";
        CultureInfo.CurrentCulture = foreign;
        try
        {
            check();
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    public static string Write(this ScratchFolder folder, string name, byte[] bytes)
    {
        File.WriteAllBytes(folder[name], bytes);
        return folder[name];
    }

    private static byte[] Marked(Encoding encoding, string text) => [.. encoding.Preamble, .. encoding.GetBytes(text)];

    private static byte[] Rows(string text, Func<string[], int, string> rewrite) =>
        Utf8(string.Concat(text.TrimEnd().Split('\n').Select((row, index) => rewrite(row.Split(','), index) + "\n")));

    [GeneratedRegex(@"(?<=\d)\.(?=\d)")]
    private static partial Regex DecimalPoint();
}
