using System.Diagnostics;
using System.Text.Json.Nodes;

namespace PulseFix.Testing;

/// <summary>Other people's programs, run to their end. A test that uses one must be skippable.</summary>
internal static class Outside
{
    /// <summary>Runs a program, which must succeed, and gives all that it printed.</summary>
    public static (string Out, string Error) Run(string program, string[] args, string input = "")
    {
        using var process = Process.Start(new ProcessStartInfo(Needs.Program(program), args)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        Task<string> output = process.StandardOutput.ReadToEndAsync(), error = process.StandardError.ReadToEndAsync();
        process.StandardInput.Write(input);
        process.StandardInput.Close();
        process.WaitForExit();
        Assert.True(process.ExitCode == 0, $"{program} ended with {process.ExitCode}: {error.Result}{output.Result}");
        return (output.Result, error.Result);
    }

    /// <summary>The messages of a file, by one of the scripts in <c>tests/readers</c>.</summary>
    public static JsonNode[] Read(string reader, string path) =>
        Array.ConvertAll(Run("node", [Needs.Reader(reader), path]).Out.Split('\n')[..^1], line => JsonNode.Parse(line)!);
}
