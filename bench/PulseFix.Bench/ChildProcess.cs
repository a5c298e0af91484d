using System.Diagnostics;
using System.Globalization;
using System.Text.Json;

namespace PulseFix.Bench;

/// <summary>What a whole process cost. Private memory is the peak of its anonymous resident pages, sampled every 10 ms (Linux).</summary>
internal sealed record ProcessCost(double Seconds, double PrivateMegabytes, double ResidentMegabytes, string Output);

/// <summary>Runs the tool and its peers as whole processes.</summary>
internal static class ChildProcess
{
    public const string Python = "/usr/bin/python3";
    public const string Mosquitto = "/usr/sbin/mosquitto";
    public const string PeerFolder = "../shared/tools";

    public static string ToolPath { get; } = Path.Combine(AppContext.BaseDirectory, "PulseFix.Cli.dll");

    public static ProcessCost Tool(params string[] args) => Run("dotnet", [ToolPath, .. args]);

    /// <summary>Seconds that GNU Radio takes to filter a file of floats, and that NumPy takes to draw as much noise.</summary>
    public static (double FilterSeconds, double NoiseSeconds) Peers(string floatFile)
    {
        using var json = JsonDocument.Parse(Run(Python, $"{PeerFolder}/peers.py", floatFile).Output);
        return (json.RootElement.GetProperty("gnuradio_filter_s").GetDouble(), json.RootElement.GetProperty("numpy_noise_s").GetDouble());
    }

    public static ProcessCost Run(string program, params string[] args)
    {
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(new ProcessStartInfo(program, args) { RedirectStandardOutput = true })!;
        var output = process.StandardOutput.ReadToEndAsync();
        double privatePeak = 0, residentPeak = 0;
        while (!process.WaitForExit(10))
        {
            privatePeak = Math.Max(privatePeak, Megabytes(process.Id, "RssAnon:"));
            residentPeak = Math.Max(residentPeak, Megabytes(process.Id, "VmHWM:"));
        }

        return process.ExitCode == 0
            ? new(clock.Elapsed.TotalSeconds, privatePeak, residentPeak, output.Result)
            : throw new InvalidOperationException($"{program} exited with {process.ExitCode}");
    }

    /// <summary>A field of the process's status file, or zero once it has gone.</summary>
    public static double Megabytes(int processId, string field)
    {
        try
        {
            string? line = File.ReadLines($"/proc/{processId}/status").FirstOrDefault(l => l.StartsWith(field, StringComparison.Ordinal));
            return line is null ? 0 : double.Parse(line.AsSpan(field.Length..^"kB".Length), CultureInfo.InvariantCulture) * 1024e-6;
        }
        catch (IOException)
        {
            return 0;
        }
    }
}
