using static PulseFix.Formats.Tests.Resaved;

namespace PulseFix.Formats.Tests.Logs;

public class LogFaultTests
{
    private const string Header = "tx_id,rx_id,rx_ticks\n";

    [Theory]
    [InlineData("a,b,oops", "not a whole number")]
    [InlineData("#REF!,b,#REF!", "not a whole number")]
    [InlineData("a,b", "rx_ticks is empty")]
    [InlineData("a,b,1,5", "4 fields")]
    [InlineData("\"a,b,1", "quote")]
    [InlineData("a\u001B[2J,b,1", "control characters")]
    [InlineData("a,b,12ab34cd56", "hexadecimal")]
    [InlineData("{\"tx_id\":", "JSON")]
    public void A_bad_row_is_skipped_and_reported_by_its_line(string row, string cause)
    {
        var log = ReadLog.Of($"{Header}{Rows(3)}{row}\r\n{Rows(3)}");

        Assert.Equal((6, 1), (log.Receptions.Count, log.BadRows));
        Assert.Matches($"^log:5: .*{cause}", log.Notices[0].Message);
        Assert.Contains("1 of 7 rows (line 5)", log.Notices[^1].Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("a,")]
    [InlineData("a,b,81234")]
    public void A_cut_off_last_line_is_skipped_even_if_it_still_parses(string last)
    {
        var log = ReadLog.Of(Header + Rows(20) + last);

        Assert.Equal(20, log.Receptions.Count);
        Assert.Matches("^log:22: .*cut off", log.Notices[0].Message);
    }

    [Fact]
    public void A_cut_off_gzip_file_gives_its_start_and_says_so()
    {
        byte[] packed = Gzip(Utf8(Header + Rows(2000)));

        var log = ReadLog.Of(packed[..(packed.Length / 2)]);

        Assert.InRange(log.Receptions.Count, 500, 1500);
        Assert.Contains(log.Notices, notice => notice.Code == "file_cut_off");
    }

    [Fact]
    public void Many_bad_rows_are_an_error_unless_the_feed_is_live()
    {
        string text = Header + Rows(20) + string.Concat(Enumerable.Repeat("a,b,?\n", 2000));

        Assert.Equal(22, Refusal.Of(() => ReadLog.Of(text), "rows read are bad").Line);
        var live = ReadLog.Of(text, new() { Lenient = true });
        Assert.Equal((20, 2000), (live.Receptions.Count, live.BadRows));
        Assert.InRange(live.Notices.Count, 1, 10);
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData(Header, "no rows")]
    [InlineData(Header + "a,b,6.32E+11\na,b,5.88E+11\n", "log:2: rx_ticks '6.32E+11' was rounded, as spreadsheets do")]
    [InlineData("tx_id,rx_id,rx_tikcs\na,b,1\n", "is 'rx_tikcs' meant to be rx_ticks")]
    [InlineData("tx_id,rx_id,rx_ticks,RX ticks\na,b,1,2\n", "columns 3 and 4 both stand for rx_ticks")]
    [InlineData("time_s,anchor_a,anchor_b,tdoa_m\n1700000000125,a,b,1\n", "time_ms")]
    [InlineData("[\n  {\n    \"tx_id\": 1\n  }\n]\n", "one row a line")]
    [InlineData("1,2,3\n4,5,6\n", "no header")]
    [InlineData("My log, day 2\nsrc,dst,stamp\n1,2,3\n", "log:2: the header has 'src', 'dst', 'stamp', but a log")]
    [InlineData("rx_ticks\n1\n", "log:1: the header has 'rx_ticks', but")]
    [InlineData("tx_id,\"rx_id,rx_ticks\n1,2,3\n", "log:1: a quote is not closed")]
    [InlineData("# site\n[space]\nmin = [0, 0, 0]\n", "no table, but TOML, YAML or XML, as it begins with '[space]'")]
    [InlineData("#ROSBAG V2.0\nE\0\0\0", "rostopic echo -p")]
    [InlineData("time_s,anchor_a,anchor_b,tdoa_m\n0,a,b,2256.7\n", "millimetres")]
    [InlineData("time_s,anchor_a,anchor_b,tdoa_m\n0,a,b,\"1,234\"\n", "thousands separator")]
    [InlineData("time_s,anchor_a,anchor_b,tdoa_m\n0,5,a,b,1,25\n", "decimal commas")]
    [InlineData("PK\u0003\u0004 a workbook", "save the sheet as CSV")]
    [InlineData("\0\0\u0001\0\0\0\u0002\0\0\0", "binary")]
    public void What_cannot_be_read_without_a_guess_is_refused_with_its_cause(string text, string cause) =>
        Refusal.Of(() => ReadLog.Of(text), cause);

    [Fact]
    public void A_header_of_too_many_columns_is_refused_for_that()
    {
        static string Wide(int columns) =>
            $"{Header.Trim()}{string.Concat(Enumerable.Range(3, columns - 3).Select(n => $",c{n}"))}\na,b,1\n";

        Assert.Single(ReadLog.Of(Wide(1024)).Receptions);
        Assert.DoesNotContain("no header", Refusal.Of(() => ReadLog.Of(Wide(1025)), "log:1: ", "1025 columns", "1024").Message);
    }

    [Fact]
    public void A_header_below_too_many_titles_is_refused_for_that() =>
        Refusal.Of(() => ReadLog.Of(string.Concat(Enumerable.Repeat("title\n", 1001)) + Header + Rows(3)), "in the first 1000 lines");

    [Fact]
    public void An_id_in_another_code_page_is_refused_rather_than_garbled() => Refusal.Of(
        () => ReadLog.Of(System.Text.CodePagesEncodingProvider.Instance.GetEncoding(1251)!.GetBytes($"{Header}a,тележка,1\n")),
        "save the file as UTF-8");

    [Fact]
    public void A_log_that_is_refused_raises_no_warnings_first()
    {
        using var reader = LogReader.FromStream(new MemoryStream(Utf8(Header + Rows(1) + string.Concat(Enumerable.Repeat("a,b,?\n", 9)))), "log");
        reader.NoticeRaised += notice => Assert.Fail(notice.Message);

        Refusal.Of(() => reader.ReadTo(new ReadLog()), "9 of 10 rows");
    }

    [Fact]
    public void A_garbled_first_stamp_does_not_turn_the_whole_column_hexadecimal() => Assert.Equal(
        ReadLog.Of(Header + Rows(30)).Receptions[7..],
        ReadLog.Of($"{Header}a,b,81234c678901\n{Rows(30)}").Receptions[8..]);

    [Theory]
    [InlineData("Café")]
    [InlineData("café.")]
    [InlineData("cafe\u0301")]
    [InlineData("\uFF43afé")]
    public void An_id_that_is_nearly_another_is_kept_and_pointed_out(string id)
    {
        var log = ReadLog.Of($"{Header}a,café,1\na,{id},2\na,CAFÉ,3\n");

        Assert.Equal(["café", id, "CAFÉ"], log.Receptions.Select(row => row.RxId));
        Assert.StartsWith($"log:3: the id '{id}'", Assert.Single(log.Notices).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_misspelt_optional_column_is_pointed_out() => Assert.Contains(
        "'tx_tick' is not used; is it meant to be tx_ticks?",
        Assert.Single(ReadLog.Of("tx_id,rx_id,rx_ticks,tx_tick\na,b,1,2\n").Notices).Message,
        StringComparison.Ordinal);

    [Fact]
    public void A_first_line_past_the_limit_is_refused_before_its_end_is_read()
    {
        var stream = new TrickleStream(Utf8(new string('7', 1 << 20)), 4096);

        Refusal.Of(() => ReadLog.Of(LogReader.FromStream(stream, "log")), "limit of 64 KiB");
        Assert.InRange(stream.Delivered, 0, 3 * Limits.LineBytes);
    }

    [Fact]
    public void A_live_feed_carries_on_after_a_line_past_the_limit()
    {
        string endless = new('7', 1 << 20);

        var log = ReadLog.Of($"{endless}\n{Header}a,b,1\n{endless}\na,b,2\n", new() { Lenient = true });

        Assert.Equal([1, 2], log.Receptions.Select(row => row.RxTicks));
    }

    [Fact]
    public void A_gzip_bomb_is_refused() =>
        Refusal.Of(() => ReadLog.Of(Gzip(Utf8(Header + string.Concat(Enumerable.Repeat($"{"",32_000}\n", 1024))))), "unpacks to more");

    [Fact]
    public void Json_nested_past_the_limit_is_refused() => Refusal.Of(
        () => ReadLog.Of($"{{\"tx_id\":1,\"rx_id\":2,\"rx_ticks\":3,\"x\":{new string('[', 1000)}{new string(']', 1000)}}}\n"),
        "32 levels");

    private static string Rows(int count) =>
        string.Concat(Enumerable.Range(0, count).Select(i => $"a,b,{812345678901 + (i * 7919L * i)}\n"));
}
