using System.Text;
using Spectre.Console;

namespace PulseFix.Cli.Commands;

/// <summary>A command's standard streams: results go to <see cref="Out"/>, everything else to <see cref="Error"/>.</summary>
/// <param name="Input">Standard input.</param>
/// <param name="Out">Standard output. It is buffered, so a command that keeps running flushes it.</param>
/// <param name="Error">Standard error.</param>
/// <param name="IsInteractive">Whether a person is watching standard error.</param>
internal sealed record Terminal(Stream Input, TextWriter Out, TextWriter Error, bool IsInteractive)
{
    private readonly WarningFold warnings = new(message => Error.WriteLine($"warning: {Printable(message)}"));

    public static Terminal OfProcess() => new(
        Console.OpenStandardInput(),
        new StreamWriter(Console.OpenStandardOutput(), new UTF8Encoding(false), 1 << 16) { NewLine = "\n" },
        Console.Error,
        !Console.IsErrorRedirected);

    /// <summary>Text from a file or a feed, without the control characters that would let it steer the terminal.</summary>
    public static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) ? '\uFFFD' : c));

    public void Print(IEnumerable<string> lines)
    {
        foreach (string line in lines)
        {
            Out.WriteLine(Printable(line));
        }
    }

    public void Warn(Notice notice) => warnings.Add(notice);

    /// <summary>Prints the warnings that a flood has left waiting. A command ends with this.</summary>
    public void ReleaseWarnings() => warnings.Release();

    /// <summary>Runs work that reports the fraction done, under a bar with the time left if a person is watching.</summary>
    public void WithProgress(string label, Action<Action<double>> work)
    {
        if (!IsInteractive)
        {
            work(_ => { });
            return;
        }

        AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Error), Interactive = InteractionSupport.Yes })
            .Progress()
            .AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
            .Start(context =>
            {
                var task = context.AddTask(Markup.Escape(label), maxValue: 1);
                work(fraction => task.Value = fraction);
            });
    }
}
