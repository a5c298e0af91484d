using System.Xml.Linq;
using PulseFix.Evaluation;
using PulseFix.Formats;

namespace PulseFix.Cli.Tests;

public sealed class CalibrateCommandTests : IDisposable
{
    /// <summary>The anchors hang up to 0.2 m off their survey, and one has an id that needs quoting.</summary>
    private const string Scenario = """
        anchor = [
          { id = "A", position = [0, 0, 2.5], true_position = [0.15, 0.1, 2.5] },
          { id = "B", position = [8, 0, 2.5], true_position = [8.1, -0.1, 2.5] },
          { id = "C", position = [8, 6, 2.5] },
          { id = "<b>\"D", position = [0, 6, 2.5], true_position = [0.15, 5.9, 2.5] },
        ]
        agent = [{ id = "tag", path = [[2, 2, 1], [6, 2, 1], [6, 4, 1], [2, 4, 1]], speed_m_s = 0.5, loop = true }]
        simulation = { output = "ranges", duration_s = 48, rate_hz = 20 }
        ranges = { offset_m = 0.2 }
        """;

    private readonly ScratchFolder scratch = new();

    public CalibrateCommandTests() => Tool.Run("simulate", scratch.Write("scenario.toml", Scenario), "-o", scratch["run"]).Succeeded();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_site_that_it_writes_gives_better_fixes_on_another_run()
    {
        var result = Calibrate("--truth", scratch["run/truth.csv"], "-o", scratch["taught.toml"]).Succeeded();
        Tool.Run("simulate", scratch["scenario.toml"], "-o", scratch["other"], "--set", "simulation.seed=9").Succeeded();

        Assert.Contains("held-out", result.Out, StringComparison.Ordinal);
        Assert.StartsWith("version = 2\n", File.ReadAllText(scratch["taught.toml"]), StringComparison.Ordinal);
        Assert.Contains("<b>\"D", XDocument.Load(scratch["taught.taught.svg"]).Root!.Value, StringComparison.Ordinal);
        Assert.InRange(P90("taught.toml"), 0, 0.6 * P90("run/site.toml"));
    }

    [Fact]
    public void A_calibrated_site_is_read_and_written_whole()
    {
        Calibrate("--truth", scratch["run/truth.csv"], "-o", scratch["taught.toml"]).Succeeded();
        using var text = new StringWriter();

        SiteFile.Write(SiteFile.Read(scratch["taught.toml"]), text);

        Assert.Equal(File.ReadAllText(scratch["taught.toml"]), text.ToString());
    }

    [Fact]
    public void A_refusal_leaves_no_file()
    {
        string spot = scratch.Write("spot.csv", "time_s,x_m,y_m,z_m\n0,2,2,1\n0.2,2,2,1\n");

        Calibrate("--truth", spot, "-o", scratch["taught.toml"]).FailedWith("too little to learn from", "the reference runs from 0");

        Assert.Empty(Directory.GetFiles(scratch["."], "taught*"));
    }

    [Fact]
    public void It_writes_neither_a_table_nor_over_its_site()
    {
        Calibrate("-o", scratch["taught.csv"]).FailedWith(".toml");
        Calibrate("-o", scratch["run/site.toml"]).FailedWith("site.toml");
    }

    private ToolResult Calibrate(params string[] flags) =>
        Tool.Run(["calibrate", scratch["run/log.csv"], "--site", scratch["run/site.toml"], "--height", "1", .. flags]);

    private double P90(string site)
    {
        Tool.Run("locate", scratch["other/log.csv"], "--site", scratch[site], "--height", "1", "-o", scratch["fixes.csv"]).Succeeded();
        return Scoring.Score(FixFile.Read(scratch["fixes.csv"]), new(TruthFile.Read(scratch["other/truth.csv"]))).Horizontal.P90;
    }
}
