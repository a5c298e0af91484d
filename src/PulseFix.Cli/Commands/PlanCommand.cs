using System.CommandLine;
using PulseFix.Formats;
using PulseFix.Reports.Planning;

namespace PulseFix.Cli.Commands;

/// <summary><c>plan</c>: a site in, a map of the accuracy that it allows out.</summary>
internal sealed class PlanCommand : Verb
{
    private const double DefaultHeightMetres = 1;
    private const double DefaultSigmaMetres = 0.1;

    private readonly Argument<string> site = new("SITE") { Description = "A TOML site, or a table of anchors (id,x_m,y_m,z_m)." };
    private readonly Option<string> output = CommonOptions.OutputFolder();
    private readonly Option<double?> height = CommonOptions.Height();

    private readonly Option<double?> slice =
        CommonOptions.Number("--at", "Z", "The height of the map in metres, for fixes in three dimensions. The default is 1.");

    private readonly Option<double?> sigma =
        CommonOptions.Number("--sigma", "METRES", "The standard deviation of each range. The default is 0.1.", min: 0.001, max: 100);

    private readonly Option<bool> twoWay =
        new("--two-way") { Description = "Plan for two-way ranges. Without it, the plan holds for downlink and uplink alike." };

    private readonly Option<double?> range = CommonOptions.Number(
        "--range", "METRES", "How far a radio reaches. Without it, every anchor is assumed to be heard.", min: 0.1, max: 100_000);

    private readonly Option<bool> synchronized =
        new("--synchronized") { Description = "The anchors share one clock, so they need not be within --range of one another." };

    public PlanCommand()
        : base(
            "plan",
            "Map the accuracy that a layout of anchors allows, where it is ambiguous, and where too few anchors reach.",
            "pulsefix plan anchors.csv -o plan",
            "pulsefix plan anchors.csv -o plan --range 25",
            "pulsefix plan site.toml -o plan --height 1.2 --sigma 0.05",
            "pulsefix plan anchors.csv -o plan --two-way")
    {
        Add(site);
        Add(output);
        Add(height);
        Add(slice);
        Add(sigma);
        Add(twoWay);
        Add(range);
        Add(synchronized);
    }

    public override void Run(ParseResult parsed, Terminal terminal, CancellationToken cancel)
    {
        string sitePath = parsed.GetRequiredValue(site);
        string folderPath = parsed.GetRequiredValue(output);
        double? known = parsed.GetValue(height);
        double? at = parsed.GetValue(slice);
        InputException.Require(known is null || at is null, "--height sets the map's height too, so leave out --at");

        var layout = SiteFile.Read(sitePath, terminal.Warn);
        double z = known ?? at ?? layout.Space?.Clamp(new(0, 0, DefaultHeightMetres)).Z ?? DefaultHeightMetres;
        var settings = new PlanSettings(z, HeightKnown: known is not null, parsed.GetValue(sigma) ?? DefaultSigmaMetres)
        {
            TwoWay = parsed.GetValue(twoWay),
            Synchronized = parsed.GetValue(synchronized),
            RangeMetres = parsed.GetValue(range),
        };
        var plan = new LayoutPlan(InputException.Blaming(sitePath, () => new AccuracyGrid(layout, settings, cancel)));

        using var folder = PendingFolder.Create(folderPath, sitePath);
        plan.Write(folder);
        folder.Commit();
        string report = $"Report: {Path.Combine(folderPath, "report.html")}";
        terminal.Print([.. plan.Lines(), "", report]);
    }
}
