using System.CommandLine;
using PulseFix.Evaluation;
using PulseFix.Formats;
using PulseFix.Reports.Evaluation;

namespace PulseFix.Cli.Commands;

/// <summary><c>evaluate</c>: fixes and the truth in, their errors out.</summary>
internal sealed class EvaluateCommand : Verb
{
    private readonly Argument<string> fixes = new("FIXES") { Description = "Fixes, as CSV, JSON Lines or TUM." };

    private readonly Option<string> truth = new("--truth")
    {
        Description = "Where the agents were: time_s,x_m,y_m,z_m, with agent if there are several. z_m is optional. "
            + "One row is a still point. TUM, EuRoC, UTIL, Motive and rostopic echo -p are read as they are.",
        HelpName = "TRUTH",
        Required = true,
    };

    private readonly Option<string> fixColumns = CommonOptions.Columns("--fix-columns", "As --columns, for another system's fixes.");

    private readonly Option<double?> timeOffset =
        CommonOptions.Number("--time-offset", "SECONDS", "What to add to the truth's times.", min: -1e11, max: 1e11);

    private readonly Option<bool> align = new("--align")
    {
        Description = "Fit the truth's clock, units and frame to the fixes first. That hides any error which all fixes share.",
    };

    private readonly Option<string> agent = CommonOptions.Agent();

    private readonly Option<double?> warmUp = CommonOptions.Number(
        "--warm-up", "SECONDS", "How much of each track's start is not scored. The default is 1 for errors, and 0 for bounds.", min: 0);

    private readonly Option<string> report = CommonOptions.Report("the error CDF, the track on a map, and the error against time");
    private readonly Option<string> site = CommonOptions.Site(required: false);
    private readonly Option<bool> json = CommonOptions.Json();
    private readonly TruthFlags truthFlags;

    public EvaluateCommand()
        : base(
            "evaluate",
            "Score fixes against the truth: median, p90, RMSE, error CDF, availability, how the stated bounds hold, and misleading fixes.",
            "pulsefix evaluate run/fixes.csv --truth run/truth.csv",
            "pulsefix evaluate fixes.csv --truth motive.csv --align",
            "pulsefix evaluate run/fixes.csv --truth run/truth.csv --site run/site.toml --report errors.html")
    {
        Add(fixes);
        Add(truth);
        truthFlags = new(this, ColumnMap.UsualFlag);
        Add(fixColumns);
        Add(timeOffset);
        Add(align);
        Add(agent);
        Add(warmUp);
        Add(report);
        Add(site);
        Add(json);
    }

    public override void Run(ParseResult parsed, Terminal terminal, CancellationToken cancel)
    {
        string fixesPath = parsed.GetRequiredValue(fixes);
        string truthPath = parsed.GetRequiredValue(truth);
        string? sitePath = parsed.GetValue(site);
        var fixOptions = new TrackOptions { Columns = parsed.GetValue(fixColumns), ColumnsFlag = fixColumns.Name };
        var rows = OfAgent(FixFile.Import(fixesPath, fixOptions, terminal.Warn), parsed.GetValue(agent), fixesPath);
        var positions = truthFlags.Read(parsed, truthPath, terminal);
        var layout = sitePath is null ? null : SiteFile.Read(sitePath, terminal.Warn);
        var scores = InputException.Blaming(fixesPath, () => Score(rows, positions, parsed, terminal));

        if (parsed.GetValue(report) is { } reportPath)
        {
            using var file = PendingFile.Create(reportPath, fixesPath, truthPath, sitePath);
            file.Writer.Write(scores.Page(Path.GetFileName(fixesPath), Path.GetFileName(truthPath), layout));
            file.Commit();
        }

        if (parsed.GetValue(json))
        {
            new JsonLines(terminal.Out).Write(scores, (writer, value) => value.WriteJson(writer));
        }
        else
        {
            terminal.Print([.. scores.Lines()]);
        }
    }

    private static IReadOnlyList<Fix> OfAgent(IReadOnlyList<Fix> all, string? id, string path) =>
        id is null ? all
        : all.Where(fix => fix.Agent == id).ToList() is [_, ..] chosen ? chosen
        : throw new InputException($"there is no fix of the agent '{id}'", path);

    private EvaluationReport Score(IReadOnlyList<Fix> rows, IReadOnlyList<TruePosition> positions, ParseResult parsed, Terminal terminal)
    {
        double? offset = parsed.GetValue(timeOffset);
        var found = AlignmentReport.Of(rows, positions, offset, parsed.GetValue(align));
        if (found is { IsApplied: false })
        {
            terminal.Warn(new("truth_misaligned", found.Message));
        }

        var alignment = found is { IsApplied: true } ? found.Fit.Alignment : new() { OffsetSeconds = offset ?? 0 };
        return new(ScoredAgent.Match(rows, positions.Select(alignment.Apply), parsed.GetValue(warmUp), terminal.Warn), found);
    }
}
