using System.CommandLine;
using PulseFix.Studies.Definition;
using PulseFix.Studies.Running;

namespace PulseFix.Cli.Commands;

/// <summary><c>study</c>: a Monte Carlo sweep, to tables, figures and a report.</summary>
internal sealed class StudyCommand : Verb
{
    private const int MostThreads = 1024;

    private readonly Argument<string> study = new("STUDY")
    {
        Description = $"A study in TOML, or '{StudySet.PaperName}' for every figure and claim of the paper.",
    };

    private readonly Option<string> output = CommonOptions.OutputFolder();

    private readonly Option<bool> quick = new("--quick") { Description = "Run only a few trials at each point, for a first look." };

    private readonly Option<string> shard = new("--shard")
    {
        Description = "Run share I of N, counted from 1, for 'merge' to join.",
        HelpName = "I/N",
    };

    private readonly Option<long?> seed = CommonOptions.Whole<long>("--seed", "Replaces the study's seed.");

    private readonly Option<int?> threads = CommonOptions.Whole<int>(
        "--threads", "How many trials run at once; one for each core by default. The results do not depend on it.");

    public StudyCommand()
        : base(
            "study",
            "Run a Monte Carlo sweep, and write CSV, SVG and report.html. The same command resumes an interrupted run.",
            "pulsefix study paper -o results --quick",
            "pulsefix study examples/studies/multipath.toml -o results",
            "pulsefix study paper -o shard-2 --shard 2/8")
    {
        Add(study);
        Add(output);
        Add(quick);
        Add(shard);
        Add(seed);
        Add(threads);
    }

    public override void Run(ParseResult parsed, Terminal terminal, CancellationToken cancel)
    {
        var share = parsed.GetValue(shard) is not { } text
            ? Shard.Whole
            : Shard.Parse(text) ?? throw new InputException($"--shard takes I/N with I from 1 to N, such as 2/8, not '{text}'");
        int threadCount = parsed.GetValue(threads) ?? Math.Min(Environment.ProcessorCount, MostThreads);
        InputException.Require(threadCount is >= 1 and <= MostThreads, $"--threads takes a number from 1 to {MostThreads}");
        var set = StudySet.Read(parsed.GetRequiredValue(study), new(parsed.GetValue(quick), parsed.GetValue(seed)), terminal.Warn);

        using var run = new StudyRun(set, parsed.GetRequiredValue(output), share);
        if (run.FinishedCount > 0)
        {
            terminal.Error.WriteLine($"Resuming: {run.FinishedCount} of {run.PointCount} points are finished already.");
        }

        try
        {
            terminal.WithProgress("Running trials", progress => run.Finish(threadCount, progress, cancel));
        }
        catch (OperationCanceledException)
        {
            terminal.Error.WriteLine($"{run.FinishedCount} of {run.PointCount} points are kept. Run the same command to go on.");
            throw;
        }

        terminal.Out.WriteLine(share == Shard.Whole
            ? Terminal.Printable(run.WriteResults())
            : $"Shard {share} is finished, with {run.PointCount} points. Join all {share.Count} with 'pulsefix merge'.");
    }
}
