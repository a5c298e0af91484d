using PulseFix.Hosts;
using PulseFix.Simulation;
using static PulseFix.Tests.Positioning.LocatorRun;

namespace PulseFix.Tests.Hosts;

public class SequencerTests
{
    private static readonly Scenario Three = Walk with { DurationSeconds = 8, Agents = [new("a"), new("b"), new("c")] };

    [Theory]
    [InlineData(true, true)]
    [InlineData(false, true)]
    [InlineData(false, false)]
    public void A_sound_feed_goes_through_as_it_is(bool txStamps, bool hostTime)
    {
        var packets = new PacketSettings { TxStamps = txStamps, HostTime = hostTime, Loss = 0.1 };
        Reception[] rows = [.. new PacketSimulator(Three with { Packets = packets }).Receptions()];

        var output = Sequence(sink => Array.ForEach(rows, row => sink.Push(row)));

        Assert.Equal(rows, output.Receptions);
        Assert.Empty(output.Notices);
    }

    [Fact]
    public void Agents_that_report_each_round_at_once_hold_nobody_up()
    {
        int Turn(Reception row) => Three.Site.IndexOf(row.RxId) >= 0 ? 0 : row.RxId[0];
        Reception[] rows = [.. new PacketSimulator(Three).Receptions().OrderBy(row => ((int)(10 * row.TimeSeconds!.Value), Turn(row)))];

        var output = Sequence(sink => Array.ForEach(rows, row => sink.Push(row)));

        Assert.Equal(rows, output.Receptions);
        Assert.Empty(output.Notices);
    }

    [Fact]
    public void An_agent_that_trails_without_times_is_put_back_among_the_anchors()
    {
        Reception[] rows = [.. new PacketSimulator(Three).Receptions()];
        var truth = rows.ToDictionary(row => (row.RxId, row.RxTicks), row => row.TimeSeconds!.Value);
        var late = rows.OrderBy(row => row.TimeSeconds + (row.RxId == "b" ? 0.08 : 0)).ToList();

        var output = Sequence(sink => late.ForEach(row => sink.Push(row with { TimeSeconds = null })));

        double[] times = [.. output.Receptions.Select(row => truth[(row.RxId, row.RxTicks)])];
        Assert.Equal(rows.Length, times.Length);
        Assert.DoesNotContain(times.Zip(times.Skip(1)), pair => pair.Second < pair.First - 0.005);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3600)]
    public void Halls_that_share_no_packet_come_out_in_order_on_one_clock(double hallOffset)
    {
        var small = new PacketSimulator(WalkUnderFour with { Seed = 2, DurationSeconds = 40 }).Receptions()
            .Select(row => row with { TxId = $"far {row.TxId}", RxId = $"far {row.RxId}" });
        Reception[] rows = [.. new PacketSimulator(Walk with { DurationSeconds = 40 }).Receptions().Concat(small)];
        var truth = rows.ToDictionary(row => (row.RxId, row.RxTicks), row => row.TimeSeconds!.Value);
        double Offset(string id) => (id.StartsWith("far", StringComparison.Ordinal) ? hallOffset : 0) + (id.EndsWith('2') ? 5 : 0);

        var output = Sequence(sink => rows
            .OrderBy(row => row.TimeSeconds + (row.RxId.EndsWith('3') ? 0.4 : 0))
            .ToList()
            .ForEach(row => sink.Push(row with { TimeSeconds = row.TimeSeconds + Offset(row.RxId) })));

        // A hall that is off as a whole is timed by its arrival, which is known to the interval between packets.
        double tolerance = hallOffset > 0 ? 0.03 : 0.002;
        Assert.Equal(rows.Length, output.Receptions.Count);
        Assert.All(output.Receptions, row => Assert.Equal(truth[(row.RxId, row.RxTicks)], row.TimeSeconds!.Value, tolerance));
        Assert.DoesNotContain(
            output.Receptions.Zip(output.Receptions.Skip(1)),
            pair => pair.Second.TimeSeconds < pair.First.TimeSeconds - 0.005);
    }

    [Fact]
    public void Late_ranges_are_sorted_by_their_times()
    {
        var random = new Random(1);
        TwoWayRange[] rows = [.. new PacketSimulator(Three).Ranges()];
        var late = rows.OrderBy(row => row.TimeSeconds + (0.5 * random.NextDouble())).ToList();

        var output = Sequence(sink => late.ForEach(row => sink.Push(row)));

        Assert.Equal(rows, output.Ranges);
    }

    [Theory]
    [InlineData("a", 3600, 0)]
    [InlineData("b", -3600, 0)]
    [InlineData("b", 1, 0)]
    [InlineData("c", 1.5, 3)]
    [InlineData("c", -60, 3)]
    public void Ranges_of_an_agent_whose_clock_is_off_are_timed_by_their_arrival(string agent, double offset, double from)
    {
        // The stage does not look at lengths, so each can carry its row's true time.
        TwoWayRange[] rows = [.. new PacketSimulator(Three).Ranges().Select(row => row with { Metres = row.TimeSeconds })];

        var output = Sequence(sink => Array.ForEach(rows, row =>
            sink.Push(row.Agent == agent && row.TimeSeconds >= from ? row with { TimeSeconds = row.TimeSeconds + offset } : row)));

        Assert.Equal(rows.Where(row => row.Agent != agent), output.Ranges.Where(row => row.Agent != agent));
        Assert.All(output.Ranges, row => Assert.Equal(row.Metres, row.TimeSeconds, 0.02));
        Assert.InRange(output.Ranges.Count, 0.95 * rows.Length, rows.Length);
        Assert.Contains($"'{agent}'", Assert.Single(output.Notices).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Ranges_with_times_in_whole_seconds_are_spread_over_them()
    {
        TwoWayRange[] rows = [.. new PacketSimulator(Three).Ranges().Where(row => row.TimeSeconds > 0.4)];

        var output = Sequence(sink => Array.ForEach(rows, row =>
            sink.Push(row with { TimeSeconds = Math.Floor(row.TimeSeconds), Metres = row.TimeSeconds })));

        // The rate is known after one whole second. A row's place in its second is then known to the 12.5 ms between rows.
        var timed = output.Ranges.FindAll(row => row.Metres > 1);
        Assert.Equal(rows.Count(row => row.TimeSeconds >= 2), timed.Count);
        Assert.All(timed, row => Assert.Equal(row.Metres, row.TimeSeconds, tolerance: 0.0125));
        Assert.Equal("coarse_times", Assert.Single(output.Notices).Code);
    }

    [Fact]
    public void A_kit_that_gives_one_round_a_second_keeps_its_times()
    {
        TwoWayRange[] rows = [.. Enumerable.Range(0, 80).Select(i => new TwoWayRange(i / 8, "a", $"A{1 + (i % 8)}", i))];

        Assert.Equal(rows, Sequence(sink => Array.ForEach(rows, row => sink.Push(row))).Ranges);
    }

    [Fact]
    public void A_feed_that_invents_ids_for_ever_loses_no_row()
    {
        Reception[] rows =
            [.. Enumerable.Range(1, 20_000).Select(i => new Reception($"s{i}", $"l{i}", i) { TimeSeconds = i / 200.0, Packet = i })];

        Assert.Equal(rows, Sequence(sink => Array.ForEach(rows, row => sink.Push(row))).Receptions);
    }

    private static Output Sequence(Action<IMeasurementSink> push)
    {
        var output = new Output();
        var notices = new NoticeBoard(Walk.Site, output.Notices.Add);
        var sequencer = new Sequencer(Walk.Site, maxAgents: 20, needsAnchorsRows: true, notices, () => output, _ => Assert.Fail());
        push(sequencer);
        sequencer.Complete();
        return output;
    }

    private sealed class Output : IMeasurementSink
    {
        public List<Reception> Receptions { get; } = [];

        public List<TwoWayRange> Ranges { get; } = [];

        public List<Notice> Notices { get; } = [];

        public void Push(in Reception reception) => Receptions.Add(reception);

        public void Push(in RangeDifference difference) => Assert.Fail("no test pushes differences");

        public void Push(in TwoWayRange range) => Ranges.Add(range);
    }
}
