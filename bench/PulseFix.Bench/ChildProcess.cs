using System.Diagnostics;
using System.Globalization;

namespace PulseFix.Bench;

/// <summary>What a whole process cost. Private memory is the peak of its anonymous resident pages, sampled every 10 ms (Linux).</summary>
internal sealed record ProcessCost(double Seconds, double PrivateMegabytes, double ResidentMegabytes, string Output);

/// <summary>Runs the tool and its peers as whole processes.</summary>
internal static class ChildProcess
{
    public static string Mosquitto => Installed("/usr/sbin/mosquitto", package: "mosquitto");

    public static string ToolPath { get; } = Path.Combine(AppContext.BaseDirectory, "PulseFix.Cli.dll");

    public static ProcessCost Tool(params string[] args) => Run("dotnet", [ToolPath, .. args]);

    /// <summary>The program's path, if it is there.</summary>
    public static string Installed(string program, string package) =>
        File.Exists(program) ? program : throw new BenchmarkException($"{program} is missing; on Debian, run: apt install {package}");

    /// <summary>The program's warnings are passed on. If it fails, its message ends the benchmark.</summary>
    public static ProcessCost Run(string program, params string[] args)
    {
        var clock = Stopwatch.StartNew();
        var start = new ProcessStartInfo(program, args) { RedirectStandardOutput = true, RedirectStandardError = true };
        using var process = Process.Start(start)!;
        Task<string> output = process.StandardOutput.ReadToEndAsync(), error = process.StandardError.ReadToEndAsync();
        double privatePeak = 0, residentPeak = 0;
        while (!process.WaitForExit(10))
        {
            privatePeak = Math.Max(privatePeak, Megabytes(process.Id, "RssAnon:"));
            residentPeak = Math.Max(residentPeak, Megabytes(process.Id, "VmHWM:"));
        }

        double seconds = clock.Elapsed.TotalSeconds;
        if (process.ExitCode != 0)
        {
            throw new BenchmarkException(error.Result.Length > 0 ? error.Result.TrimEnd() : $"{program} exited with {process.ExitCode}");
        }

        Console.Error.Write(error.Result);
        return new(seconds, privatePeak, residentPeak, output.Result);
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
