using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace PulseFix.Live.Tests;

/// <summary>A program that a test starts, and that ends with the test.</summary>
internal sealed class Child : IDisposable
{
    private readonly Process process;

    public Child(ProcessStartInfo start)
    {
        (start.RedirectStandardInput, start.RedirectStandardOutput, start.RedirectStandardError) = (true, true, true);
        process = Process.Start(start)!;
        process.OutputDataReceived += (_, line) => Lines.Enqueue(line.Data ?? "");
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    /// <summary>Its standard output so far.</summary>
    public ConcurrentQueue<string> Lines { get; } = new();

    public StreamWriter Input => process.StandardInput;

    /// <summary>Connects to a port of loopback as soon as something listens there.</summary>
    public static async Task<TcpClient> ConnectAsync(int port)
    {
        async Task<TcpClient?> TryAsync()
        {
            var client = new TcpClient();
            await client.ConnectAsync(IPAddress.Loopback, port).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (client.Connected)
            {
                return client;
            }

            client.Dispose();
            return null;
        }

        return (await Wait.ForAsync($"port {port}", TryAsync, client => client is not null))!;
    }

    /// <summary>Sends a signal, by its name without SIG.</summary>
    public void Signal(string name)
    {
        using var kill = Process.Start(Needs.Program("sh"), ["-c", $"kill -{name} {process.Id}"]);
        kill.WaitForExit();
    }

    public async Task<int> ExitCodeAsync()
    {
        await process.WaitForExitAsync().WaitAsync(Wait.Patience);
        return process.ExitCode;
    }

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
    }
}
