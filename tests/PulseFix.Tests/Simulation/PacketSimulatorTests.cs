using MathNet.Numerics.Statistics;
using PulseFix.Simulation;

namespace PulseFix.Tests.Simulation;

public sealed class PacketSimulatorTests
{
    /// <summary>Ideal clocks, so that a link's RX stamp less its TX stamp changes only with its length.</summary>
    private static readonly Scenario Ideal = new(Scenario.Paper.Site)
    {
        DurationSeconds = 20,
        RateHz = 50,
        Clocks = new() { MaxDriftPpm = 0, WanderPpm = 0 },
        Packets = new() { NoiseMetres = 0 },
        Agents = Scenario.Paper.Agents,
    };

    [Fact]
    public void Synchronized_anchors_give_the_true_range_differences()
    {
        var scenario = Ideal with { Synchronized = true };
        Assert.Equal(Math.Sqrt(13) - Math.Sqrt(5), Metres(scenario, Heard(scenario, "A2")[0], Heard(scenario, "A1")[0]), 0.005);
    }

    [Fact]
    public void A_true_position_and_an_antenna_delay_change_the_stamps_and_not_the_site()
    {
        var scenario = Ideal with { Anchors = [new("A1") { TruePosition = new(4, 5, 6), AntennaDelayMetres = 0.6 }] };
        Assert.Equal(5 - Math.Sqrt(5) + 0.3, Metres(scenario, Heard(scenario)[0], Heard(Ideal)[0]), 0.005);
    }

    [Theory]
    [InlineData(32)]
    [InlineData(40)]
    public void Counters_wrap_at_their_width_and_run_at_the_given_drift(int bits)
    {
        var scenario = Ideal with { Site = new(Ideal.Site.Anchors, radio: new() { CounterBits = bits }), Anchors = Scenario.Paper.Anchors };
        var rows = Heard(scenario);
        long Elapsed(Func<Reception, long> ticks) => rows.Zip(rows.Skip(1), (a, b) => (ticks(b) - ticks(a)) & ((1L << bits) - 1)).Sum();

        Assert.All(rows, row => Assert.InRange(row.RxTicks, 0, (1L << bits) - 1));
        Assert.Contains(rows.Zip(rows.Skip(1)), pair => pair.Second.RxTicks < pair.First.RxTicks);
        Assert.Equal(20, (((double)Elapsed(row => row.RxTicks) / Elapsed(row => row.TxTicks!.Value)) - 1) * 1e6, 1e-4);
    }

    [Fact]
    public void Noise_and_loss_are_as_set()
    {
        double[] errors = Errors(Ideal with { Packets = new() { NoiseMetres = 0.1, Loss = 0.2 } });
        Assert.Equal(800, errors.Length, 3 * Math.Sqrt(1000 * 0.2 * 0.8));
        Assert.Equal(0.1, errors.RootMeanSquare(), 0.008);
    }

    [Fact]
    public void Drift_wanders_with_the_root_of_time()
    {
        var scenario = Ideal with { DurationSeconds = 4, RateHz = 20, Clocks = new() { MaxDriftPpm = 0, WanderPpm = 0.05 } };
        var finals = Enumerable.Range(0, 300).Select(seed => DriftsPpm(scenario with { Seed = seed })[^1]);

        // The link has the wander of two crystals.
        Assert.Equal(0.05 * Math.Sqrt(2 * 4), finals.RootMeanSquare(), 0.018);
    }

    [Fact]
    public void Warming_settles_with_its_time_constant()
    {
        double[] drifts = DriftsPpm(Ideal with { RateHz = 1, Clocks = Ideal.Clocks with { WarmUpPpm = 2, WarmUpSeconds = 2 } });
        Assert.InRange(Math.Abs(drifts[^1]), 0.01, 4);
        Assert.Equal(Math.Exp(-1), (drifts[^1] - drifts[2]) / (drifts[^1] - drifts[0]), 0.03);
    }

    [Fact]
    public void A_blocked_link_reads_long_and_weak_for_just_its_period()
    {
        var blocked = new Fault(FaultKind.Blocked) { Anchor = "A1", StartSeconds = 5, EndSeconds = 10, ExcessMetres = 0.8 };
        var scenario = Ideal with { Packets = Ideal.Packets with { Powers = true }, Faults = [blocked] };
        double[] errors = Errors(scenario);
        var rows = Heard(scenario);

        Assert.All(errors[..250].Concat(errors[500..]), error => Assert.Equal(0, error, 0.01));
        Assert.Equal(0.8, errors[250..500].Average(), 0.02);
        Assert.Equal(15, rows[..250].Average(row => row.FirstPathDbm!.Value) - rows[250..500].Average(row => row.FirstPathDbm!.Value), 0.3);
        Assert.All(Errors(scenario, "A2"), error => Assert.Equal(0, error, 0.01));
    }

    [Fact]
    public void A_fault_between_two_anchors_holds_in_both_directions_and_spares_the_agent()
    {
        var scenario = Ideal with { Faults = [new(FaultKind.Gap) { Anchor = "A1", Listener = "A2" }] };
        Assert.Empty(Heard(scenario, "A1", "A2"));
        Assert.Empty(Heard(scenario, "A2", "A1"));
        Assert.Equal((1000, 1000), (Heard(scenario, "A1", "A3").Length, Heard(scenario).Length));
    }

    [Fact]
    public void A_silent_anchor_neither_sends_nor_listens()
    {
        var rows = new PacketSimulator(Ideal with { Faults = [new(FaultKind.Silence) { Anchor = "A3", EndSeconds = 7 }] }).Receptions();
        Assert.Equal(7, rows.First(row => row.TxId == "A3" || row.RxId == "A3").TimeSeconds!.Value, 0.02);
    }

    [Fact]
    public void A_restart_begins_a_new_counter_and_a_new_count()
    {
        var scenario = Ideal with { Faults = [new(FaultKind.Restart) { Anchor = "A1", StartSeconds = 2, EndSeconds = 3 }] };
        var rows = Heard(scenario);
        Assert.Equal((950, 99, 0), (rows.Length, rows[99].Packet, rows[100].Packet));
        Assert.True(Math.Abs(Metres(scenario, rows[100], rows[99])) > 1000);
        Assert.Equal(0, Metres(scenario, rows[^1], rows[100]), 0.01);
    }

    [Fact]
    public void Outliers_come_in_runs_and_a_reflection_flips_between_two_values()
    {
        double[] outliers = Errors(Ideal with { Faults = [new(FaultKind.Outliers) { Probability = 0.1, ExcessMetres = 20 }] });
        int runs = outliers.Zip(outliers.Skip(1)).Count(pair => pair.Second > 1 && Math.Abs(pair.Second - pair.First) > 0.01);
        Assert.All(outliers.Where(error => error > 0.01), error => Assert.InRange(error, 10, 30));
        Assert.Equal(3, (double)outliers.Count(error => error > 1) / runs, 0.8);

        double[] reflected = Errors(Ideal with { Faults = [new(FaultKind.Reflection)] });
        var flips = reflected.CountBy(error => Math.Round(Math.Abs(error), 1)).ToDictionary();
        Assert.Equal([0, 1.2], flips.Keys.Order());
        Assert.Equal(500, flips[0], 120.0);
    }

    [Fact]
    public void Missed_packets_can_be_logged_as_zero_stamps() =>
        Assert.Equal(50, Heard(Ideal with { Faults = [new(FaultKind.ZeroStamps)] }).Count(row => row.RxTicks == 0), 3 * Math.Sqrt(50));

    [Fact]
    public void Nothing_is_heard_beyond_the_range_and_optional_fields_can_be_left_out()
    {
        var packets = new PacketSettings { RangeMetres = 3, Overhear = false, TxStamps = false, HostTime = false };
        var rows = new PacketSimulator(Ideal with { Packets = packets }).Receptions().ToList();
        Assert.Equal([("A1", "agent"), ("A3", "agent")], rows.Select(row => (row.TxId, row.RxId)).Distinct());
        Assert.All(rows, row => Assert.True(row is { TxTicks: null, TimeSeconds: null, FirstPathDbm: null, Packet: < 256 }));
    }

    [Fact]
    public void Without_host_times_the_truth_counts_from_the_first_reception()
    {
        var scenario = Ideal with
        {
            Packets = new() { HostTime = false },
            Agents = [new("agent") { Path = [new(0, 0, 1), new(9, 0, 1)] }],
            Faults = [new(FaultKind.Gap) { EndSeconds = 3 }],
        };
        var first = new PacketSimulator(scenario).Truth().First();
        Assert.Equal((0, 3), (first.TimeSeconds, Math.Round(first.Position.X, 1)));
    }

    [Fact]
    public void An_endless_run_of_a_thousand_agents_comes_lazily_in_time_order_and_repeats()
    {
        var simulator = new PacketSimulator(new(Ideal.Site)
        {
            DurationSeconds = double.PositiveInfinity,
            Agents = [.. Enumerable.Range(0, 1000).Select(i => new SimulatedAgent($"tag{i}") { SpeedMetresPerSecond = 1 })],
        });
        Reception[] rows = [.. simulator.Receptions().Take(20_000)];
        Assert.Equal(1004, rows.Select(row => row.RxId).Distinct().Count());
        Assert.True(rows.SequenceEqual(rows.OrderBy(row => row.TimeSeconds)));
        Assert.True(rows.SequenceEqual(simulator.Receptions().Take(20_000)));
    }

    private static Reception[] Heard(Scenario scenario, string sender = "A1", string listener = "agent") =>
        [.. new PacketSimulator(scenario).Receptions().Where(row => row.TxId == sender && row.RxId == listener)];

    /// <summary>How much longer one reception reads than another.</summary>
    private static double Metres(Scenario scenario, Reception row, Reception reference)
    {
        int unusedBits = 64 - scenario.Site.Radio.CounterBits;
        long ticks = row.RxTicks - row.TxTicks!.Value - (reference.RxTicks - reference.TxTicks!.Value);
        return (ticks << unusedBits >> unusedBits) * scenario.Site.Radio.MetresPerTick;
    }

    private static double[] Errors(Scenario scenario, string sender = "A1")
    {
        var clean = Heard(Ideal, sender)[0];
        return [.. Heard(scenario, sender).Select(row => Metres(scenario, row, clean))];
    }

    private static double[] DriftsPpm(Scenario scenario)
    {
        var rows = Heard(scenario with { Packets = scenario.Packets with { Overhear = false } });
        var speeds = rows.Zip(rows.Skip(1), (a, b) => Metres(scenario, b, a) / (b.TimeSeconds - a.TimeSeconds)!.Value);
        return [.. speeds.Select(speed => speed / Physics.SpeedOfLight * 1e6)];
    }
}
