using System.IO.Pipes;
using static PulseFix.Formats.Tests.Resaved;

namespace PulseFix.Formats.Tests.Logs;

public class LiveFeedTests
{
    [Theory]
    [InlineData("\n")]
    [InlineData("\r")]
    public void A_row_is_delivered_before_any_later_byte_is_asked_for(string end)
    {
        string header = $"tx_id,rx_id,rx_ticks{end}";
        var stream = new TrickleStream(Utf8($"{header}a,b,1{end}a,b,2{end}"), 1);
        var sink = new ArrivalRecorder(stream);

        using var reader = LogReader.FromStream(stream, "serial");
        Assert.Equal(0, stream.Delivered);
        reader.ReadTo(sink);

        Assert.Equal([header.Length + 6, header.Length + 12], sink.BytesAtEachRow);
    }

    [Fact]
    public void A_feed_that_was_joined_after_its_header_says_what_it_waits_for()
    {
        string rows = string.Concat(Enumerable.Repeat("1,2,812345678901\n", 60));

        var log = ReadLog.Of($"{rows}tx_id,rx_id,rx_ticks\n3,4,5\n", new() { Lenient = true });

        Assert.Contains("no header", log.Notices[0].Message, StringComparison.Ordinal);
        Assert.Equal([new("3", "4", 5)], log.Receptions);
        Assert.Equal(60, log.BadRows);
    }

    [Fact]
    public void Each_message_may_bring_its_own_header_or_json()
    {
        var decoder = new MessageDecoder("udp");
        var log = new ReadLog();
        string[] messages =
        [
            "a,b,0",
            "tx_id,rx_id,rx_ticks\r\na,b,1\r\nnonsense\r\na,b,2",
            "rx_ticks;rx_id;tx_id\n3;b;a\n",
            "{\"tx_id\":\"a\",\"rx_id\":\"b\",\"rx_ticks\":4}",
            "5;b;a",
            "tx_id,rx_id,rx_ticks\na,b,6",
            "rx_id,tx_id,stamp\nb,a,7",
        ];

        foreach (string message in messages)
        {
            decoder.Decode(Utf8(message), log);
        }

        Assert.Equal(Enumerable.Range(1, 6).Select(ticks => new Reception("a", "b", ticks)), log.Receptions);
        Assert.Equal((6, 4), (decoder.RowCount, decoder.BadRowCount));
    }

    [Fact]
    public void No_damaged_message_spoils_the_next()
    {
        byte[] good = Utf8("time_s,tx_id,rx_id,rx_ticks\n1.125,a,b,812345678901\n");
        var decoder = new MessageDecoder("udp");

        Seeded.Damaged(good).ForAll(
            damaged =>
            {
                var log = new ReadLog();
                decoder.Decode(damaged, new ReadLog());
                decoder.Decode(good, log);
                Assert.Equal([new("a", "b", 812345678901) { TimeSeconds = 1.125 }], log.Receptions);
            },
            count: 2000);
    }

    [Fact]
    public void Reading_can_be_cancelled_while_a_pipe_is_silent()
    {
        using var writer = new AnonymousPipeServerStream(PipeDirection.Out);
        using var reader = LogReader.FromStream(new AnonymousPipeClientStream(PipeDirection.In, writer.ClientSafePipeHandle), "pipe");
        using var stop = new CancellationTokenSource();

        Assert.ThrowsAny<OperationCanceledException>(() => reader.ReadTo(new ReadLog(), _ => stop.CancelAfter(20), stop.Token));
    }

    private sealed class ArrivalRecorder(TrickleStream stream) : IMeasurementSink
    {
        public List<int> BytesAtEachRow { get; } = [];

        public void Push(in Reception reception) => BytesAtEachRow.Add(stream.Delivered);

        public void Push(in RangeDifference difference) => BytesAtEachRow.Add(stream.Delivered);
    }
}
