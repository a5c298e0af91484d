using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using PulseFix.Cli.Commands;

namespace PulseFix.Cli;

/// <summary>The standard help, followed by the command's examples.</summary>
internal sealed class HelpWithExamples(HelpAction standard) : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        int code = standard.Invoke(parseResult);
        var output = parseResult.InvocationConfiguration.Output;
        output.WriteLine("Examples:");
        foreach (string example in (parseResult.CommandResult.Command as Verb)?.Examples ?? ["pulsefix demo", "pulsefix locate --help"])
        {
            output.WriteLine($"  {example}");
        }

        return code;
    }
}
