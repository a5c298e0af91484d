using System.CommandLine;
using System.CommandLine.Help;
using PulseFix.Cli.Commands;

namespace PulseFix.Cli;

/// <summary>Parses the arguments, runs the command, and turns a failure into one message and an exit code.</summary>
internal static class CommandLine
{
    private const int Failed = 1;
    private const int Misused = 2;
    private const int Interrupted = 130;

    public static async Task<int> RunAsync(string[] args, Terminal terminal, CancellationToken cancel = default)
    {
        var root = new Command("pulsefix", "UWB positions from radio logs, live feeds or raw samples.");
        var help = new HelpOption();
        help.Action = new HelpWithExamples((HelpAction)help.Action!);
        root.Options.Add(help);
        root.Options.Add(new VersionOption());
        foreach (var type in typeof(Verb).Assembly.GetTypes().Where(t => t.IsSubclassOf(typeof(Verb))))
        {
            var verb = (Verb)Activator.CreateInstance(type)!;
            verb.SetAction((parsed, stop) => verb.RunAsync(parsed, terminal, stop));
            root.Subcommands.Add(verb);
        }

        var parsed = root.Parse(args is [] ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors is [var error, ..])
        {
            string command = parsed.CommandResult.Command is Verb verb ? $"pulsefix {verb.Name}" : "pulsefix";
            return Fail(terminal, $"{error.Message} See '{command} --help'.", Misused);
        }

        try
        {
            var streams = new InvocationConfiguration
            {
                Output = terminal.Out,
                Error = terminal.Error,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = TimeSpan.FromSeconds(10),
            };
            int code = await parsed.InvokeAsync(streams, cancel);
            await terminal.Out.FlushAsync(CancellationToken.None);
            return code;
        }
        catch (OperationCanceledException)
        {
            return Fail(terminal, "interrupted", Interrupted);
        }
        catch (Exception failure) when (failure is InputException or IOException or UnauthorizedAccessException)
        {
            return Fail(terminal, failure.Message, Failed);
        }
    }

    private static int Fail(Terminal terminal, string message, int code)
    {
        terminal.Error.WriteLine($"error: {Terminal.Printable(message)}");
        return code;
    }
}
