using System.Globalization;

namespace PulseFix.Cli.Tests;

public sealed class PlanCommandTests : IDisposable
{
    private const string Square = "id,x_m,y_m,z_m\nA,0,0,1\nB,10,0,1\nC,10,10,1\nD,0,10,1\n";

    /// <summary>Two squares of 10 m, with 50 m between them.</summary>
    private const string TwoHalls = Square + "E,60,0,1\nF,70,0,1\nG,70,10,1\nH,60,10,1\n";

    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void At_the_centre_of_a_square_the_error_is_that_of_one_range()
    {
        // Four unit vectors at right angles give 2/σ² of information on each axis, so the two variances sum to σ².
        var centre = Plan(Square, "--height", "1", "--sigma", "0.2").MinBy(cell => double.Hypot(cell.X - 5, cell.Y - 5));

        Assert.Equal(0.2, centre.Error, 0.002);
        Assert.Equal("ok", centre.Status);
    }

    [Fact]
    public void Anchors_in_one_plane_are_ambiguous_in_height()
    {
        const string Ceiling = "id,x_m,y_m,z_m\nA,0,0,3\nB,10,0,3\nC,10,10,3\nD,0,10,3\nE,4,5,3\n";

        var inside = Plan(Ceiling).Where(cell => cell is { X: > 2 and < 8, Y: > 2 and < 8 });

        Assert.Equal(["ambiguous"], inside.Select(cell => cell.Status).Distinct());
        Assert.Contains("--height", File.ReadAllText(scratch["plan/report.html"]), StringComparison.Ordinal);
    }

    [Fact]
    public void The_map_gives_each_anchors_height_and_hatches_the_mirror_area()
    {
        Plan("id,x_m,y_m,z_m\nA,0,0,3\nB,10,0,3.2\nC,10,10,3\nD,0,10,3\n");

        string map = File.ReadAllText(scratch["plan/plan.svg"]);
        string[] parts = [">A (3.0 m)<", ">B (3.2 m)<", ">C (3.0 m)<", ">D (3.0 m)<", ">ambiguous (mirror)<", "fill:url(#hatch-"];
        Assert.All(parts, part => Assert.Contains(part, map, StringComparison.Ordinal));
    }

    [Fact]
    public void Two_way_ranges_have_the_bound_of_their_directions_alone()
    {
        // With uᵢ the unit vectors to the anchors, the information is Σ uᵢ·uᵢᵀ/σ². Its trace is 4/σ².
        static double Bound(double x, double y)
        {
            double[] angles = [Math.Atan2(y, x), Math.Atan2(y, x - 10), Math.Atan2(y - 10, x - 10), Math.Atan2(y - 10, x)];
            double xx = angles.Sum(a => Math.Cos(a) * Math.Cos(a)), xy = angles.Sum(a => Math.Cos(a) * Math.Sin(a));
            return 0.1 * Math.Sqrt(4 / ((xx * (4 - xx)) - (xy * xy)));
        }

        Assert.All(Plan(Square, "--height", "1", "--two-way"), cell => Assert.Equal(Bound(cell.X, cell.Y), cell.Error, 0.001));
    }

    [Fact]
    public void Two_way_ranges_need_one_anchor_fewer_and_then_have_a_mirror_image()
    {
        const string Two = "id,x_m,y_m,z_m\nA,0,0,1\nB,10,0,1\n";

        var aside = Plan(Two, "--height", "1", "--two-way").Where(cell => Math.Abs(cell.Y) > 0.5);

        Assert.Equal(["ambiguous"], aside.Select(cell => cell.Status).Distinct());
        Tool.Run("plan", scratch["anchors.csv"], "-o", scratch["other"], "--height", "1").FailedWith("too few anchors");
    }

    [Fact]
    public void Too_few_anchors_are_refused_and_nothing_is_written()
    {
        string site = scratch.Write("three.csv", "id,x_m,y_m,z_m\nA,0,0,1\nB,10,0,1\nC,10,10,1\n");

        Tool.Run("plan", site, "-o", scratch["plan"]).FailedWith("three.csv", "too few anchors");

        Assert.False(Path.Exists(scratch["plan"]));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(2, "--two-way")]
    public void With_a_range_a_place_has_a_fix_only_if_enough_anchors_reach_it(int needed, params string[] flags)
    {
        Point[] anchors = [.. ((int[])[0, 10, 60, 70]).SelectMany(x => new Point[] { new(x, 0, 1), new(x, 10, 1) })];

        var cells = Plan(TwoHalls, ["--height", "1", "--range", "20", .. flags]);

        Assert.Contains(cells, cell => cell.Status == "no_fix");
        Assert.All(cells, cell =>
            Assert.Equal(anchors.Count(anchor => anchor.DistanceTo(new(cell.X, cell.Y, 1)) <= 20) < needed, cell.Status == "no_fix"));
    }

    [Fact]
    public void Anchors_out_of_range_add_nothing_to_the_bound()
    {
        var centre = Plan(TwoHalls, "--height", "1", "--range", "20").MinBy(cell => double.Hypot(cell.X - 5, cell.Y - 5));

        Assert.Equal(0.1, centre.Error, 0.001);
    }

    [Theory]
    [InlineData("form 2 groups", "--range", "49")]
    [InlineData("E, F, G, H", "--range", "49")]
    [InlineData("form one group", "--range", "51")]
    [InlineData("Every anchor was assumed to be heard")]
    [InlineData("needs a reach of 26 m", "--two-way")]
    public void The_terminal_and_the_report_say_who_hears_whom(string words, params string[] flags)
    {
        // Between the halls, the second nearest anchor is up to √(25² + 5²) = 25.5 m away.
        var run = Tool.Run(["plan", scratch.Write("anchors.csv", TwoHalls), "-o", scratch["plan"], "--height", "1", .. flags]);

        Assert.Contains(words, run.Out, StringComparison.Ordinal);
        Assert.Contains(words, File.ReadAllText(scratch["plan/report.html"]), StringComparison.Ordinal);
    }

    [Fact]
    public void Two_groups_serve_one_fix_only_if_they_share_a_clock()
    {
        // Midway, two anchors of each hall are within 30 m.
        string Midway(params string[] flags) =>
            Plan(TwoHalls, ["--height", "1", "--range", "30", .. flags]).MinBy(cell => double.Hypot(cell.X - 35, cell.Y - 5)).Status;

        Assert.Equal("no_fix", Midway());
        Assert.Equal("ok", Midway("--synchronized"));
    }

    private List<(double X, double Y, double Error, string Status)> Plan(string anchors, params string[] flags)
    {
        Tool.Run(["plan", scratch.Write("anchors.csv", anchors), "-o", scratch["plan"], .. flags]).Succeeded();
        var rows = File.ReadLines(scratch["plan/plan.csv"]).Skip(1).Select(line => line.Split(','));
        return [.. rows.Select(row => (Parse(row[0]), Parse(row[1]), row[3] == "" ? double.NaN : Parse(row[3]), row[5]))];
    }

    private static double Parse(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
