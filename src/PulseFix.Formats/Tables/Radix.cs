namespace PulseFix.Formats;

/// <summary>
/// Whether a column's whole numbers are hexadecimal where they have no 0x. Digits alone could be either, so unless the user has said,
/// only the column's first value can show it, by having letters.
/// </summary>
internal sealed class Radix(bool isStatedHex)
{
    /// <summary>A stamp has at least 32 bits, so a shorter word of the letters a to f is not taken for one.</summary>
    private const int ShortestStamp = 8;

    /// <summary>One hexadecimal stamp in 40 has no letter. This many in a row show that the first was a garbled decimal.</summary>
    private const int DisprovingRun = 8;

    private bool? isHex = isStatedHex ? true : null;
    private long lastWithoutLetters;
    private int runWithoutLetters;

    public bool IsDecimal => isHex is false;

    /// <summary>Notes a value that is all hexadecimal digits, and tells whether to read it so.</summary>
    public bool ReadsAsHex(ReadOnlySpan<byte> text, long hexValue)
    {
        if (text.ContainsAnyExceptInRange((byte)'0', (byte)'9'))
        {
            runWithoutLetters = 0;
            isHex ??= text.Length >= ShortestStamp ? true : null;
            return isHex is true;
        }

        runWithoutLetters += hexValue == lastWithoutLetters ? 0 : 1;
        lastWithoutLetters = hexValue;
        isHex = isStatedHex || (isHex is true && runWithoutLetters < DisprovingRun);
        return isHex.Value;
    }
}
