using System.Text.Json;
using static System.FormattableString;

namespace PulseFix.Cli.Tests;

/// <summary>A minute of a wandering agent, with 3 cm of noise on each axis, against truths that are logged in other ways.</summary>
public sealed class TruthAlignmentTests : IDisposable
{
    /// <summary>The p90 of a Rayleigh error of 3 cm is 0.064 m.</summary>
    private const double LeastP90 = 0.055, MostP90 = 0.075;

    private static readonly Dictionary<string, Func<double, Point, (double, Point)>> Ways = new()
    {
        ["as it is"] = (time, at) => (time, at),
        ["late"] = (time, at) => (time + 0.4, at),
        ["early by far"] = (time, at) => (time - 17.25, at),
        ["in Unix time"] = (time, at) => (time + 1_767_225_600, at),
        ["in milliseconds"] = (time, at) => (time * 1000, at),
        ["in millimetres"] = (time, at) => (time, at * 1000),
        ["in feet"] = (time, at) => (time, at / 0.3048),
        ["late, in inches"] = (time, at) => (time + 3, at / 0.0254),
        ["with y up"] = (time, at) => (time, new(at.X, at.Z, -at.Y)),
        ["in another frame"] = (time, at) => (time, new((0.6 * at.X) + (0.8 * at.Y) + 5, (0.6 * at.Y) - (0.8 * at.X), at.Z - 1)),
        ["all at once"] = (time, at) => ((time + 1000) * 1000, new Point(at.X + 2, at.Z, -at.Y) * 1000),
    };

    private readonly ScratchFolder scratch = new();

    public static TheoryData<string> AllWays => [.. Ways.Keys];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("late", "--time-offset -0.(39|4)")]
    [InlineData("early by far", "--time-offset 17.2[45]")]
    [InlineData("in Unix time", "--time-offset -(1767225600|1767225599.99)")]
    [InlineData("in milliseconds", "milliseconds.*time_ms")]
    [InlineData("in millimetres", "millimetres.*x_mm")]
    [InlineData("in feet", "feet.*x_ft")]
    [InlineData("late, in inches", "x_in.*--time-offset -(3|2.99)")]
    [InlineData("with y up", "have y up.*--align")]
    [InlineData("in another frame", @"turned by 53\.[0-3]°")]
    [InlineData("all at once", "milliseconds.*millimetres.*have y up")]
    public void What_explains_the_error_is_named(string way, string pattern) => Assert.Matches(pattern, Evaluate(Ways[way]).Error);

    [Theory]
    [MemberData(nameof(AllWays))]
    public void Aligning_leaves_the_noise(string way)
    {
        var json = JsonElement.Parse(Evaluate(Ways[way], "--align", "--json").Succeeded().Out);

        Assert.InRange(json.GetProperty("p90_m").GetDouble(), LeastP90, MostP90);
        Assert.True(json.GetProperty("alignment").GetProperty("applied").GetBoolean());
    }

    [Fact]
    public void A_hint_changes_no_figure_and_its_offset_mends_them()
    {
        static double P90(ToolResult result) => JsonElement.Parse(result.Succeeded().Out).GetProperty("p90_m").GetDouble();
        var mended = Evaluate(Ways["late"], "--time-offset", "-0.4", "--json");

        Assert.InRange(P90(Evaluate(Ways["late"], "--json")), 0.2, 1);
        Assert.InRange(P90(mended), LeastP90, MostP90);
        Assert.Equal("", mended.Error);
    }

    [Fact]
    public void Noise_a_small_bias_and_another_walk_get_no_explanation()
    {
        Assert.Equal("", Evaluate(Ways["as it is"]).Succeeded().Error);
        Assert.Equal("", Evaluate((time, at) => (time, at + new Point(0.1, 0, 0))).Succeeded().Error);
        Assert.Equal("", Evaluate((time, _) => (time, new(3 * Math.Sin(time / 9), 2 * Math.Cos(time), 1))).Succeeded().Error);
    }

    [Fact]
    public void Aligned_figures_come_with_a_word_on_what_they_hide() =>
        Assert.Contains("hides any error", Evaluate(Ways["late"], "--align").Out, StringComparison.Ordinal);

    [Fact]
    public void Both_files_may_have_their_own_names_for_the_columns()
    {
        string fixes = scratch.Write("other.csv", "when,a,b,c\n0,1.03,2.04,3\n");
        string truth = scratch.Write("spot.csv", "e,up,s\n100,300,-200\n");

        var result = Tool.Run(
            "evaluate", fixes, "--truth", truth, "--json",
            "--fix-columns", "time_s=when,x_m=a,y_m=b,z_m=c", "--columns", "x_m=e:cm,y_m=-s:cm,z_m=up:cm");

        Assert.Equal(0.05, JsonElement.Parse(result.Succeeded().Out).GetProperty("p90_3d_m").GetDouble());
    }

    private static Point Walk(double time) =>
        new(4 + (3 * Math.Sin(0.23 * time)), 3 + (2 * Math.Sin((0.37 * time) + 1)), 1 + (0.3 * Math.Sin(0.5 * time)));

    private ToolResult Evaluate(Func<double, Point, (double, Point)> way, params string[] flags)
    {
        var random = new Random(1);
        double Noise() => 0.03 * Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());
        var fixes = Enumerable.Range(0, 600).Select(step => (step / 10.0, Walk(step / 10.0) + new Point(Noise(), Noise(), Noise())));
        var truth = Enumerable.Range(-250, 3600).Select(step => way(step / 50.0, Walk(step / 50.0)));
        return Tool.Run(["evaluate", Write("fixes.csv", fixes), "--truth", Write("truth.csv", truth), .. flags]);
    }

    private string Write(string name, IEnumerable<(double Time, Point At)> rows) =>
        scratch.Write(name, "t,x,y,z\n" + string.Concat(rows.Select(row => Invariant($"{row.Time},{row.At.X},{row.At.Y},{row.At.Z}\n"))));
}
