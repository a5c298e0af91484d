using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace PulseFix.Live.Serial;

/// <summary>
/// Linux opens a port as a terminal, which echoes what it receives until it is made raw. A device may take the echo of its own output for
/// commands. <c>SerialPort</c> needs milliseconds to get that far, so here the port is opened and made raw in three calls back to back.
/// </summary>
internal static partial class RawTerminal
{
    /// <summary>O_RDWR, O_NOCTTY, O_NONBLOCK and O_CLOEXEC, as Linux numbers them on x86 and Arm.</summary>
    private const int OpenFlags = 0x2 | 0x100 | 0x800 | 0x80000;

    /// <summary>TCSANOW and TCOFLUSH.</summary>
    private const int AtOnce = 0, UnsentOutput = 1;

    /// <summary>More than any C library's <c>termios</c> takes.</summary>
    private const int SettingsBytes = 256;

    /// <summary>
    /// Makes a port raw, and holds it open so that it stays so. Null if it cannot, which leaves the error to <c>SerialPort</c>.
    /// </summary>
    public static SafeFileHandle? Hold(string device)
    {
        if (!OperatingSystem.IsLinux())
        {
            return null;
        }

        // A turn on no file compiles and binds the calls, which would otherwise take the time that is to be saved.
        Span<byte> settings = stackalloc byte[SettingsBytes];
        OpenRaw("", settings);
        return OpenRaw(device, settings) is >= 0 and var file ? new(file, ownsHandle: true) : null;
    }

    private static int OpenRaw(string device, Span<byte> settings)
    {
        int file = Open(device, OpenFlags);
        bool isTerminal = GetSettings(file, settings) == 0;
        MakeRaw(settings);
        _ = SetSettings(isTerminal ? file : -1, AtOnce, settings);
        _ = Discard(file, UnsentOutput);
        return file;
    }

    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    [LibraryImport("libc", EntryPoint = "tcgetattr")]
    private static partial int GetSettings(int file, Span<byte> settings);

    [LibraryImport("libc", EntryPoint = "cfmakeraw")]
    private static partial void MakeRaw(Span<byte> settings);

    [LibraryImport("libc", EntryPoint = "tcsetattr")]
    private static partial int SetSettings(int file, int when, ReadOnlySpan<byte> settings);

    [LibraryImport("libc", EntryPoint = "tcflush")]
    private static partial int Discard(int file, int queue);
}
