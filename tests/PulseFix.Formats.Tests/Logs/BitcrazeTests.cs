using YamlDotNet.RepresentationModel;
using static PulseFix.Formats.Tests.Logs.LocoNetwork;

namespace PulseFix.Formats.Tests.Logs;

public class BitcrazeTests
{
    public static TheoryData<string> Forms => ["binary", "serial text", "script text", "script CSV", "YAML", "flow YAML"];

    [Theory]
    [MemberData(nameof(Forms))]
    public void Every_form_of_both_protocols_gives_the_networks_receptions(string form)
    {
        foreach (bool isTdoa2 in new[] { false, true })
        {
            var log = ReadLog.Of(Write(Packets(400, isTdoa2), form));

            Assert.Equal(Receptions(400), log.Receptions);
            Assert.Empty(log.Notices);
        }
    }

    [Theory]
    [InlineData("binary")]
    [InlineData("serial text")]
    public void A_serial_port_can_be_joined_at_any_byte(string form)
    {
        byte[] underWay = new Packet(0xBC0A0DBC, 7, Packets(6).Last().Payload).In(form);
        for (int joined = 1; joined < underWay.Length; joined++)
        {
            var port = new TrickleStream([.. underWay[joined..], .. Write(Packets(6), form)], bytesPerRead: 1 + (joined % 5));

            Assert.Equal(Receptions(6), ReadLog.Of(LogReader.FromStream(port, "serial", new() { Lenient = true })).Receptions);
        }
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void A_cut_off_last_packet_is_skipped_and_reported(string form)
    {
        var log = ReadLog.Of(Write(Packets(10), form)[..^8]);

        Assert.Equal(Receptions(9), log.Receptions);
        Assert.Equal(1, log.BadRows);
    }

    [Fact]
    public void Binary_joined_where_every_other_byte_is_zero_is_not_taken_for_utf16()
    {
        byte[] evenAnchorsOnly = [65, 0, 65, 0, 65, 0, 65, 0, 1, 2, 3, 4, 0, 0, 0, 0];

        Assert.Equal(Receptions(6), ReadLog.Of([.. evenAnchorsOnly, .. Write(Packets(6), "binary")]).Receptions);
    }

    [Fact]
    public void Binary_finds_the_next_packet_after_lost_bytes()
    {
        var packets = Packets(10).ToArray();

        var log = ReadLog.Of([.. Write(packets[..4], "binary"), .. packets[4].In("binary")[..20], .. Write(packets[5..], "binary")]);

        Assert.Equal(Receptions(10).Where(IsOwn).Where((_, n) => n != 4), log.Receptions.Where(IsOwn));
        Assert.Contains("20 bytes", log.Notices[0].Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("YAML")]
    [InlineData("script CSV")]
    public void Out_of_sync_lines_may_stand_anywhere(string form)
    {
        string text = System.Text.Encoding.ASCII.GetString(Write(Packets(6), form));

        var log = ReadLog.Of("Out of sync!\n" + text.Replace("\n", "\nOut of sync!\n", StringComparison.Ordinal));

        Assert.Equal(Receptions(6), log.Receptions);
        Assert.Equal("out_of_sync", Assert.Single(log.Notices).Code);
    }

    [Fact]
    public void A_report_of_a_packet_that_the_sniffer_missed_is_not_tied_to_an_older_one_of_that_number()
    {
        const int Missed = (128 * AnchorCount) + 4;

        var log = ReadLog.Of(Write(Packets(400).Where((_, n) => n != Missed), "binary"));

        Assert.Empty(log.Receptions.Except(Receptions(400)));
        Assert.Equal(Receptions(400).Count() - 5, log.Receptions.Count);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Anchor_positions_come_from_the_packets_and_no_measurement_is_lost_to_the_search(bool isFile)
    {
        using var folder = new ScratchFolder();
        byte[] bytes = Write(Packets(500), "serial text");
        var reader = isFile ? LogReader.Open(folder.Write("sniffer.txt", bytes)) : LogReader.FromStream(new TrickleStream(bytes, 64), "pipe");

        var site = reader.ReadAnchors();

        Assert.Equal(Enumerable.Range(0, AnchorCount).Select(id => new Anchor($"{id}", PositionOf(id))), site!.Anchors);
        Assert.Equal(Receptions(500), ReadLog.Of(reader).Receptions);
    }

    [Fact]
    public void A_log_of_two_way_ranging_is_refused_by_name() =>
        Refusal.Of(() => ReadLog.Of("From 08 to 01 @0123456789: 0105\r\nFrom 01 to 08 @0123556789: 0205\r\n"), "two-way ranging");

    [Fact]
    public void Yaml_nested_past_the_limit_is_refused() =>
        Refusal.Of(() => ReadLog.Of($"data: !!binary MA==\nts: {new string('[', 500)}{new string(']', 500)}\n"), "nested deeper");

    [Theory]
    [MemberData(nameof(Forms))]
    public void A_damaged_log_gives_receptions_or_a_clear_error(string form) =>
        Seeded.SurvivesDamage(Write([.. Packets(2), Packets(3, isTdoa2: true).Last()], form), damaged => ReadLog.Of(damaged));

    [SkippableFact]
    public void A_real_log_agrees_with_what_bitcrazes_own_decoder_added_to_it()
    {
        string path = Needs.Data("loco/sniffer.yaml");
        var yaml = new YamlStream();
        yaml.Load(new StringReader(File.ReadAllText(path)));
        var packets = yaml.Documents.Select(document => document.RootNode).OfType<YamlMappingNode>().ToList();
        var reports = packets
            .SelectMany(packet => ((YamlSequenceNode)packet["remoteAnchorData"])
                .Select(entry => $"{entry["id"]} {packet["from"]} {entry["seq"]} {entry["rxTimeStamp"]}"))
            .ToHashSet();

        var log = ReadLog.Of(LogReader.Open(path));

        Assert.Equal(
            packets.Select(packet => $"{packet["from"]} {packet["seq"]} {packet["txTimeStamp"]} {packet["ts"]}"),
            log.Receptions.Where(IsOwn).Select(row => $"{row.TxId} {row.Packet} {row.TxTicks} {row.RxTicks}"));
        var overheard = log.Receptions.Where(r => !IsOwn(r)).Select(r => $"{r.TxId} {r.RxId} {r.Packet} {r.RxTicks}").ToList();
        Assert.Subset(reports, overheard.ToHashSet());
        Assert.InRange(overheard.Count, 0.9 * reports.Count, reports.Count);
    }

    private static bool IsOwn(Reception row) => row.RxId == "tag";
}
