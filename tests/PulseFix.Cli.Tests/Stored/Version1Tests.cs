using System.Text.Json;
using PulseFix.Formats;

namespace PulseFix.Cli.Tests.Stored;

/// <summary>Files of format version 1 must open whole for ever. The expected values are those of the stored scenario.</summary>
public sealed class Version1Tests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("site.toml")]
    [InlineData("scenario.toml")]
    [InlineData("anchors.csv")]
    public void A_site_keeps_its_anchors(string name)
    {
        Anchor[] expected = [new("A", new(0, 0, 2.5)) { AntennaDelayMetres = 0.2 }, new("B", new(6, 0, 2.5)), new("C", new(3, 5, 2.5))];

        Assert.Equal(expected, SiteFile.Read(PathOf(name)).Anchors);
    }

    [Fact]
    public void A_scenario_keeps_its_settings()
    {
        var scenario = ScenarioFile.Read(PathOf("scenario.toml"));

        Assert.Equal((5, 4e9, 20, 5), (scenario.Seed, scenario.SampleRateHz, scenario.Channel.EbN0Db, scenario.Clocks.MaxDriftPpm));
        Assert.Equal(new GeoOrigin(48.5, 9.25, 400, 30), scenario.Site.Origin);
        Assert.Equal(new() { PriNs = 30, PpmShiftNs = 12, ChipNs = 1.5, HopPositions = 8, DataBytes = 2 }, scenario.Site.Waveform);
    }

    [Fact]
    public void A_capture_of_beacons_with_default_hop_codes_gives_its_messages()
    {
        Tool.Run("receive", PathOf("capture.sigmf-meta"), "--site", PathOf("site.toml"), "-o", scratch.Root, "--frames-only").Succeeded();

        var frames = File.ReadLines(scratch["frames.jsonl"]).Select(line => JsonElement.Parse(line));
        Assert.Equal(["A hi", "B ho", "C ha"], frames.Select(frame => $"{frame.GetProperty("anchor")} {frame.GetProperty("text")}").Order());
    }

    [Fact]
    public void A_log_gives_the_agents_position()
    {
        Tool.Run("locate", PathOf("log.csv"), "--site", PathOf("site.toml"), "--height", "1", "-o", scratch["fixes.csv"]).Succeeded();

        Assert.InRange(FixFile.Read(scratch["fixes.csv"])[^1].Position!.Value.DistanceTo(new(2, 2, 1)), 0, 0.1);
    }

    [Fact]
    public void Fixes_and_truth_keep_every_row()
    {
        var fixes = FixFile.Read(PathOf("fixes.csv"));

        Assert.Equal(File.ReadLines(PathOf("fixes.csv")).Count() - 1, fixes.Count);
        Assert.Equal(new Fix(1.9, "tag", new(2.0037, 2.0031, 1), 0.1343, 1, 3, FixStatus.Ok), fixes[^1]);
        Assert.Equal(File.ReadLines(PathOf("truth.csv")).Count() - 1, TruthFile.Read(PathOf("truth.csv")).Count);
    }

    [Fact]
    public void A_study_runs_all_its_points()
    {
        Tool.Run("study", PathOf("study.toml"), "-o", scratch.Root).Succeeded();

        Assert.Equal(["paper", "tracking"], File.ReadLines(scratch["study.csv"]).Skip(1).Select(row => row.Split(',')[0]));
    }

    [Fact]
    public void A_finished_shard_merges_into_the_table_that_it_gave()
    {
        Tool.Run("merge", PathOf("shard"), "-o", scratch.Root).Succeeded();

        Assert.Equal(File.ReadAllText(PathOf("shard/study.csv")), File.ReadAllText(scratch["study.csv"]));
    }

    private static string PathOf(string name) => Path.Combine(Needs.Checkout, "tests", "Stored", "1", name);
}
