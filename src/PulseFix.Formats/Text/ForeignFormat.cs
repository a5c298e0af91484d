namespace PulseFix.Formats;

/// <summary>Knows by their first bytes the files that people pass by mistake, and says what to do with each.</summary>
internal static class ForeignFormat
{
    public static string? Describe(ReadOnlySpan<byte> head) => head switch
    {
        [(byte)'P', (byte)'K', 3, 4, ..] => "this is a zip archive or a workbook; unpack it, or save the sheet as CSV",
        [0xD0, 0xCF, 0x11, 0xE0, ..] => "this is an Excel workbook; save the sheet as CSV",
        [0xFD, (byte)'7', (byte)'z', (byte)'X', (byte)'Z', ..] => "this file is packed with xz; unpack it, or pack it with gzip",
        [0x28, 0xB5, 0x2F, 0xFD, ..] => "this file is packed with zstd; unpack it, or pack it with gzip",
        _ => null,
    };
}
