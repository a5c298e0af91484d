using System.CommandLine;
using PulseFix.Studies.Running;

namespace PulseFix.Cli.Commands;

/// <summary><c>merge</c>: the shards of a study in, its results out.</summary>
internal sealed class MergeCommand : Verb
{
    private readonly Argument<string[]> shards = new("DIR")
    {
        Description = "The folders that 'study --shard' wrote, in any order.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string> output = CommonOptions.OutputFolder();

    public MergeCommand()
        : base(
            "merge",
            "Join the shards of a study into the results that a single run gives.",
            "pulsefix merge shard-1 shard-2 -o results")
    {
        Add(shards);
        Add(output);
    }

    public override void Run(ParseResult parsed, Terminal terminal, CancellationToken cancel) =>
        terminal.Out.WriteLine(Terminal.Printable(ShardMerge.Write(parsed.GetRequiredValue(shards), parsed.GetRequiredValue(output))));
}
