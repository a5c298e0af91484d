using System.CommandLine;

namespace PulseFix.Cli.Commands;

/// <summary>One command of the tool. It reads its options and calls the libraries, and fails by throwing.</summary>
internal abstract class Verb(string name, string description, params string[] examples) : Command(name, description)
{
    public IReadOnlyList<string> Examples { get; } = examples;

    /// <summary>Does the work. <paramref name="cancel"/> fires on Ctrl-C and SIGTERM.</summary>
    public abstract void Run(ParseResult parsed, Terminal terminal, CancellationToken cancel);

    /// <summary>Runs on a thread of its own, which leaves the caller free to watch for signals.</summary>
    public Task RunAsync(ParseResult parsed, Terminal terminal, CancellationToken cancel) => Task.Factory.StartNew(
        () => RunToEnd(parsed, terminal, cancel), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private void RunToEnd(ParseResult parsed, Terminal terminal, CancellationToken cancel)
    {
        try
        {
            Run(parsed, terminal, cancel);
        }
        finally
        {
            terminal.ReleaseWarnings();
        }
    }
}
