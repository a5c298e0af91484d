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

    [Fact]
    public void Wide_fixes_are_held_to_both_bounds_from_their_first_row()
    {
        string truth = scratch.Write("truth.csv", "x_m,y_m,z_m\n0,0,1\n");

        var json = Json(WideFixes(vertical: "0.3"), truth);
        var text = Tool.Run("evaluate", scratch["fixes.csv"], "--truth", truth, "--report", scratch["errors.html"]).Succeeded();

        Assert.Equal([50, 0.8, 0.75, 0.5, 15, 0.3], HonestyIn(json));
        Assert.Equal(HonestyIn(json), HonestyIn(json.GetProperty("agents")[0]));
        Assert.Equal(0.3, json.GetProperty("median_vertical95_m").GetDouble());
        Assert.Matches(@"of a +50 +80\.0 % +75\.0 % +50\.0 % +15 \(30\.00 %\)", text.Out);
        Assert.Contains("Misleading in height: 5 of 15.", text.Out, StringComparison.Ordinal);
        Assert.Contains("Error in height and vertical bound", File.ReadAllText(scratch["errors.html"]), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("0.3", ">Height, within its 95 % bound<")]
    [InlineData("0", "so it is not plotted. The true height is 1.50 m.")]
    public void The_page_plots_the_height_unless_it_was_given(string vertical, string words)
    {
        var rows = Enumerable.Range(0, 30).Select(i => $"{i},a,0,0,1,0.1,1,6,ok,{vertical}\n");
        string header = "time_s,agent,x_m,y_m,z_m,radius95_m,confidence,anchors,status,vertical95_m\n";
        string fixes = scratch.Write("fixes.csv", header + string.Concat(rows));

        Tool.Run("evaluate", fixes, "--truth", scratch.Write("truth.csv", "x_m,y_m,z_m\n0,0,1.5\n"), "--report", scratch["errors.html"]);

        Assert.Contains(words, File.ReadAllText(scratch["errors.html"]), StringComparison.Ordinal);
    }

    [Fact]
    public void A_warm_up_that_is_given_holds_for_the_bounds_too()
    {
        var json = Json(WideFixes(vertical: "0.3"), scratch.Write("truth.csv", "x_m,y_m,z_m\n0,0,1\n"), "--warm-up", "1");

        Assert.Equal([40, 0.75, 1, 0.3333, 5, 0.125], HonestyIn(json));
    }

    [Theory]
    [InlineData("", "x_m,y_m,z_m\n0,0,1\n", 10, "--wide")]
    [InlineData("0", "x_m,y_m,z_m\n0,0,1\n", 15, "The height was given")]
    [InlineData("0", "x_m,y_m,z_m\n0,0,0\n", 40, "leave out its column z_m")]
    [InlineData("0.3", "x_m,y_m\n0,0\n", 10, "The truth has no column z_m")]
    public void Where_the_vertical_bound_cannot_be_tested_the_reason_is_given(string vertical, string place, int misleading, string reason)
    {
        string fixes = WideFixes(vertical), truth = scratch.Write("truth.csv", place);

        var text = Tool.Run("evaluate", fixes, "--truth", truth, "--report", scratch["errors.html"]).Succeeded();

        Assert.Equal([50, 0.8, 0.75, null, misleading, misleading / 50.0], HonestyIn(Json(fixes, truth)));
        Assert.Contains(reason, text.Out, StringComparison.Ordinal);
        Assert.Contains(reason, File.ReadAllText(scratch["errors.html"]), StringComparison.Ordinal);
    }

    [Fact]
    public void A_truth_without_heights_gives_horizontal_errors_and_none_in_three_dimensions()
    {
        var json = Json(Fixes(("a", "0.03,0.04,7")), scratch.Write("truth.csv", "time_s,x_m,y_m\n0,0,0\n5,0,0\n"));

        Assert.Equal(0.05, json.GetProperty("p90_m").GetDouble());
        Assert.All(["p90_3d_m", "rmse_3d_m", "p90_vertical_m"], key => Assert.Equal(JsonValueKind.Null, json.GetProperty(key).ValueKind));
    }

    [Fact]
    public void Fixes_that_state_no_bound_are_neither_honest_nor_misleading()
    {
        string fixes = scratch.Write("device.csv", "time_s,x_m,y_m,z_m\n0,9,9,9\n");

        Assert.Equal([1, 1, null, null, null, null], HonestyIn(Json(fixes, scratch.Write("truth.csv", "x_m,y_m,z_m\n0,0,1\n"))));
    }

    private static JsonElement Json(string fixes, string truth, params string[] flags) =>
        JsonElement.Parse(Tool.Run(["evaluate", fixes, "--truth", truth, "--json", .. flags]).Succeeded().Out);

    private static double?[] HonestyIn(JsonElement json) => Array.ConvertAll(
        ["fixes", "ok_share", "ok_inside_radius", "ok_inside_vertical", "misleading", "misleading_share"],
        key => json.GetProperty(key).Deserialize<double?>());

    /// <summary>Around (0, 0, 1): 10 fixes are 1 m off across, 5 are 2 m high, 15 are 0.4 m high, 10 exact, and 10 not ok.</summary>
    private string WideFixes(string vertical)
    {
        (int Count, string Position, string Status)[] runs =
            [(10, "1,0,1", "ok"), (5, "0,0,3", "ok"), (15, "0,0,1.4", "ok"), (10, "0,0,1", "ok"), (10, "9,9,9", "ambiguous")];
        var rows = runs.SelectMany(run => Enumerable.Repeat(run, run.Count))
            .Select((row, step) => FormattableString.Invariant($"{step / 10.0},a,{row.Position},0.2,{row.Status},{vertical}\n"));
        return scratch.Write("fixes.csv", "time_s,agent,x_m,y_m,z_m,radius95_m,status,vertical95_m\n" + string.Concat(rows));
    }

    private string Fixes(params (string Id, string Position)[] agents) => scratch.Write(
        "fixes.csv",
        "time_s,agent,x_m,y_m,z_m,radius95_m,confidence,anchors,status\n" + string.Concat(
            from step in Enumerable.Range(0, 51)
            from agent in agents
            select FormattableString.Invariant($"{step / 10.0},{agent.Id},{agent.Position},0.2,1,4,ok\n")));
}
