using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace PulseFix.Live.Tests;

/// <summary>A serial device that the test plays, under a fixed name, as udev gives one. Disposing of it unplugs it.</summary>
internal sealed class PseudoTerminal : IDisposable
{
    private readonly FileStream master;
    private readonly string name;

    public PseudoTerminal(string name)
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "it needs /dev/ptmx");
        this.name = name;
        master = new("/dev/ptmx", FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite, bufferSize: 0);
        Assert.Equal(0, Unlock(master.SafeFileHandle));
        File.CreateSymbolicLink(name, Marshal.PtrToStringUTF8(DeviceName(master.SafeFileHandle))!);
    }

    public Task WriteAsync(byte[] bytes) => Task.Run(() => master.Write(bytes)).WaitAsync(Wait.Patience);

    /// <summary>What the host has typed.</summary>
    public async Task<string> ReadAsync(int count) => Encoding.ASCII.GetString(await ReadBytesAsync(count));

    public async Task<byte[]> ReadBytesAsync(int count)
    {
        byte[] typed = new byte[count];
        await Task.Run(() => master.ReadExactly(typed)).WaitAsync(Wait.Patience);
        return typed;
    }

    public void Dispose()
    {
        File.Delete(name);
        master.Dispose();
    }

    [DllImport("libc", EntryPoint = "unlockpt")]
    private static extern int Unlock(SafeFileHandle master);

    [DllImport("libc", EntryPoint = "ptsname")]
    private static extern nint DeviceName(SafeFileHandle master);
}
