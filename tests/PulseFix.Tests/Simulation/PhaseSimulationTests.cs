using PulseFix.Simulation;
using PulseFix.Tests.Positioning;

namespace PulseFix.Tests.Simulation;

public class PhaseSimulationTests
{
    /// <summary>Perfect clocks and radios, so that a phase holds only the path and the synthesizers.</summary>
    private static Scenario Ideal { get; } = new(Layouts.Box(10, 8, 3))
    {
        DurationSeconds = 2,
        Clocks = new() { MaxDriftPpm = 0, WanderPpm = 0 },
        Packets = new() { CarriersHz = [4_492_800_000, 3_494_400_000], CarrierRounds = 3, PhaseNoiseRadians = 0, PhaseBiasRadians = 0 },
        Agents = [new("agent") { Position = new(3, 2, 1) }],
    };

    [Fact]
    public void A_double_difference_falls_as_the_paths_grow_on_each_carrier_in_turn()
    {
        var rounds = new PacketSimulator(Ideal).Receptions().GroupBy(row => row.Packet).ToList();
        double metres = Distance("A1", "agent") - Distance("A1", "A3") - Distance("A2", "agent") + Distance("A2", "A3");

        Assert.All(rounds, (round, index) =>
        {
            double hz = Ideal.Packets.CarriersHz[index / 3 % 2];
            Assert.All(round, row => Assert.Equal(hz, row.CarrierHz));
            Assert.InRange(Math.IEEERemainder(DoubleDifference(round) + (Math.Tau * hz * metres / 299_792_458), Math.Tau), -0.003, 0.003);
        });

        static double Distance(string anchor, string other) => Place(anchor).DistanceTo(Place(other));

        static Point Place(string id) => id == "agent" ? new(3, 2, 1) : Ideal.Site.Anchors[Ideal.Site.IndexOf(id)].Position;
    }

    [Fact]
    public void Carriers_and_slips_leave_the_stamps_alone()
    {
        var slipping = Ideal with { Faults = [new(FaultKind.PhaseSlips) { Probability = 0.5 }] };

        var stripped = new PacketSimulator(slipping).Receptions().Select(row => row with { PhaseRadians = null, CarrierHz = null });

        Assert.Equal(new PacketSimulator(Ideal with { Packets = new() }).Receptions(), stripped);
    }

    [Theory]
    [InlineData(FaultKind.PhaseSlips)]
    [InlineData(FaultKind.Blocked)]
    public void A_fault_spoils_the_phase_of_its_link_while_it_lasts(FaultKind kind)
    {
        double? probability = kind == FaultKind.Blocked ? null : 1;
        var fault = new Fault(kind) { Anchor = "A1", StartSeconds = 1, EndSeconds = 1.5, Probability = probability };

        var changed = new PacketSimulator(Ideal with { Faults = [fault] }).Receptions()
            .Zip(new PacketSimulator(Ideal).Receptions())
            .Where(pair => pair.First.PhaseRadians != pair.Second.PhaseRadians)
            .Select(pair => (pair.First.TxId, pair.First.RxId, pair.First.TimeSeconds is >= 1 and < 1.5));

        Assert.Equal(Enumerable.Repeat(("A1", "agent", true), 5), changed);
    }

    [Fact]
    public void Carriers_in_megahertz_and_slips_without_carriers_are_refused()
    {
        Assert.Throws<InputException>(() => new PacketSimulator(Ideal with { Packets = new() { CarriersHz = [4492.8] } }));
        Assert.Throws<InputException>(() => new PacketSimulator(Ideal with { Packets = new(), Faults = [new(FaultKind.PhaseSlips)] }));
    }

    private static double DoubleDifference(IEnumerable<Reception> round)
    {
        double Phase(string sender, string listener) => round.Single(row => row.TxId == sender && row.RxId == listener).PhaseRadians!.Value;
        return Phase("A1", "agent") - Phase("A1", "A3") - Phase("A2", "agent") + Phase("A2", "A3");
    }
}
