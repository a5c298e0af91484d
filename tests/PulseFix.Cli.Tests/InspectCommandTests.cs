using System.Text;
using System.Text.Json;
using PulseFix.Formats;
using PulseFix.Simulation;

namespace PulseFix.Cli.Tests;

public sealed class InspectCommandTests : IDisposable
{
    private const string Header = "time_s,tx_id,rx_id,tx_ticks,rx_ticks\n";

    private static readonly Anchor[] Room =
    [
        .. Enumerable.Range(0, 8).Select(i => new Anchor($"A{i}", new(8 * (i & 1), 3 * (i & 2), i < 4 ? 0.3 : 2.8))),
    ];

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_log_is_counted_and_its_flaws_are_named()
    {
        string text = Header + "1,A,B,5,7\n1.5,A,tag,5,9\n1.25,A,tag,5,9\nbroken\n3,B,tag,6,0\n";

        var report = JsonElement.Parse(Tool.RunWithInput(Encoding.UTF8.GetBytes(text), "inspect", "-", "--json").Succeeded().Out);

        Assert.Equal((4, 1, 2), (Number(report, "rows"), Number(report, "bad_rows"), Number(report, "duration_s")));
        Assert.Equal(["A", "B"], Texts(report, "anchors", "id"));
        Assert.Equal(["tag"], Texts(report, "agents", "id"));
        Assert.Equal(["bad_row", "bad_rows", "repeated_rows", "rows_out_of_order", "zero_stamps"], Texts(report, "findings", "code"));
    }

    [Fact]
    public void The_groups_of_anchors_that_hear_one_another_are_listed_and_an_agent_joins_none()
    {
        string text = Header + "1,A,B,5,7\n1,A,tag,5,8\n2,B,C,15,17\n3,C,B,25,27\n4,D,E,35,37\n4,D,tag,35,38\n5,E,D,45,47\n";

        var groups = Inspect(folder.Write("log.csv", text)).GetProperty("groups").EnumerateArray();

        Assert.Equal(["A B C", "D E"], groups.Select(group => string.Join(' ', group.GetProperty("anchors").EnumerateArray())));
    }

    [Theory]
    [InlineData(0.01, 63_897_600 * 10, 1, "clocks_untied")]
    [InlineData(10, 63_897_600 * 10, 1, "time_units")]
    [InlineData(0.01, 639_000_000, 1, "rounded_stamps")]
    [InlineData(0.01, 63_897_600 * 10, 1L << 32, "narrow_stamps")]
    public void A_fault_of_the_whole_log_is_found_without_a_site(double stepSeconds, long stepTicks, long wrap, string code)
    {
        var rows = Enumerable.Range(1, 200).Select(i => FormattableString.Invariant(
            $"{i * stepSeconds},A{i % 4},tag,1,{(wrap > 1 ? i * stepTicks % wrap : i * stepTicks)}\n"));

        Assert.Contains(code, Texts(Inspect(folder.Write("log.csv", Header + string.Concat(rows))), "findings", "code"));
    }

    [Theory]
    [InlineData(1e-9, 9, "tdoa_units")]
    [InlineData(0, 9, "zero_values")]
    [InlineData(1, 2, "held_values")]
    public void Range_differences_that_are_no_measurements_are_found_without_a_site(double scale, int heldFromSecond, string code)
    {
        double Value(int row) => scale * (2 + Math.Sin((double)row * row));
        var rows = Enumerable.Range(0, 400).Select(i => FormattableString.Invariant(
            $"{i / 100.0},{i % 4},{(i + 1) % 4},{Value(i < 100 * heldFromSecond ? i : i % 4)}\n"));

        var report = Inspect(folder.Write("log.csv", "time_s,anchor_a,anchor_b,tdoa_m\n" + string.Concat(rows)));

        Assert.Equal([code], Texts(report, "findings", "code"));
    }

    [Fact]
    public void Stamps_that_lack_their_low_bits_are_not_taken_for_short_ones()
    {
        var rows = Enumerable.Range(1, 400).Select(i => FormattableString.Invariant(
            $"{i / 100.0},A{i % 4},tag,,{(1L << 31) + (i * 2_496_000L) + (i % 7)}\n"));

        string?[] codes = [.. Texts(Inspect(folder.Write("log.csv", Header + string.Concat(rows))), "findings", "code")];

        Assert.Contains("stamp_units", codes);
        Assert.DoesNotContain("narrow_stamps", codes);
    }

    [Fact]
    public void With_a_site_swapped_anchors_are_named_and_a_right_survey_passes()
    {
        using (var file = File.CreateText(folder["log.csv"]))
        {
            var log = new LogWriter(file);
            var scenario = new Scenario(new Site(Room)) { DurationSeconds = 8, Agents = [new("tag") { Position = new(3, 2, 1) }] };
            foreach (var reception in new PacketSimulator(scenario).Receptions())
            {
                log.Push(reception);
            }
        }

        Anchor[] swapped = [Room[0] with { Id = "A3" }, Room[1], Room[2], Room[3] with { Id = "A0" }, .. Room[4..]];

        Assert.Matches("'A0' and 'A3'|'A3' and 'A0'", Tool.Run("inspect", folder["log.csv"], "--site", SiteOf(swapped)).Succeeded().Out);
        Assert.Contains("Nothing wrong", Tool.Run("inspect", folder["log.csv"], "--site", SiteOf(Room)).Out, StringComparison.Ordinal);
    }

    [Fact]
    public void A_site_with_too_few_anchors_is_a_finding_and_the_log_is_still_described()
    {
        var report = Inspect(folder.Write("log.csv", Header + "1,A0,tag,5,7\n"), "--site", SiteOf(Room[..2]));

        Assert.Equal(1, Number(report, "rows"));
        Assert.Contains("cannot_locate", Texts(report, "findings", "code"));
    }

    [Fact]
    public void A_captures_level_and_faults_are_reported()
    {
        float[] samples = [.. Enumerable.Range(0, 1000).Select(i => Math.Clamp(MathF.Sin(i * MathF.PI / 50), -0.9f, 0.9f)), float.NaN];
        using (var writer = new SigMfWriter(folder["run"], 1e9))
        {
            writer.Write(samples);
            writer.Complete();
        }

        var report = Inspect(folder["run.sigmf-meta"], "--site", SiteOf(Room));

        Assert.Equal((1001, 1e9), (Number(report, "samples"), Number(report, "sample_rate_hz")));
        Assert.Equal(Math.Sqrt(samples[..^1].Average(value => value * value)), Number(report, "rms"), 1e-5);
        Assert.Equal(["nan_samples", "clipping", "sample_rate_too_low", "shorter_than_a_frame"], Texts(report, "findings", "code"));
    }

    [Fact]
    public void A_complex_capture_is_inspected_by_the_samples_of_one_channel()
    {
        File.WriteAllBytes(folder["iq.sigmf-data"], [.. Enumerable.Range(0, 80).Select(i => (byte)(i * 37))]);
        string meta = """{"global": {"core:datatype": "ci16_le", "core:num_channels": 2, "core:sha512": "00"}}""";

        var report = Inspect(folder.Write("iq.sigmf-meta", meta), "--channel", "1");

        Assert.Equal(10, Number(report, "samples"));
        Assert.Equal(JsonValueKind.Null, report.GetProperty("sample_rate_hz").ValueKind);
        Assert.Equal(["complex_samples", "no_sample_rate", "checksum"], Texts(report, "findings", "code"));
    }

    [Fact]
    public void An_oscilloscopes_export_is_told_from_a_log_with_a_misspelt_header()
    {
        Assert.Equal(1e9, Number(Inspect(folder.Write("a.csv", "TIME,CH1\n0,1\n1e-9,-1\n")), "sample_rate_hz"));
        Tool.Run("inspect", folder.Write("b.csv", "time_s,anchor_a,anchr_b,tdoa_m\n0,1,2,3\n")).FailedWith("'anchr_b'", "anchor_b");
    }

    [Fact]
    public void What_is_neither_log_nor_capture_gets_one_message()
    {
        Tool.Run("inspect", folder["none.csv"]).FailedWith("no such file");
        Tool.Run("inspect", folder.Write("empty.csv", "")).FailedWith("empty");
        Tool.Run("inspect", SiteOf(Room)).FailedWith("--site");
        Tool.Run("inspect", folder.Write("samples.bin", "\0\0\u0001\0\0\0\u0002\0")).FailedWith("--datatype");
    }

    private static JsonElement Inspect(params string[] args) => JsonElement.Parse(Tool.Run(["inspect", "--json", .. args]).Succeeded().Out);

    private static double Number(JsonElement report, string key) => report.GetProperty(key).GetDouble();

    private static IEnumerable<string?> Texts(JsonElement report, string list, string key) =>
        report.GetProperty(list).EnumerateArray().Select(item => item.GetProperty(key).GetString());

    private string SiteOf(Anchor[] anchors)
    {
        using var text = new StringWriter();
        SiteFile.Write(new Site(anchors), text);
        return folder.Write("site.toml", text.ToString());
    }
}
