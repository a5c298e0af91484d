using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;
using PulseFix.Cli.Commands;
using PulseFix.Formats;

namespace PulseFix.Cli;

/// <summary>Parses the arguments, runs the command, and turns a failure into one message and an exit code.</summary>
internal static class CommandLine
{
    private const int Failed = 1;
    private const int Misused = 2;
    private const int Interrupted = 130;

    public static Verb[] CreateVerbs() =>
    [
        new DemoCommand(), new SimulateCommand(), new ReceiveCommand(), new LocateCommand(), new EvaluateCommand(),
        new InspectCommand(), new PlanCommand(), new StudyCommand(), new MergeCommand(), new ServeCommand(),
        new SurveyCommand(),
        new CalibrateCommand(),
    ];

    public static async Task<int> RunAsync(string[] args, Terminal terminal, CancellationToken cancel = default)
    {
        var root = new Command("pulsefix", "UWB positions from radio logs, live feeds or raw samples.");
        var help = new HelpOption();
        help.Action = new HelpWithExamples((HelpAction)help.Action!);
        root.Options.Add(help);
        root.Options.Add(new VersionOption());
        foreach (var verb in CreateVerbs())
        {
            verb.SetAction((parsed, stop) => verb.RunAsync(parsed, terminal, stop));
            root.Subcommands.Add(verb);
        }

        var parsed = root.Parse(args is [] ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (Misuse(parsed) is { } misuse)
        {
            string command = parsed.CommandResult.Command is Verb verb ? $"pulsefix {verb.Name}" : "pulsefix";
            return Fail(terminal, $"{misuse} See '{command} --help'.", Misused);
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

    private static string? Misuse(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;

        // The parser would take a misspelt flag for a file's name, and then complain of the real one.
        var strays = parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(each => each.Tokens).Select(token => token.Value);
        if (parsed.UnmatchedTokens.Concat(strays).FirstOrDefault(word => word.StartsWith("--", StringComparison.Ordinal)) is { } flag)
        {
            return Unknown("flag", flag, command.Options);
        }

        // The parser lists an option's choices on lines of their own, and an error is one line.
        return parsed.Errors.Count == 0 ? null
            : command is not Verb && parsed.UnmatchedTokens is [var word, ..] ? Unknown("command", word, command.Subcommands)
            : parsed.Errors[0].Message.Replace("\n\t", " ", StringComparison.Ordinal);
    }

    private static string Unknown(string kind, string typed, IEnumerable<Symbol> known) =>
        Spelling.Nearest(typed, known.Select(symbol => symbol.Name)) is { } nearest
            ? $"there is no {kind} '{typed}'; did you mean '{nearest}'?"
            : $"there is no {kind} '{typed}'.";

    private static int Fail(Terminal terminal, string message, int code)
    {
        terminal.Error.WriteLine($"error: {Terminal.Printable(message)}");
        return code;
    }
}
