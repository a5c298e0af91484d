using System.Text.Json.Nodes;
using PulseFix.Cli.Commands;
using PulseFix.Simulation;
using static System.FormattableString;

namespace PulseFix.Cli.Tests;

/// <summary>What the commands show of 1,000 anchors on a 12 m grid, among which one tag stands. One that it hears is blocked.</summary>
public sealed class LargeSiteOutputTests : IDisposable
{
    private const string Blocked = "A495";

    private readonly ScratchFolder scratch = new();
    private readonly string site, log;

    public LargeSiteOutputTests()
    {
        var tag = new Point(175, 140, 1);
        var random = new Random(1);
        Anchor[] anchors = [.. AnchorGrid.ByRows(columns: 40, rows: 25, heightMetres: _ => 3).Anchors];
        var rows =
            from round in Enumerable.Range(0, 50)
            from anchor in anchors
            where anchor.Position.DistanceTo(tag) < 25
            let metres = anchor.Position.DistanceTo(tag) + (0.1 * (random.NextDouble() - 0.5)) + (anchor.Id == Blocked ? 1.5 : 0)
            select Invariant($"{round / 10.0},{anchor.Id},{metres:0.000}\n");
        log = scratch.Write("log.csv", "time_s,anchor,range_m\n" + string.Concat(rows));
        site = scratch.Write(
            "site.csv", "id,x_m,y_m,z_m\n" + string.Concat(anchors.Select(each => $"{each.Id},{each.Position.X},{each.Position.Y},3\n")));
    }

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_report_of_locate_lists_the_sick_anchor_first_and_stays_small()
    {
        var run = Tool.Run("locate", log, "--site", site, "--height", "1", "-o", scratch["fixes.csv"], "--report", scratch["report.html"]);

        string report = File.ReadAllText(scratch["report.html"]);
        Assert.Contains($"<tbody><tr><td>{Blocked}</td><td>blocked</td>", report, StringComparison.Ordinal);
        Assert.Equal(1000, report.Split("<tr><td>A").Length - 1);
        Assert.InRange(report.Split("<svg").Length - 1, 3, 8);
        Assert.InRange(report.Split("<text").Length, 1, 400);
        Assert.InRange(run.Error.Length, 1, 1000);
    }

    [Fact]
    public void Inspect_prints_the_sick_anchor_first_and_its_json_has_them_all()
    {
        string[] lines = Tool.Run("inspect", log, "--site", site, "--height", "1").Out.Split('\n');
        var json = JsonNode.Parse(Tool.Run("inspect", log, "--site", site, "--height", "1", "--json").Out)!;

        Assert.InRange(lines.Length, 1, 100);
        int header = Array.FindIndex(lines, line => line.StartsWith("Anchor ", StringComparison.Ordinal));
        Assert.StartsWith(Blocked, lines[header + 1], StringComparison.Ordinal);
        Assert.Equal(1000, json["anchors"]!.AsArray().Count);
    }

    [Fact]
    public void Inspect_says_when_a_finding_held_and_how_large_it_was()
    {
        string text = Tool.Run("inspect", log, "--site", site, "--height", "1").Out;
        var finding = JsonNode.Parse(Tool.Run("inspect", log, "--site", site, "--height", "1", "--json").Out)!["findings"]![0]!;

        Assert.Matches($@"- \[0\.\d s to the end\] anchor '{Blocked}'", text);
        Assert.Equal(0, (double)finding["start_s"]!, 0.7);
        Assert.Equal(4.9, (double)finding["end_s"]!, 0.7);
        Assert.Equal(1.5, (double)finding["size_m"]!, 0.15);
        Assert.True((bool)finding["held_at_end"]!);
    }

    [Fact]
    public void A_flood_of_warnings_is_folded_and_none_goes_uncounted()
    {
        using var errors = new StringWriter();
        var terminal = new Terminal(Stream.Null, TextWriter.Null, errors, IsInteractive: false);

        foreach (int i in Enumerable.Range(0, 300))
        {
            terminal.Warn(new("anchor_silent", $"A{i} fell silent") { Anchors = [$"A{i}"] });
        }

        terminal.Warn(new("anchor_blocked", "A700 is blocked") { Anchors = ["A700"] });
        terminal.ReleaseWarnings();

        string[] lines = errors.ToString().TrimEnd().Split(Environment.NewLine);
        Assert.Equal(22, lines.Length);
        Assert.Equal("warning: A700 is blocked", lines[20]);
        Assert.StartsWith("warning: and 280 more of the kind anchor_silent, about A20, A21", lines[21], StringComparison.Ordinal);
    }
}
