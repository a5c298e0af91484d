using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace PulseFix.Formats;

/// <summary>Tells how text is encoded. We read UTF-8, UTF-16, UTF-32 and Windows-1252.</summary>
internal static class TextEncoding
{
    private const int QuotedLength = 40;
    private const int LongestAccentedRun = 2;

    private static readonly SearchValues<byte> BelowTab = SearchValues.Create([0, 1, 2, 3, 4, 5, 6, 7, 8]);

    /// <summary>
    /// The encoding of text that begins so, if its characters are wider than a byte. Without a mark, ASCII gives it away.
    /// </summary>
    public static Encoding? DetectWide(ReadOnlySpan<byte> head) => head switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xFF, 0xFE, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
        _ => HasZerosAt(1, head) ? Encoding.Unicode : HasZerosAt(0, head) ? Encoding.BigEndianUnicode : null,
    };

    /// <summary>Reads UTF-8, or else Windows-1252: accented letters in that code page are all but never valid UTF-8.</summary>
    public static string Decode(ReadOnlySpan<byte> text) =>
        (Utf8.IsValid(text) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1252)!).GetString(text);

    /// <summary>Whether text that is not UTF-8 is unlike Windows-1252 too, whose accented letters stand among plain ones.</summary>
    public static bool IsOtherCodePage(ReadOnlySpan<byte> text)
    {
        int run = 0;
        for (int i = 0; i < text.Length && run <= LongestAccentedRun; i++)
        {
            // 0xC3 begins the accented letters of UTF-8, so here it shows UTF-8 with a stray byte.
            run = text[i] == 0xC3 ? LongestAccentedRun + 1 : text[i] > 0x7F ? run + 1 : 0;
        }

        return run > LongestAccentedRun && !Utf8.IsValid(text);
    }

    /// <summary>Text has no bytes below the tab, while in samples and in random data a few in a hundred are.</summary>
    public static bool IsBinary(ReadOnlySpan<byte> data) => data.CountAny(BelowTab) > data.Length / 100;

    public static ReadOnlySpan<byte> WithoutMark(ReadOnlySpan<byte> text) => text is [0xEF, 0xBB, 0xBF, ..] ? text[3..] : text;

    /// <summary>A piece of the user's text, short enough for a message.</summary>
    public static string Quote(ReadOnlySpan<byte> text) => Quote(Decode(text));

    /// <inheritdoc cref="Quote(ReadOnlySpan{byte})"/>
    public static string Quote(string text) => text.Length <= QuotedLength ? $"'{text}'" : $"'{text[..QuotedLength]}...'";

    /// <summary>Whether every other byte is zero, from this one on, and no byte between.</summary>
    private static bool HasZerosAt(int first, ReadOnlySpan<byte> head)
    {
        bool alternates = head.Length > 1;
        for (int i = 0; i < head.Length; i++)
        {
            alternates &= (head[i] == 0) == (i % 2 == first);
        }

        return alternates;
    }
}
