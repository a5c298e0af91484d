using PulseFix.Formats;

namespace PulseFix.Cli.Tests.Stored;

/// <summary>The files of release 0.2.0 must open whole for ever. The expected values are those of the stored scenario.</summary>
public sealed class Version2Tests : IDisposable
{
    private static readonly Point[] Places = [new(0, 0, 2.5), new(6, 0, 0.5), new(6, 5, 2.5), new(0, 5, 0.5)];

    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("site.toml", 0)]
    [InlineData("scenario.toml", 0)]
    [InlineData("anchors.yaml", 0)]
    [InlineData("anchors-util.txt", 0)]
    [InlineData("anchors-feet.csv", 1e-4)]
    [InlineData("surveyed.csv", 0.05)]
    [InlineData("surveyed.toml", 0.05)]
    public void A_site_keeps_its_anchors(string name, double metres) => AssertAnchors(PathOf(name), metres);

    [Fact]
    public void A_site_keeps_all_that_version_2_added()
    {
        var site = SiteFile.Read(PathOf("site.toml"));
        using var written = new StringWriter();
        SiteFile.Write(site, written);

        Assert.Equal((0.01, 48, true), (site.SurveySigmaMetres, site.Origin!.GeoidSeparationMetres, site.Calibration!.HasReference));
        Assert.All(File.ReadLines(PathOf("site.toml")).Where(line => !line.StartsWith('#')), line => Assert.Contains(line, $"{written}"));
    }

    [Fact]
    public void A_scenario_keeps_its_settings()
    {
        var scenario = ScenarioFile.Read(PathOf("scenario.toml"));
        var channel = scenario.Channel;

        Assert.Equal((0.2, 1.01, true), (scenario.Ranging.OffsetMetres, scenario.Ranging.Scale, scenario.Ranging.BetweenAnchors));
        Assert.Equal((0.9e9, 2e9, 8), (Assert.Single(channel.Tones).FrequencyHz, channel.FrontEnd.LowPassHz, channel.FrontEnd.AdcBits));
    }

    [Theory]
    [InlineData("ranges.csv", "site.toml", 0.15)]
    [InlineData("uplink.csv --uplink", "anchors.yaml", 0.2)]
    [InlineData("phase.csv", "anchors.yaml", 0.2)]
    [InlineData("util.csv", "anchors-util.txt", 0.1)]
    [InlineData("dwm1001.txt", "anchors.yaml", 0.1)]
    public void A_log_keeps_every_row_and_gives_the_track(string logAndFlags, string site, double metres)
    {
        string[] words = logAndFlags.Split(' ');
        string[] input = [PathOf(words[0]), "--site", PathOf(site), "--height", "1", .. words[1..]];
        Tool.Run(["locate", .. input, "-o", scratch["fixes.csv"]]).Succeeded();

        var last = FixFile.Read(scratch["fixes.csv"])[^1];
        var truth = TruthFile.Read(PathOf("truth.csv")).MinBy(point => Math.Abs(point.TimeSeconds - last.TimeSeconds));
        int rows = File.ReadLines(input[0]).Count() - (words[0].EndsWith(".csv", StringComparison.Ordinal) ? 1 : 0);
        Assert.InRange(last.Position!.Value.DistanceTo(truth.Position), 0, metres);
        Assert.Contains($"\"rows\":{rows},\"bad_rows\":0", Tool.Run(["inspect", .. input, "--json"]).Out, StringComparison.Ordinal);
    }

    [Fact]
    public void Links_and_known_anchors_give_the_survey()
    {
        Tool.Run("survey", PathOf("links.csv"), "--known", PathOf("known.csv"), "-o", scratch["site.csv"]).Succeeded();

        AssertAnchors(scratch["site.csv"], 0.05);
    }

    [Fact]
    public void Fixes_keep_every_row_and_column()
    {
        var fixes = FixFile.Read(PathOf("fixes.csv"));
        var last = new Fix(1.9, "tag", new(2.3072, 0.9797, 1), 0.2233, 1, 4, FixStatus.Ok);

        Assert.Equal(File.ReadLines(PathOf("fixes.csv")).Count() - 1, fixes.Count);
        Assert.Equal(last with { Vertical95Metres = 0, VelocityMetresPerSecond = new(0.515, -0.029, 0) }, fixes[^1]);
        Assert.Equal(fixes, FixFile.Read(PathOf("fixes.jsonl")));
        Assert.Equal(
            fixes.Select(fix => fix.Position).Where(at => at is not null), FixFile.Read(PathOf("fixes.tum")).Select(fix => fix.Position));
    }

    [Theory]
    [InlineData("truth-euroc.csv")]
    [InlineData("truth-rostopic.csv")]
    [InlineData("truth-motive.csv")]
    [InlineData("truth-clock.csv")]
    [InlineData("util.csv")]
    public void A_truth_keeps_its_track(string name) => Assert.Equal(
        [new(0.5, null, new(1.35, 1, 1)), new(1, null, new(1.7, 1, 1)), new TruePosition(1.5, null, new(2.05, 1, 1))],
        TruthFile.Read(PathOf(name)));

    [Fact]
    public void A_study_runs_all_its_points()
    {
        Tool.Run("study", PathOf("study.toml"), "-o", scratch.Root).Succeeded();

        Assert.Equal(["most_confident", "strongest"], File.ReadLines(scratch["study.csv"]).Skip(1).Select(row => row.Split(',')[0]));
    }

    [Fact]
    public void A_finished_shard_merges_into_the_table_that_it_gave()
    {
        Tool.Run("merge", PathOf("shard"), "-o", scratch.Root).Succeeded();

        Assert.Equal(File.ReadAllText(PathOf("shard/study.csv")), File.ReadAllText(scratch["study.csv"]));
    }

    private static void AssertAnchors(string path, double metres)
    {
        var anchors = SiteFile.Read(path).Anchors;

        Assert.Equal(["0", "1", "2", "3"], anchors.Select(anchor => anchor.Id));
        Assert.All(anchors.Zip(Places), each => Assert.InRange(each.First.Position.DistanceTo(each.Second), 0, metres));
    }

    private static string PathOf(string name) => Path.Combine(Needs.Checkout, "tests", "Stored", "2", name);
}
