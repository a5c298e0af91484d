using System.CommandLine;
using PulseFix.Formats;
using PulseFix.Reports.Inspection;

namespace PulseFix.Cli.Commands;

/// <summary><c>inspect</c>: what a log or a capture holds, and what is wrong with it.</summary>
internal sealed class InspectCommand : Verb
{
    private readonly Argument<string[]> file = new("FILE")
    {
        Arity = ArgumentArity.OneOrMore,
        Description = "A radio log or a capture; - reads a log from standard input. Several logs are merged by time.",
    };

    private readonly Option<string> site = CommonOptions.Site(required: false);
    private readonly Option<bool> json = CommonOptions.Json();
    private readonly LocatorFlags locatorFlags;
    private readonly LogFlags logFlags;
    private readonly CaptureFlags captureFlags;

    public InspectCommand()
        : base(
            "inspect",
            "Say what a log or a capture holds, and what is wrong with it. With a site, also check the anchors and their survey.",
            "pulsefix inspect log.csv --site anchors.csv --height 1",
            "pulsefix inspect capture.sigmf-meta --json",
            "pulsefix inspect samples.bin --datatype ri16_le --sample-rate 10e9")
    {
        Add(file);
        Add(site);
        Add(json);
        locatorFlags = new(this);
        logFlags = new(this);
        captureFlags = new(this);
    }

    public override void Run(ParseResult parsed, Terminal terminal, CancellationToken cancel)
    {
        string[] paths = parsed.GetRequiredValue(file);
        var report = new InspectionReport();
        report.Add(new Fact("file", "File", string.Join(", ", paths)));
        var known = parsed.GetValue(site) is { } sitePath ? SiteFile.Read(sitePath, report.Findings.Add) : null;
        var captureOptions = captureFlags.Options(parsed);
        bool IsCapture(string path) => captureOptions != new CaptureOptions() || FileKind.IsCapture(path, logFlags.Options(parsed));
        if (Array.Find(paths, IsCapture) is { } path)
        {
            if (paths.Length > 1)
            {
                throw new InputException("only logs can be merged; inspect a capture alone", path);
            }

            using var capture = CaptureReader.Open(path, captureOptions, check: null);
            terminal.WithProgress("Inspecting", progress => CaptureInspector.Inspect(capture, known, report, progress, cancel));
        }
        else
        {
            var options = locatorFlags.Options(parsed);
            using var log = logFlags.Open(parsed, paths, options, terminal);
            terminal.WithProgress("Inspecting", progress => LogInspector.Inspect(log, known, options, report, progress, cancel));
        }

        if (parsed.GetValue(json))
        {
            new JsonLines(terminal.Out).Write(report, (writer, value) => value.WriteJson(writer));
        }
        else
        {
            terminal.Print(report.ToLines());
        }
    }
}
