using System.Text;
using PulseFix.Simulation;
using PulseFix.Waveform;

namespace PulseFix.Tests.Simulation;

public sealed class BeaconNetworkTests
{
    private static readonly Site Room =
        new(Enumerable.Range(0, 8).Select(i => new Anchor($"A{i}", new(8 * (i & 1), 3 * (i & 2), i / 2.0))));

    private static readonly Scenario Walk = new(Room) { DurationSeconds = 30, Clocks = new() { MaxDriftPpm = 40 } };

    [Fact]
    public void Bursts_stay_together_although_the_anchors_run_free()
    {
        var bursts = new SampleSimulator(Walk with { Packets = new() { Loss = 0.1 } }).Bursts().ToList();
        double[] spreads = [.. bursts.Select(burst => burst.Arrivals.Max(a => a.SentSeconds) - burst.Arrivals.Min(a => a.SentSeconds))];

        // Crystals 80 ppm apart differ by 8 µs in one period, and by 2.4 ms over the run.
        Assert.Equal(300, bursts.Count);
        Assert.All(spreads.Skip(1), spread => Assert.InRange(spread, 1e-6, 12e-6));
        Assert.All(bursts, burst => Assert.All(
            burst.Arrivals,
            arrival => Assert.InRange((arrival.Frame.ArrivalSeconds * 1e10) - burst.Start, 30_000, burst.Length - (299 * 4800))));
    }

    [Fact]
    public void Stamps_of_two_anchors_give_the_distance_between_them()
    {
        var beacons = Beacons(Walk with { DurationSeconds = 0.3, Packets = new() { NoiseMetres = 0 }, Site = new(Room.Anchors.Take(2)) });
        var (a0, b0, a1, b1, b2) = (beacons[0], beacons[1], beacons[2], beacons[3], beacons[5]);

        // Two-way ranging, with B's interval brought to A's clock by the ratio of one period.
        double ratio = (double)(a1.TxTicks - a0.TxTicks) / (b2.Heard[0].RxTicks - b1.Heard[0].RxTicks);
        double flightTicks = (a1.Heard[0].RxTicks - a0.TxTicks - ((b0.TxTicks - b1.Heard[0].RxTicks) * ratio)) / 2;
        Assert.Equal(double.Hypot(8, 0.5), flightTicks * Room.Radio.MetresPerTick, 0.005);
    }

    [Fact]
    public void Tx_stamps_and_arrivals_advance_in_the_ratio_of_the_drift()
    {
        var scenario = Walk with { DurationSeconds = 0.2, Clocks = new() { WanderPpm = 0 } };
        Frame[] frames = [.. new SampleSimulator(scenario).Frames()];
        var beacons = Beacons(scenario);
        double sentSeconds = (beacons[11].TxTicks - beacons[3].TxTicks) / Room.Radio.TickRateHz;
        Assert.Equal(sentSeconds * (1 + (frames[3].DriftPpm * 1e-6)), frames[11].ArrivalSeconds - frames[3].ArrivalSeconds, 1e-14);
    }

    [Fact]
    public void Within_three_bursts_every_anchor_reports_on_every_other()
    {
        var pairs = Beacons(Walk with { DurationSeconds = 0.4 })
            .SelectMany(beacon => beacon.Heard, (beacon, heard) => (beacon.Sender, heard.Anchor));
        Assert.Equal(8 * 7, pairs.Distinct().Count());
    }

    [Fact]
    public void A_long_message_goes_out_in_pieces_of_whole_characters_and_then_again()
    {
        var beacons = Beacons(Walk with { DurationSeconds = 0.3, Anchors = [new("A2") { Message = "Gate 12€ left" }] });
        var pieces = beacons.Where(beacon => beacon.Sender == 2).Select(beacon => Encoding.UTF8.GetString(beacon.Data.Span));
        Assert.Equal(["Gate 12", "€ left", "Gate 12"], pieces);
    }

    [Fact]
    public void After_a_restart_an_anchor_counts_from_zero_and_reports_no_stamp_of_its_old_counter()
    {
        var restart = new Fault(FaultKind.Restart) { Anchor = "A1", StartSeconds = 0.25 };
        var beacons = Beacons(Walk with { DurationSeconds = 0.5, Faults = [restart] });
        var own = beacons.Where(beacon => beacon.Sender == 1).Select(beacon => (beacon.Sequence, beacon.Heard.Count));
        Assert.Equal([(0, 0), (1, 3), (2, 3), (0, 0), (1, 3)], own);
    }

    [Fact]
    public void Echoes_stay_the_same_for_a_still_agent_and_change_for_a_moving_one()
    {
        var scenario = new Scenario(new Site([Room.Anchors[0]]))
        {
            DurationSeconds = 2,
            RateHz = 1,
            Channel = new() { Model = ChannelModel.CM3, Noise = false },
        };
        static double PeakChange(Scenario scenario)
        {
            double[] peaks = [.. new SampleSimulator(scenario).Blocks(1 << 21).Select(block => block.Samples.ToArray().Max(Math.Abs))];
            return Math.Abs((peaks[1] / peaks[0]) - 1);
        }

        Assert.InRange(PeakChange(scenario), 0, 0.005);
        Assert.InRange(PeakChange(scenario with { Agents = [new("agent") { SpeedMetresPerSecond = 1 }] }), 0.02, 10);
    }

    private static Beacon[] Beacons(Scenario scenario) =>
        [.. new SampleSimulator(scenario).Frames().Select(frame => new BeaconCodec(scenario.Site).Decode(frame.Bits)!)];
}
