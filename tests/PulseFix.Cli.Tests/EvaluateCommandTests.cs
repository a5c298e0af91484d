using System.Text.Json;

namespace PulseFix.Cli.Tests;

public sealed class EvaluateCommandTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Each_agent_is_scored_against_its_own_truth()
    {
        string truth = scratch.Write("truth.csv", "time_s,agent,x_m,y_m,z_m\n0,a,0,0,1\n0,b,5,5,1\n");

        var result = Tool.Run("evaluate", Fixes(("a", "0.03,0.04,1"), ("b", "5.3,5.4,1")), "--truth", truth, "--json").Succeeded();

        var json = JsonElement.Parse(result.Out);
        Assert.Equal([0.05, 0.5], json.GetProperty("agents").EnumerateArray().Select(agent => agent.GetProperty("p90_m").GetDouble()));
        Assert.Equal(0.5, json.GetProperty("coverage").GetDouble());
        Assert.Equal(1, json.GetProperty("availability").GetDouble());
    }

    [Fact]
    public void The_text_and_the_page_hold_the_error_cdf()
    {
        string truth = scratch.Write("truth.csv", "x_m,y_m,z_m\n0,0,1\n");

        var result = Tool.Run("evaluate", Fixes(("<b>", "0.09,0.12,1")), "--truth", truth, "--report", scratch["errors.html"]).Succeeded();

        Assert.Matches(@"horizontal +(0\.0 % +){3}(100\.0 % *){3}", result.Out);
        string page = File.ReadAllText(scratch["errors.html"]);
        Assert.Contains("Error CDF", page, StringComparison.Ordinal);
        Assert.DoesNotContain("<b>", page, StringComparison.Ordinal);
    }

    [Fact]
    public void A_truth_without_names_needs_an_agent_to_be_chosen()
    {
        string fixes = Fixes(("a", "0,0,1"), ("b", "3,4,1"));
        string truth = scratch.Write("truth.csv", "x_m,y_m,z_m\n0,0,1\n");

        Tool.Run("evaluate", fixes, "--truth", truth).FailedWith("--agent");
        Assert.Contains("5.000 m", Tool.Run("evaluate", fixes, "--truth", truth, "--agent", "b").Succeeded().Out, StringComparison.Ordinal);
    }

    [Fact]
    public void A_truth_on_another_clock_is_refused_with_both_spans()
    {
        string truth = scratch.Write("truth.csv", "time_s,x_m,y_m,z_m\n1000,0,0,1\n1010,0,0,1\n");

        Tool.Run("evaluate", Fixes(("a", "0,0,1")), "--truth", truth).FailedWith("0 to 5 s", "1000 to 1010 s");
    }

    private string Fixes(params (string Id, string Position)[] agents) => scratch.Write(
        "fixes.csv",
        "time_s,agent,x_m,y_m,z_m,radius95_m,confidence,anchors,status\n" + string.Concat(
            from step in Enumerable.Range(0, 51)
            from agent in agents
            select FormattableString.Invariant($"{step / 10.0},{agent.Id},{agent.Position},0.2,1,4,ok\n")));
}
