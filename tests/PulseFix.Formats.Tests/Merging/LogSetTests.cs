namespace PulseFix.Formats.Tests.Merging;

public sealed class LogSetTests : IDisposable
{
    private readonly ScratchFolder scratch = new();
    private readonly Times times = [];
    private readonly List<(int Thread, Notice Notice)> notices = [];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(3)]
    [InlineData(1024)]
    [InlineData(9000)]
    public void A_table_gives_all_rows_in_order_and_its_warnings_on_the_callers_thread(int rows)
    {
        Read(Enumerable.Range(0, rows).Select(Row).Append(rows > 100 ? "1,tag,A,B,far" : ""));

        Assert.Equal(Enumerable.Range(0, rows).Select(i => (double)i), times);
        Assert.Equal(rows > 100, notices.Exists(each => each.Notice.Message.Contains("far", StringComparison.Ordinal)));
        Assert.All(notices, each => Assert.Equal(Environment.CurrentManagedThreadId, each.Thread));
    }

    [Fact]
    public void The_rows_before_a_refusal_are_delivered()
    {
        Assert.Throws<InputException>(() => Read(Enumerable.Range(0, 1500).Select(Row).Concat(Enumerable.Repeat("1,tag,A,B,far", 5000))));

        Assert.Equal(1500, times.Count);
    }

    private static string Row(int second) => $"{second},tag,A,B,1.5";

    private void Read(IEnumerable<string> rows)
    {
        string path = scratch.Write("log.csv", string.Join('\n', rows.Prepend("time_s,agent,anchor_a,anchor_b,tdoa_m")) + "\n");
        using var set = new LogSet([path], new(), each => LogReader.Open(each));
        set.NoticeRaised += notice => notices.Add((Environment.CurrentManagedThreadId, notice));
        set.ReadTo(times, _ => { }, CancellationToken.None);
    }

    private sealed class Times : List<double>, IMeasurementSink
    {
        public void Push(in Reception reception) => throw new InvalidOperationException();

        public void Push(in RangeDifference difference) => Add(difference.TimeSeconds);
    }
}
