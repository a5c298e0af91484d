using System.Text.Json.Nodes;
using PulseFix.Formats;

namespace PulseFix.Cli.Tests;

/// <summary>Recordings are read back by Foxglove's libraries.</summary>
public sealed class McapTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [SkippableFact]
    public void A_recording_has_every_ok_fix_to_a_millimetre_and_the_anchors()
    {
        Tool.Run("simulate", "warehouse", "-o", scratch["run"], "--set", "simulation.duration_s=12").Succeeded();
        string[] locate = ["locate", scratch["run/log.csv"], "--site", scratch["run/site.toml"], "-o"];
        Tool.Run([.. locate, scratch["fixes.mcap"]]).Succeeded();
        Tool.Run([.. locate, scratch["fixes.csv"], "--wide"]).Succeeded();

        var lines = Outside.Read("mcap", scratch["fixes.mcap"]);

        var agents = FixFile.Read(scratch["fixes.csv"]).Where(fix => fix.Status == FixStatus.Ok).GroupBy(fix => fix.Agent).ToList();
        Assert.Equal(5, agents.Count);
        foreach (var fixes in agents)
        {
            var odometry = lines.Where(line => (string?)line["agent"] == fixes.Key && line["message"]!["pose"] is not null).ToList();
            Assert.Equal(fixes.Count(), odometry.Count);
            Assert.All(fixes.Zip(odometry), pair => AssertSame(pair.First, pair.Second["message"]!));
        }

        var markers = lines.First(line => (string?)line["topic"] == "/pulsefix/anchors")["message"]!["markers"]!.AsArray();
        Assert.Equal(
            SiteFile.Read(scratch["run/site.toml"]).Anchors.Select(anchor => (anchor.Id, anchor.Position)),
            markers.Where(each => (string?)each!["ns"] == "anchors")
                .Select(each => ((string)each!["text"]!, PointOf(each["pose"]!["position"]!))));
    }

    [SkippableFact]
    public void Any_id_gets_a_topic_of_its_own_that_ros_accepts_and_a_doubt_shows_only_as_a_status()
    {
        string[] ids = ["a/b", "a b", "a_b", "7", "Käfer", "--", "anchors"];
        using (var file = File.Create(scratch["fixes.mcap"]))
        {
            var writer = FixFormat.Mcap.CreateWriter(TextWriter.Null, new([new("A", default)]), _ => { }, file.Write);
            foreach (string id in ids)
            {
                writer.Write(new(1.7e9, id, new(1, 2, 3), 0.1, 1, 4, FixStatus.Ok));
                writer.Write(new(1.7e9 + 0.1, id, new(5, 2, 3), 4, 1, 4, FixStatus.Ambiguous));
            }

            writer.Complete();
        }

        var lines = Outside.Read("mcap", scratch["fixes.mcap"]).Where(line => line["agent"] is not null).ToList();

        Assert.All(lines, line => Assert.Matches("^(/[A-Za-z](_?[A-Za-z0-9])*)+$", (string)line["topic"]!));
        Assert.Equal(2 * ids.Length, lines.DistinctBy(line => (string?)line["topic"]).Count());
        Assert.Equal(ids.Length, lines.Count(line => line["message"]!["pose"] is not null));
        var doubts = lines.Where(line => (string?)line["message"]!["data"] == "ambiguous");
        Assert.Equal(ids.Select(_ => 1.7e9 + 0.1), doubts.Select(line => (double)line["seconds"]!));
    }

    [Fact]
    public void A_recording_is_not_printed()
    {
        Tool.Run("simulate", "ranges", "-o", scratch["run"], "--set", "simulation.duration_s=1").Succeeded();

        Tool.Run("locate", scratch["run/log.csv"], "--site", scratch["run/site.toml"], "--format", "mcap").FailedWith("-o FILE.mcap");
    }

    private static Point PointOf(JsonNode vector) => new((double)vector["x"]!, (double)vector["y"]!, (double)vector["z"]!);

    private static void AssertSame(Fix fix, JsonNode odometry)
    {
        var (stamp, covariance) = (odometry["header"]!["stamp"]!, odometry["pose"]!["covariance"]!);
        Assert.Equal(fix.TimeSeconds, (int)stamp["sec"]! + (1e-9 * (int)stamp["nanosec"]!), 1e-6);
        Assert.Equal(0, PointOf(odometry["pose"]!["pose"]!["position"]!).DistanceTo(fix.Position!.Value), 0.001);
        Assert.Equal(0, PointOf(odometry["twist"]!["twist"]!["linear"]!).DistanceTo(fix.VelocityMetresPerSecond!.Value), 0.002);
        Assert.Equal(fix.Radius95Metres!.Value, Math.Sqrt(-2 * Math.Log(0.05) * (double)covariance[7]!), 0.001);
        Assert.Equal(fix.Vertical95Metres!.Value, 1.96 * Math.Sqrt((double)covariance[14]!), 0.001);
    }
}
