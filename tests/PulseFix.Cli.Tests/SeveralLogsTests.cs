using System.Globalization;
using System.Text.Json;
using PulseFix.Formats;

namespace PulseFix.Cli.Tests;

/// <summary>One log for each listener, as separate files or joined end to end.</summary>
public sealed class SeveralLogsTests : IDisposable
{
    private const string Anchors = "id,x_m,y_m,z_m\nA,0,0,0.3\nB,8,0,2.8\nC,8,6,0.3\nD,0,6,2.8\nE,4,-1,2.8\nF,4,7,0.3\n";

    private readonly ScratchFolder scratch = new();
    private readonly List<Reception> rows;

    public SeveralLogsTests()
    {
        Tool.Run(
            "simulate", scratch.Write("anchors.csv", Anchors), "-o", scratch.Root,
            "--set", "simulation.output=log", "--set", "simulation.duration_s=8", "--set", "agent.speed_m_s=1").Succeeded();
        var read = new Receptions();
        using var log = LogReader.Open(scratch["log.csv"]);
        log.ReadTo(read);
        rows = read;
    }

    private string Site => scratch["site.toml"];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Logs_of_each_listener_give_the_fixes_of_the_whole_and_no_warning()
    {
        var result = Tool.Run(["locate", .. Split(row => row), "--site", Site, "-o", scratch["fixes.csv"]]).Succeeded();

        Assert.Equal("", result.Error);
        AssertAsGoodAsTheWhole();
    }

    [Theory]
    [InlineData("C", 3600, true)]
    [InlineData("agent", -3600, true)]
    [InlineData("A", 2.5, false)]
    public void A_log_whose_host_is_off_is_merged_by_its_packets_and_named(string listener, double offset, bool txStamps)
    {
        // Its logger also starts later than the others.
        rows.RemoveAll(row => row.RxId == "C" && row.TimeSeconds < 0.5);
        string[] logs = Split(row => row with
        {
            TimeSeconds = row.TimeSeconds + (row.RxId == listener ? offset : 0),
            TxTicks = txStamps ? row.TxTicks : null,
        });

        var result = Tool.Run(["locate", .. logs, "--site", Site, "-o", scratch["fixes.csv"]]).Succeeded();

        Assert.Contains(FormattableString.Invariant($"'{listener}' is {Math.Abs(offset):0.00} s"), result.Error, StringComparison.Ordinal);
        AssertAsGoodAsTheWhole();
    }

    [Fact]
    public void Logs_may_differ_in_format_columns_and_the_fineness_of_their_times()
    {
        string[] logs = Split(row => row.RxId switch
        {
            "B" => row with { TimeSeconds = null },
            "D" => row with { TimeSeconds = Math.Floor(row.TimeSeconds!.Value) },
            "E" => row with { TimeSeconds = row.TimeSeconds + (row.TimeSeconds > 3 ? 600 : 0) },
            _ => row,
        });
        var json = rows.Where(row => row.RxId == "A").Select(row => JsonSerializer.Serialize(
            new { rx_ticks = row.RxTicks, rx_id = row.RxId, tx_id = row.TxId, tx_ticks = row.TxTicks, time_s = row.TimeSeconds }));
        File.WriteAllLines(scratch["of-A.csv"], json);

        Tool.Run(["locate", .. logs, "--site", Site, "-o", scratch["fixes.csv"]]).Succeeded();

        AssertAsGoodAsTheWhole();
    }

    [Fact]
    public void A_file_that_is_grouped_by_listener_is_sorted_and_a_pipe_is_named_as_such()
    {
        string joined = Write("joined.csv", rows
            .OrderBy(row => row.RxId, StringComparer.Ordinal)
            .Select(row => row.RxId == "B" ? row with { TimeSeconds = row.TimeSeconds + 3600 } : row));

        var sorted = Tool.Run("locate", joined, "--site", Site, "-o", scratch["fixes.csv"]).Succeeded();
        var piped = Tool.RunWithInput(File.ReadAllBytes(joined), "locate", "-", "--site", Site, "-o", scratch["piped.csv"]);

        AssertAsGoodAsTheWhole();
        Assert.All([sorted.Error, piped.Error], text => Assert.Contains("grouped by listener", text, StringComparison.Ordinal));
        Assert.DoesNotContain("check power", piped.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("C", -5)]
    [InlineData("C", 3600)]
    [InlineData("agent", 1.5)]
    [InlineData("agent", -0.6)]
    public void A_file_that_was_sorted_by_the_times_of_a_wrong_host_is_put_in_order(string listener, double offset)
    {
        string log = Write("sorted.csv", rows
            .Select(row => row.RxId == listener ? row with { TimeSeconds = row.TimeSeconds + offset } : row)
            .OrderBy(row => row.TimeSeconds));

        var result = Tool.Run("locate", log, "--site", Site, "-o", scratch["fixes.csv"]).Succeeded();

        Assert.Contains(FormattableString.Invariant($"'{listener}' is {Math.Abs(offset):0.00} s"), result.Error, StringComparison.Ordinal);
        AssertAsGoodAsTheWhole();
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Inspect_gives_each_listeners_offset_and_the_true_duration(bool hasSite)
    {
        string[] logs = Split(row => row.RxId == "C" ? row with { TimeSeconds = row.TimeSeconds + 3600 } : row);
        string[] site = hasSite ? ["--site", Site] : [];

        var report = JsonElement.Parse(Tool.Run(["inspect", .. logs, .. site, "--json"]).Succeeded().Out);

        Assert.Equal(rows.Count, report.GetProperty("rows").GetInt32());
        Assert.Equal(8, report.GetProperty("duration_s").GetDouble(), tolerance: 0.1);
        Assert.Equal("host_offset", Assert.Single(report.GetProperty("findings").EnumerateArray()).GetProperty("code").GetString());
        Assert.All(report.GetProperty("anchors").EnumerateArray(), anchor => Assert.Equal(
            anchor.GetProperty("id").GetString() == "C" ? 3600 : 0, anchor.GetProperty("host_offset_s").GetDouble(), tolerance: 0.002));
    }

    [Fact]
    public void Errors_and_warnings_name_the_log_that_they_are_about()
    {
        string[] logs = Split(row => row);
        string junk = scratch.Write("junk.csv", "name,age\nx,3\n");
        File.AppendAllText(scratch["of-D.csv"], "1,A,D,1,2,oops\n");
        ToolResult Locate(params string[] more) => Tool.Run(["locate", .. logs, "--site", Site, .. more]);

        Assert.Contains("of-D.csv", Locate().Succeeded().Error, StringComparison.Ordinal);
        Locate(junk, "-o", scratch["fixes.csv"]).FailedWith("junk.csv");
        Locate(scratch["missing.csv"]).FailedWith("missing.csv");
        Locate(scratch["of-C.csv"]).FailedWith("of-C.csv", "twice");
        Locate("-o", scratch["of-E.csv"]).FailedWith("of-E.csv");
    }

    [Fact]
    public void Two_logs_that_name_no_agent_get_a_warning()
    {
        string Ranges(string name) => scratch.Write(name, "time_s,anchor,range_m\n0,A,1\n1,B,2\n2,C,3\n");

        Assert.Contains("taken to be one", Tool.Run("inspect", Ranges("a.csv"), Ranges("b.csv")).Succeeded().Out, StringComparison.Ordinal);
    }

    private void AssertAsGoodAsTheWhole()
    {
        Tool.Run("locate", scratch["log.csv"], "--site", Site, "-o", scratch["whole.csv"]).Succeeded();
        Assert.InRange(P90("fixes.csv"), 0, 1.2 * P90("whole.csv"));
        Assert.InRange(FixFile.Read(scratch["fixes.csv"]).Count(fix => fix.Status == FixStatus.Ok), 70, 81);

        double P90(string fixes) => JsonElement
            .Parse(Tool.Run("evaluate", scratch[fixes], "--truth", scratch["truth.csv"], "--json").Succeeded().Out)
            .GetProperty("p90_m")
            .GetDouble();
    }

    private string[] Split(Func<Reception, Reception> edit) =>
        [.. rows.GroupBy(row => row.RxId).Select(own => Write($"of-{own.Key}.csv", own.Select(edit)))];

    private string Write(string name, IEnumerable<Reception> some)
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        var log = new LogWriter(text);
        foreach (var row in some)
        {
            log.Push(row);
        }

        return scratch.Write(name, text.ToString());
    }

    private sealed class Receptions : List<Reception>, IMeasurementSink
    {
        public void Push(in Reception reception) => Add(reception);

        public void Push(in RangeDifference difference) => Assert.Fail("the log is one of receptions");
    }
}
