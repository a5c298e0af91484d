using CsCheck;
using static PulseFix.Formats.Tests.Logs.LocoNetwork;
using static PulseFix.Formats.Tests.Resaved;

namespace PulseFix.Formats.Tests.Logs;

public class DamagedStretchTests
{
    private const string Header = "rx_ticks,tx_id,rx_id\n";
    private const long FirstStamp = 812_345_678_000;

    public static TheoryData<string> Kinds => ["zeros", "erased", "noise", "one long line", "a stack trace"];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Damage_between_rows_costs_no_row_and_is_reported(string kind)
    {
        var log = ReadLog.Of([.. Utf8(Header + Rows(0, 30)), .. Damage(kind, 300_000), .. Utf8(Rows(30, 30))]);

        Assert.Equal(Stamps(0, 60), log.Receptions.Select(row => row.RxTicks));
        Assert.StartsWith("log:32: skipped", log.Notices[0].Message, StringComparison.Ordinal);
        Assert.InRange(log.Notices.Count, 1, 2);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0xFF)]
    public void Blank_bytes_at_either_end_give_one_warning_with_their_number(byte blank)
    {
        byte[] rows = Utf8(Header + Rows(0, 30)), stretch = [.. Enumerable.Repeat(blank, 300_000)];

        Assert.All(new[] { ReadLog.Of([.. rows, .. stretch]), ReadLog.Of(Gzip([.. stretch, .. rows])) }, log =>
        {
            Assert.Equal(30, log.Receptions.Count);
            Assert.Contains("300000 blank bytes", Assert.Single(log.Notices).Message, StringComparison.Ordinal);
        });
        Refusal.Of(() => ReadLog.Of(stretch), "only blank bytes");
    }

    [Fact]
    public void Zeros_written_over_any_part_cost_the_rows_that_they_touch_and_alter_none()
    {
        const int RowBytes = 26;
        byte[] whole = Utf8("tx_id,rx_id,rx_ticks\n" + string.Concat(Stamps(0, 200).Select(stamp => $"anchor-1,tag,{stamp}\n")));

        Gen.Select(Gen.Int[1000, 4000], Gen.Int[128, 1000], Gen.Int[1, 5000]).ForAll(damage =>
        {
            var (at, length, readBytes) = damage;
            byte[] bytes = [.. whole];
            Array.Clear(bytes, at, length);

            var log = ReadLog.Of(LogReader.FromStream(new TrickleStream(bytes, readBytes), "log"));

            Assert.Empty(log.Receptions.Except(Stamps(0, 200).Select(stamp => new Reception("anchor-1", "tag", stamp))));
            Assert.InRange(200 - log.Receptions.Count, length / RowBytes, (length / RowBytes) + 2);
            Assert.Contains(log.Notices, notice => notice.Message.Contains($"{length} blank bytes", StringComparison.Ordinal));
        });
    }

    [Fact]
    public void Zeros_behind_a_gzip_file_are_reported()
    {
        var log = ReadLog.Of([.. Gzip(Utf8(Header + Rows(0, 30))), .. new byte[70_000]]);

        Assert.Equal(30, log.Receptions.Count);
        Assert.Matches("about 7000[0-3] NUL bytes", Assert.Single(log.Notices).Message);
    }

    [Fact]
    public void A_gzip_file_gives_what_lies_before_its_damage()
    {
        byte[] packed = [.. Gzip(Utf8(Header + Rows(0, 3000))), .. Gzip(Utf8(Rows(3000, 3000)))];
        Array.Fill(packed, (byte)0xFF, packed.Length - 2000, 1500);

        var log = ReadLog.Of(packed);

        Assert.Equal(Stamps(0, 3000), log.Receptions.Take(3000).Select(row => row.RxTicks));
        Assert.Contains(log.Notices, notice => notice.Code == "file_cut_off");
    }

    [Theory]
    [InlineData("serial text", "binary", 30)]
    [InlineData("serial text", "binary", 3000)]
    [InlineData("binary", "serial text", 30)]
    [InlineData("script text", "binary", 30)]
    public void A_sniffer_may_change_between_text_and_binary(string first, string second, int each)
    {
        var parts = Packets(4 * each).Chunk(each).Select((packets, part) => Write(packets, part % 2 == 0 ? first : second));
        byte[] bytes = [.. parts.SelectMany(part => part)];

        Assert.All([7, int.MaxValue], readBytes =>
        {
            var log = ReadLog.Of(LogReader.FromStream(new TrickleStream(bytes, readBytes), "log"));
            Assert.Equal(Receptions(4 * each), log.Receptions);
            Assert.Empty(log.Notices);
        });
    }

    [Theory]
    [InlineData("binary")]
    [InlineData("serial text")]
    [InlineData("YAML")]
    public void Noise_in_a_sniffers_log_costs_at_most_the_packet_that_it_joins(string form)
    {
        var packets = Packets(60).ToArray();

        var log = ReadLog.Of([.. Write(packets[..30], form), .. Damage("noise", 100_000), .. Write(packets[30..], form)]);

        Assert.Empty(log.Receptions.Except(Receptions(60)));
        Assert.InRange(log.Receptions.Count(row => row.RxId == "tag"), 59, 60);
        Assert.NotEmpty(log.Notices);
    }

    [Fact]
    public void More_than_the_end_of_a_packet_before_the_first_frame_is_reported() => Assert.Contains(
        "at byte 0, 5000 bytes",
        ReadLog.Of([.. Damage("noise", 4999), .. Write(Packets(9), "binary")]).Notices[0].Message,
        StringComparison.Ordinal);

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void Noise_among_a_kits_lines_is_reported(int before)
    {
        string line = "DIST,1,AN0,0CA8,0.00,0.00,0.00,2.50\n";

        var log = ReadLog.Of([.. Utf8(string.Concat(Enumerable.Repeat(line, before))), .. Damage("noise", 20_000), .. Utf8(line)]);

        Assert.Equal(before + 1, log.Ranges.Count);
        Assert.Equal("bad_rows", log.Notices[^1].Code);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Damage_in_the_truth_costs_no_row_either(string kind)
    {
        using var folder = new ScratchFolder();
        List<Notice> notices = [];
        byte[] bytes = [.. Utf8("time_s,x_m,y_m,z_m\n0,1,2,3\n"), .. Damage(kind, 100_000), .. Utf8("1,4,5,6\n")];

        var truth = TruthFile.Read(folder.Write("truth.csv", bytes), notices.Add);

        Assert.Equal([new(1, 2, 3), new Point(4, 5, 6)], truth.Select(point => point.Position));
        Assert.NotEmpty(notices);
    }

    private static byte[] Damage(string kind, int length)
    {
        byte[] bytes = new byte[length];
        new Random(1).NextBytes(bytes);
        return kind switch
        {
            "zeros" => new byte[length],
            "erased" => [.. Enumerable.Repeat((byte)0xFF, length)],
            "noise" => [.. bytes, (byte)'\n'],
            "one long line" => Utf8(new string('7', length) + "\n"),
            _ => Utf8(string.Concat(Enumerable.Repeat("  File logger.py, in read\n", length / 26))),
        };
    }

    private static IEnumerable<long> Stamps(int first, int count) => Enumerable.Range(first, count).Select(n => FirstStamp + (7919L * n));

    private static string Rows(int first, int count) => string.Concat(Stamps(first, count).Select(stamp => $"{stamp},a,b\n"));
}
