namespace PulseFix.Formats;

/// <summary>
/// Refuses text on which Tomlyn would run out of memory before its first word of complaint. It reads a whole key or string at once, and
/// keeps up to a kilobyte for each part of the one and each fault in the other.
/// </summary>
internal static class TomlGuard
{
    /// <summary>Far more than any file needs, and few enough for 100 MB.</summary>
    private const int MostParts = 100_000;

    public static void Check(string text, string file)
    {
        int line = 1, dots = 0, backslashes = 0;
        foreach (char c in text)
        {
            dots = c == '.' ? dots + 1 : c is ',' or '\n' ? 0 : dots;
            backslashes += c == '\\' ? 1 : 0;
            if (c is (< ' ' and not ('\t' or '\n' or '\r')) or '\u007F')
            {
                throw new InputException($"not valid TOML: it holds the control character {(int)c}; is the file damaged?", file, line);
            }

            if (dots > MostParts || backslashes > MostParts)
            {
                throw new InputException($"the file has more than the limit of {MostParts} backslashes, or of dots in one key", file, line);
            }

            line += c == '\n' ? 1 : 0;
        }
    }
}
