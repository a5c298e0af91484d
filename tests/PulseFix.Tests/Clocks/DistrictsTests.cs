using CsCheck;
using PulseFix.Clocks;

namespace PulseFix.Tests.Clocks;

public class DistrictsTests
{
    [Fact]
    public void Every_anchor_has_a_slot_of_its_own_in_a_district_of_bounded_size_even_where_positions_coincide() =>
        Gen.Select(Gen.Int[0, 6], Gen.Int[0, 3], Gen.Int[0, 1]).Array[1, 200].ForAll(places =>
        {
            var site = new Site(places.Select((place, i) => new Anchor($"A{i}", new(place.Item1, place.Item2, place.Item3))));

            var districts = new Districts(site, mostAnchors: 16);

            var seats = places.Select((_, anchor) => (District: districts.Of(anchor), Slot: districts.Slot(anchor))).ToList();
            Assert.Distinct(seats);
            Assert.All(seats, seat => Assert.InRange(seat.Slot, 0, 15));
            Assert.Equal(places.Length <= 16, seats.TrueForAll(seat => seat.District == 0));
        });
}
