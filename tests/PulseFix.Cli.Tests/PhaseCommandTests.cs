using System.Text.Json;

namespace PulseFix.Cli.Tests;

/// <summary>The built-in scenario with carrier phase, through the commands.</summary>
public sealed class PhaseCommandTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public PhaseCommandTests() => Tool.Run("simulate", "phase", "-o", folder["run"], "--set", "simulation.duration_s=4").Succeeded();

    private string Log => folder["run/log.csv"];

    private string Site => folder["run/site.toml"];

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_report_says_what_the_fixes_rest_on()
    {
        Tool.Run("locate", Log, "--site", Site, "-o", folder["fixes.csv"], "--report", folder["report.html"]).Succeeded();
        var score = Json("evaluate", folder["fixes.csv"], "--truth", folder["run/truth.csv"]);

        Assert.InRange(score.GetProperty("p90_m").GetDouble(), 0, 0.008);
        Assert.Contains("one count of whole cycles fits", File.ReadAllText(folder["report.html"]), StringComparison.Ordinal);
    }

    [Fact]
    public void Inspect_counts_the_phases_and_their_uses()
    {
        var report = Json("inspect", Log, "--site", Site);

        Assert.Equal(report.GetProperty("rows").GetInt64(), report.GetProperty("with_phase_rad").GetInt64());
        var commonest = report.GetProperty("phase").EnumerateArray().MaxBy(row => row.GetProperty("fixes").GetInt64());
        Assert.Equal("whole_cycles", commonest.GetProperty("use").GetString());
    }

    private static JsonElement Json(params string[] args) => JsonElement.Parse(Tool.Run([.. args, "--json"]).Succeeded().Out);
}
