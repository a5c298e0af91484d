using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using PulseFix.Estimation;
using static System.FormattableString;

namespace PulseFix.Cli.Tests;

public partial class KitOutputTests
{
    [SkippableFact]
    public void A_real_DWM1001_is_placed_where_the_kit_places_it_from_a_file_or_a_pipe()
    {
        string path = Needs.Data("consoles/dwm1001-les.txt");
        var own = OwnPosition().Matches(File.ReadAllText(path));
        double Own(int axis) =>
            Robust.Median([.. own.Select(match => double.Parse(match.Groups[axis].Value, CultureInfo.InvariantCulture))]);

        string text = Tool.Run("locate", path, "--format", "jsonl").Succeeded().Out;

        var fixes = Placed(text);
        double Ours(string key) => Robust.Median([.. fixes.Select(fix => (double)fix[key]!)]);
        Assert.InRange(fixes.Length, own.Count - 10, own.Count);
        Assert.InRange(double.Hypot(Ours("x_m") - Own(1), Ours("y_m") - Own(2)), 0, 0.15);
        Assert.Equal(text, Tool.RunWithInput(File.ReadAllBytes(path), "locate", "-", "--format", "jsonl").Out);
    }

    [Fact]
    public void A_piped_tag_is_followed_out_of_reach_of_its_first_anchors()
    {
        static string Line(int round)
        {
            var tag = new Point(2 + (0.1 * round), 2, 1);
            var anchors = Enumerable.Range(0, 10).Select(id => (Id: id, At: new Point(6 * (id / 2), 5 * (id % 2), 2)));
            return string.Join(' ', anchors.OrderBy(each => each.At.DistanceTo(tag)).Take(4).Select(each =>
                Invariant($"B00{each.Id}[{each.At.X:0.00},{each.At.Y:0.00},2.00]={each.At.DistanceTo(tag):0.00}"))) + "\n";
        }

        byte[] walk = Encoding.ASCII.GetBytes(string.Concat(Enumerable.Range(0, 201).Select(Line)));

        var run = Tool.RunWithInput(walk, "locate", "-", "--height", "1", "--format", "jsonl").Succeeded();

        Assert.DoesNotContain("nothing was heard", run.Error, StringComparison.Ordinal);
        var fixes = Placed(run.Out);
        double[] times = [.. fixes.Select(fix => (double)fix["time_s"]!)];
        Assert.Equal(times.Distinct().Order(), times);
        Assert.InRange(times[^1], 19.8, 20);
        Assert.InRange(double.Hypot((double)fixes[^1]["x_m"]! - (2 + times[^1]), (double)fixes[^1]["y_m"]! - 2), 0, 0.1);
    }

    private static JsonNode[] Placed(string lines) =>
        [.. lines.TrimEnd().Split('\n').Select(line => JsonNode.Parse(line)!).Where(fix => fix["x_m"] is not null)];

    [GeneratedRegex(@"est\[([^,]+),([^,]+),")]
    private static partial Regex OwnPosition();
}
