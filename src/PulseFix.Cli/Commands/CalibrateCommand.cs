using System.CommandLine;
using PulseFix.Calibration;
using PulseFix.Formats;
using PulseFix.Reports.Calibrating;

namespace PulseFix.Cli.Commands;

/// <summary><c>calibrate</c>: a log and perhaps a reference in, the site with its learned corrections out.</summary>
internal sealed class CalibrateCommand : Verb
{
    private readonly Argument<string> log = new("LOG")
    {
        Description = "A log of an agent going all over the site, of any kind that locate reads; - is standard input.",
    };

    private readonly Option<string> site = CommonOptions.Site(required: true);

    private readonly Option<string> truth = new("--truth")
    {
        Description = "Where the agent's antenna was: a track, or marked spots with their times (time_s,x_m,y_m,z_m). "
            + "Its clock may be off by a constant. Without it, only what the rows determine is learned.",
        HelpName = "TRUTH",
    };

    private readonly Option<string> output = new("--output", "-o")
    {
        Description = "The site to write, with its corrections, as TOML.",
        HelpName = "SITE.toml",
        Required = true,
    };

    private readonly PictureOption picture = new(".taught.svg");
    private readonly TruthFlags truthFlags;
    private readonly RowFlags rowFlags;
    private readonly LogFlags logFlags;

    public CalibrateCommand()
        : base(
            "calibrate",
            "Learn the errors that a site's radios repeat, and write a site that takes them off.",
            "pulsefix calibrate log.csv --site anchors.csv --truth truth.csv -o site.toml",
            "pulsefix calibrate ranges.csv --site anchors.csv --truth spots.csv --height 1 -o site.toml")
    {
        Add(log);
        Add(site);
        Add(truth);
        Add(output);
        Add(picture);
        truthFlags = new(this, "--truth-columns");
        rowFlags = new(this);
        logFlags = new(this);
    }

    public override void Run(ParseResult parsed, Terminal terminal, CancellationToken cancel)
    {
        string logPath = parsed.GetRequiredValue(log), sitePath = parsed.GetRequiredValue(site);
        string outputPath = parsed.GetRequiredValue(output);
        string? truthPath = parsed.GetValue(truth), picturePath = picture.PathFor(parsed, outputPath);
        InputException.Require(
            !outputPath.EndsWith(".csv", StringComparison.OrdinalIgnoreCase),
            "a table cannot hold a calibration; end the name of --output in .toml");
        var layout = SiteFile.Read(sitePath, terminal.Warn);
        var reference = truthPath is null ? null : truthFlags.Read(parsed, truthPath, terminal);
        using var siteFile = PendingFile.Create(outputPath, logPath, sitePath, truthPath);
        using var pictureFile = picturePath is null ? null : PendingFile.Create(picturePath, logPath, sitePath, truthPath);

        using var reader = logFlags.Open(parsed, logPath, terminal);
        reader.NoticeRaised += terminal.Warn;
        var calibrator = InputException.Blaming(sitePath, () => new Calibrator(reader.ReadFor(layout), rowFlags.Options(parsed)));
        calibrator.NoticeRaised += terminal.Warn;
        terminal.WithProgress("Reading", progress => reader.ReadTo(calibrator, progress, cancel));
        var result = calibrator.Solve(reference, cancel);

        SiteFile.Write(result.Site, siteFile.Writer);
        pictureFile?.Writer.Write(TaughtMap.Draw(result).ToSvg());
        pictureFile?.Commit();
        siteFile.Commit();
        terminal.Print([.. CalibrationSummary.Lines(result), "", $"Site: {outputPath}"]);
        terminal.Print(picturePath is null ? [] : [$"Picture: {picturePath}"]);
    }
}
