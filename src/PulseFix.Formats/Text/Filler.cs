namespace PulseFix.Formats;

/// <summary>
/// A run of bytes that were never written. After a power cut a file system gives NULs for them, and a memory card 0xFF.
/// </summary>
internal static class Filler
{
    /// <summary>Shorter than any sector, and longer than the padding of a record.</summary>
    public const int ShortestRun = 128;

    private static readonly byte[] Zeros = new byte[ShortestRun];
    private static readonly byte[] Erased = [.. Enumerable.Repeat(byte.MaxValue, ShortestRun)];

    /// <summary>Where the first run begins; -1 if there is none.</summary>
    public static int IndexIn(ReadOnlySpan<byte> text) =>
        text.Length < ShortestRun ? -1 : (int)Math.Min((uint)text.IndexOf(Zeros), (uint)text.IndexOf(Erased));

    public static bool Begins(ReadOnlySpan<byte> text) => text.StartsWith(Zeros) || text.StartsWith(Erased);
}
