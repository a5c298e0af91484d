using CsCheck;
using static PulseFix.Formats.Tests.Resaved;

namespace PulseFix.Formats.Tests;

public class PhaseColumnTests
{
    private const string Text = "tx_id,rx_id,rx_ticks,phase_rad,carrier_hz\nA,tag,5,-1.25,4492800000\nA,B,6,NaN,3494400000\n";

    [Theory]
    [MemberData(nameof(TableWays), MemberType = typeof(Resaved))]
    public void Phases_are_the_same_however_they_were_saved(string way) => Assert.Equal(
        [new("A", "tag", 5) { PhaseRadians = -1.25, CarrierHz = 4_492_800_000 }, new Reception("A", "B", 6) { CarrierHz = 3_494_400_000 }],
        ReadLog.Of(As(way, Text)).Receptions);

    [Theory]
    [InlineData("tx_id,rx_id,rx_ticks,Phase (deg),Carrier (MHz)\nA,tag,5,90,4492.8\n", null)]
    [InlineData("tx_id,rx_id,rx_ticks,phase_cycles,carrier_ghz\nA,tag,5,0.25,4.4928\n", null)]
    [InlineData("tx_id,rx_id,rx_ticks,poa,f\nA,tag,5,90,4492.8\n", "phase_rad=poa:deg,carrier_hz=f:mhz")]
    [InlineData("""{"tx_id":"A","rx_id":"tag","rx_ticks":5,"phase_rad":1.5707963267949,"carrier_hz":4.4928e9}""" + "\n", null)]
    public void Other_names_and_units_are_understood(string text, string? columns)
    {
        var row = Assert.Single(ReadLog.Of(text, new() { Columns = columns }).Receptions);

        Assert.Equal(Math.PI / 2, row.PhaseRadians!.Value, 1e-9);
        Assert.Equal(4_492_800_000, row.CarrierHz!.Value, 1e-3);
    }

    [Fact]
    public void A_phase_that_is_no_number_does_not_cost_the_stamp() => Assert.Equal(
        [new Reception("A", "tag", 5) { PhaseRadians = double.NaN }],
        ReadLog.Of("tx_id,rx_id,rx_ticks,phase_rad\nA,tag,5,error\n").Receptions);

    [Fact]
    public void What_is_written_is_read_back_exactly_even_if_the_phase_begins_late() =>
        Gen.Select(Seeded.Real.Nullable(), Gen.Double[4e8, 1e10].Nullable())
            .Select((phase, carrier) => new Reception("A", "tag", 5) { PhaseRadians = phase, CarrierHz = carrier })
            .Array[1, 6]
            .ForAll(rows =>
            {
                using var text = new StringWriter();
                var writer = new LogWriter(text);
                Array.ForEach(rows, row => writer.Push(row));

                Assert.Equal(rows, ReadLog.Of(text.ToString()).Receptions);
            });
}
