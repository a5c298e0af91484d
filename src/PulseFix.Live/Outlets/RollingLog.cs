using System.Globalization;
using PulseFix.Formats;

namespace PulseFix.Live.Outlets;

/// <summary>
/// A recording that goes on, as a folder of logs. A new one begins with each run, with each day in UTC, and when one is full. Each is named
/// after its start and begins with its header. No file that exists is ever opened.
/// </summary>
internal sealed class RollingLog : ISpoolTarget
{
    private readonly string folder;
    private readonly long mostBytes;
    private readonly Func<DateTime> utcNow;
    private GrowingFile file;
    private DateTime day;
    private byte[] header = [];
    private bool hasRows;

    /// <exception cref="InputException">No file can be made in the folder.</exception>
    public RollingLog(string folder, long mostBytes, Func<DateTime> utcNow)
    {
        this.folder = folder;
        this.mostBytes = mostBytes;
        this.utcNow = utcNow;
        InputException.Require(!File.Exists(Path.TrimEndingDirectorySeparator(folder)), $"{folder} is a file, and not a folder");
        file = OutputPath.Creating(folder, Begin);
    }

    /// <summary>Whether <c>--record</c> asks for one.</summary>
    public static bool IsFolder(string path) => Path.EndsInDirectorySeparator(path) || Directory.Exists(path);

    public void Write(ReadOnlySpan<byte> bytes)
    {
        bool isNewDay = utcNow().Date != day;
        int written = 0;
        for (int at = 0, length; at < bytes.Length; at += length)
        {
            length = bytes[at..].IndexOf((byte)'\n') is >= 0 and var end ? end + 1 : bytes.Length - at;
            bool isHeader = LogWriter.IsHeader(bytes[at..]);
            if (hasRows && (isNewDay || file.Bytes + at - written + length > mostBytes))
            {
                file.Write(bytes[written..at]);
                written = at;
                isNewDay = false;
                Roll(isHeader ? [] : header);
            }

            header = isHeader ? bytes.Slice(at, length).ToArray() : header;
            hasRows |= !isHeader;
        }

        file.Write(bytes[written..]);
    }

    public void Dispose() => file.Dispose();

    private void Roll(byte[] firstLine)
    {
        var next = Begin();
        file.Dispose();
        file = next;
        file.Write(firstLine);
        hasRows = false;
    }

    /// <summary>Names sort by time. A count tells apart those of one second, or of a clock that was set back.</summary>
    private GrowingFile Begin()
    {
        var now = utcNow();
        day = now.Date;
        Directory.CreateDirectory(folder);
        for (int count = 0; ; count++)
        {
            string path = Path.Combine(folder, string.Create(CultureInfo.InvariantCulture, $"{now:yyyy-MM-dd'T'HHmmss}Z-{count:000}.csv"));
            try
            {
                return new(path, FileMode.CreateNew);
            }
            catch (IOException) when (Path.Exists(path))
            {
                // That name is taken, perhaps by another server a moment ago.
            }
        }
    }
}
