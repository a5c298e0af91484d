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
        [(byte)'7', (byte)'z', 0xBC, 0xAF, ..] => "this is a 7-Zip archive; unpack it",
        _ when head.StartsWith("#ROSBAG V"u8) => "this is a ROS bag; write its topic as CSV with rostopic echo -p -b BAG TOPIC",
        [0x89, (byte)'M', (byte)'C', (byte)'A', (byte)'P', ..] => "this is an MCAP recording; export its topic as CSV",
        _ when head.StartsWith("SQLite format 3"u8) => "this is an SQLite database, such as a ROS 2 bag; export its rows as CSV",
        _ when head.StartsWith("MATLAB 5.0 MAT"u8) || head.StartsWith("MATLAB 7.3 MAT"u8) => "this is a MAT-file; save its table as CSV",
        _ => null,
    };
}
