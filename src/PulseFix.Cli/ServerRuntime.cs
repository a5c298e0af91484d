using System.Runtime.InteropServices;
using System.Text;

namespace PulseFix.Cli;

/// <summary>
/// The runtime's settings for <c>serve</c>. By default, code runs unoptimized for its first seconds. That suits the other commands, but
/// leaves a busy feed seconds behind. The runtime reads such settings only as it starts, so the process replaces itself once, which keeps
/// its id, its streams and its signals.
/// </summary>
internal static class ServerRuntime
{
    private const string QuickJit = "DOTNET_TC_QuickJit";

    /// <summary>Pool threads that spin while they wait for the next fix take a fifth of a core from positioning.</summary>
    private const string NoSpinning = "DOTNET_ThreadPool_UnfairSemaphoreSpinLimit=0";

    /// <summary>Returns only if the settings are made already, or cannot be; the server then runs as it is.</summary>
    public static void Enter()
    {
        if (!OperatingSystem.IsLinux() || Environment.GetEnvironmentVariable(QuickJit) is not null)
        {
            return;
        }

        try
        {
            nint[] arguments = ToArray(File.ReadAllBytes("/proc/self/cmdline"));
            byte[] settings = Encoding.UTF8.GetBytes($"{QuickJit}=0\0{NoSpinning}\0");
            nint[] variables = ToArray([.. settings, .. File.ReadAllBytes("/proc/self/environ")]);

            // The next runtime needs this name for its diagnostic port, and would otherwise go without one and leave the file behind.
            Array.ForEach(Directory.GetFiles(Path.GetTempPath(), $"dotnet-diagnostic-{Environment.ProcessId}-*-socket"), File.Delete);
            _ = Execute(Encoding.UTF8.GetBytes($"{Environment.ProcessPath}\0"), arguments, variables);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // A sandbox may hide /proc, or have no folder for temporary files.
        }
    }

    /// <summary>Turns strings that each end in NUL into C's array of them, which ends in a null pointer.</summary>
    private static nint[] ToArray(byte[] strings)
    {
        nint copy = Marshal.AllocHGlobal(strings.Length);
        Marshal.Copy(strings, 0, copy, strings.Length);
        return [.. Enumerable.Range(0, strings.Length).Where(i => i == 0 || strings[i - 1] == 0).Select(start => copy + start), 0];
    }

    [DllImport("libc", EntryPoint = "execve")]
    private static extern int Execute(byte[] path, nint[] arguments, nint[] variables);
}
