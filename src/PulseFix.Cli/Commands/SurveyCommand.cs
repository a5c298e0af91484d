using System.CommandLine;
using PulseFix.Calibration;
using PulseFix.Formats;
using PulseFix.Reports.Surveying;

namespace PulseFix.Cli.Commands;

/// <summary><c>survey</c>: a log of the links between anchors in, their site out.</summary>
internal sealed class SurveyCommand : Verb
{
    private readonly Argument<string> log = new("LOG")
    {
        Description = "Two-way ranges or receptions between the anchors; - reads standard input.",
    };

    private readonly Option<string> output = new("--output", "-o")
    {
        Description = "The site to write: TOML if its name ends in .toml, and otherwise a table (id,x_m,y_m,z_m).",
        HelpName = "SITE",
        Required = true,
    };

    private readonly Option<string> known = new("--known")
    {
        Description = "Anchors whose positions or heights are known: a site in which coordinates may be left out, such as id,z_m.",
        HelpName = "PARTIAL_SITE",
    };

    private readonly PictureOption picture = new(".survey.svg");
    private readonly LogFlags logFlags;

    public SurveyCommand()
        : base(
            "survey",
            "Find the anchors' positions from the ranges or packets between them.",
            "pulsefix survey ranges.csv -o anchors.csv",
            "pulsefix survey log.csv --known heights.csv -o site.toml")
    {
        Add(log);
        Add(output);
        Add(known);
        Add(picture);
        logFlags = new(this);
    }

    public override void Run(ParseResult parsed, Terminal terminal, CancellationToken cancel)
    {
        string logPath = parsed.GetRequiredValue(log), sitePath = parsed.GetRequiredValue(output);
        string? knownPath = parsed.GetValue(known), picturePath = picture.PathFor(parsed, sitePath);
        var partial = knownPath is null ? null : PartialSiteFile.Read(knownPath, terminal.Warn);
        using var siteFile = PendingFile.Create(sitePath, logPath, knownPath);
        using var pictureFile = picturePath is null ? null : PendingFile.Create(picturePath, logPath, knownPath);

        var surveyor = new Surveyor(partial);
        using var reader = logFlags.Open(parsed, logPath, terminal);
        reader.NoticeRaised += terminal.Warn;
        var survey = InputException.Blaming(logPath == "-" ? "standard input" : logPath, () =>
        {
            terminal.WithProgress("Reading", progress => reader.ReadTo(surveyor, progress, cancel));
            return surveyor.Solve(cancel);
        });

        if (sitePath.EndsWith(".toml", StringComparison.OrdinalIgnoreCase))
        {
            SurveyFile.WriteToml(survey, siteFile.Writer);
        }
        else
        {
            SurveyFile.WriteCsv(survey, siteFile.Writer);
            WarnOfLostSettings(partial, terminal);
        }

        pictureFile?.Writer.Write(SurveyMap.Draw(survey).ToSvg());
        pictureFile?.Commit();
        siteFile.Commit();
        survey.Notices.ToList().ForEach(terminal.Warn);
        terminal.Print([.. SurveySummary.Lines(survey), "", $"Site: {sitePath}"]);
        terminal.Print(picturePath is null ? [] : [$"Picture: {picturePath}"]);
    }

    private static void WarnOfLostSettings(PartialSite? partial, Terminal terminal)
    {
        if (partial is not null && (partial.Space is not null || partial.Origin is not null || partial.Radio != new RadioSettings()))
        {
            terminal.Warn(new("site_settings", "a table holds only anchors; to keep the known site's other settings, write a .toml"));
        }
    }
}
