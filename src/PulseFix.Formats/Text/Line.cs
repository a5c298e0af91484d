namespace PulseFix.Formats;

/// <summary>One line of input, without its line end. It lasts until the next line is read.</summary>
/// <param name="text">Its bytes.</param>
/// <param name="number">Its place, from 1.</param>
/// <param name="isWhole">False for a line without a line end, which may have been cut off.</param>
internal readonly ref struct Line(ReadOnlySpan<byte> text, long number, bool isWhole = true)
{
    /// <summary>Its bytes, less the byte-order mark that every part of a joined file may begin with.</summary>
    public ReadOnlySpan<byte> Text { get; } = TextEncoding.WithoutMark(text);

    public long Number { get; } = number;

    public bool IsWhole { get; } = isWhole;

    /// <summary>Whether it follows a damaged stretch, which may have taken its start.</summary>
    public bool FollowsDamage { get; init; }

    /// <summary>Whether it has bytes that no text has, other than as padding at its ends.</summary>
    public bool IsBinary => Trim(Text).ContainsAnyInRange((byte)0, (byte)7);

    /// <summary>Whether it is more like a row than like a title, a banner or a prompt.</summary>
    public bool LooksLikeData
    {
        get
        {
            int digits = 0;
            foreach (byte c in Text)
            {
                digits += char.IsAsciiDigit((char)c) ? 1 : 0;
            }

            return !IsBlankOrComment && (Text is [(byte)'{', ..] || 2 * digits > Text.Length);
        }
    }

    public bool IsBlank => Trim(Text).IsEmpty;

    /// <summary>Comments are as in Python, MATLAB or C, and include the fence round text that was copied from Markdown.</summary>
    public bool IsBlankOrComment => Trim(Text) switch
    {
        [(byte)'#', ..] and var text => !BeginsWithSpreadsheetError(text),
        [] or [(byte)'%' or (byte)'`', ..] or [(byte)'/', (byte)'/', ..] => true,
        _ => false,
    };

    /// <summary>Drops white space and control characters, such as the NULs and Ctrl-Z that loggers leave, from both ends.</summary>
    public static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> text)
    {
        while (text is [<= (byte)' ', ..])
        {
            text = text[1..];
        }

        while (text is [.., <= (byte)' '])
        {
            text = text[..^1];
        }

        return text;
    }

    /// <summary>Takes the first line off text that is in memory. It is not whole if the text ends before it does.</summary>
    public static Line Take(scoped ref ReadOnlySpan<byte> text, long number)
    {
        int length = IndexOfEnd(text);
        var line = length < 0 ? new Line(text, number, isWhole: false) : new Line(text[..length], number);
        text = length < 0 ? [] : text[(length + (text[length..].StartsWith("\r\n"u8) ? 2 : 1))..];
        return line;
    }

    /// <summary>Where the first line of the text ends, by CR or LF; -1 if it does not.</summary>
    public static int IndexOfEnd(ReadOnlySpan<byte> text) => text.IndexOfAny((byte)'\n', (byte)'\r');

    /// <summary>Such a line is a row with a bad first cell.</summary>
    private static bool BeginsWithSpreadsheetError(ReadOnlySpan<byte> text) =>
        text.IndexOfAny(",;\t"u8) is > 0 and var end
        && TextEncoding.Decode(text[..end]) is "#DIV/0!" or "#N/A" or "#NAME?" or "#NULL!" or "#NUM!" or "#REF!" or "#VALUE!";
}
