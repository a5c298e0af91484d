using System.Text;
using PulseFix.Live.Outlets;

namespace PulseFix.Live.Tests.Outlets;

public sealed class RollingLogTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    private string[] Logs => [.. Directory.GetFiles(folder["logs"]).Order(StringComparer.Ordinal)];

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_service_that_restarts_goes_on_in_new_files_which_together_give_its_fixes()
    {
        string[] record = ["--record", folder["logs"] + "/", "--record-size", "0.04"];
        await using (var first = await Served.StartUdpAsync(folder, [.. record, "-o", folder["live.csv"]]))
        {
            await first.SendAsync(Hall.Still.Rows());
            Assert.Equal(0, await first.StopAsync());
        }

        var before = Logs.ToDictionary(path => path, File.ReadAllText);
        await using (var second = await Served.StartUdpAsync(folder, record))
        {
            await second.SendAsync(Hall.Still.Rows()[..100]);
            Assert.Equal(0, await second.StopAsync());
        }

        Assert.InRange(before.Count, 3, 10);
        Assert.Equal(before.Count + 1, Logs.Length);
        Assert.All(before, log => Assert.Equal(log.Value, File.ReadAllText(log.Key)));
        Assert.All(before.Values, text => Assert.InRange(text.Length, 1, 40_000));
        var replay = await Served.RunAsync(["locate", .. before.Keys, "--site", folder["site.toml"]]);
        Assert.Equal(File.ReadAllText(folder["live.csv"]), replay.Out);
    }

    [Fact]
    public void Each_day_has_a_file_under_the_header_that_holds_then()
    {
        var now = new DateTime(2030, 1, 1, 23, 59, 59, DateTimeKind.Utc);
        using (var log = new RollingLog(folder["logs"], mostBytes: 1000, () => now))
        {
            foreach (string text in (string[])["time_s,a\n1,a\ntime_s,b\n2,b\n", "3,b\n", "", "time_s,c\n4,c\n"])
            {
                log.Write(Encoding.ASCII.GetBytes(text));
                now = now.AddDays(1);
            }
        }

        Assert.Equal(
            ["2030-01-01T235959Z-000.csv", "2030-01-02T235959Z-000.csv", "2030-01-04T235959Z-000.csv"], Logs.Select(Path.GetFileName));
        Assert.Equal(["time_s,a\n1,a\ntime_s,b\n2,b\n", "time_s,b\n3,b\n", "time_s,c\n4,c\n"], Logs.Select(File.ReadAllText));
    }

    [SkippableFact]
    public void Systemd_accepts_the_example_unit()
    {
        // The check wants the program to exist, so one that does stands in for it.
        string unit = File.ReadAllText(Path.Combine(Needs.Checkout, "examples", "systemd", "pulsefix.service"));
        unit = unit.Replace("/opt/pulsefix/pulsefix", Needs.Program("true"), StringComparison.Ordinal);
        string path = folder.Write("pulsefix.service", unit);

        Assert.DoesNotContain("pulsefix", Outside.Run("systemd-analyze", ["verify", "--man=no", path]).Error, StringComparison.Ordinal);
    }
}
