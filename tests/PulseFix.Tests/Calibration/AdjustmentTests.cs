using CsCheck;
using PulseFix.Calibration.Adjustment;
using PulseFix.Calibration.Ranging;
using PulseFix.Estimation;

namespace PulseFix.Tests.Calibration;

public class AdjustmentTests
{
    private static readonly Gen<Point> Places =
        Gen.Select(Gen.Int[-9000, 9000], Gen.Int[-9000, 9000], Gen.Int[0, 4000], (x, y, z) => new Point(x, y, z) / 1000);

    [Fact]
    public void The_gradient_is_the_slope_of_the_cost() => Gen.Select(Places.Array[4, 7], Gen.Int).ForAll(each =>
    {
        var random = new Random(each.Item2);
        var network = Fully(each.Item1, () => (2 * Math.Pow(random.NextDouble(), 3)) - 0.3);
        var shape = Shape.Of(each.Item1, 0.1);
        double[] gradient = new double[shape.Values.Length];
        network.Cost(shape, LinkNoise.Search, gradient);

        foreach (var (i, slope) in gradient.Index())
        {
            Shape below = shape.Copy(), above = shape.Copy();
            below.Values[i] -= 1e-7;
            above.Values[i] += 1e-7;
            Assert.Equal((network.Cost(above, LinkNoise.Search) - network.Cost(below, LinkNoise.Search)) / 2e-7, slope, 1e-3);
        }
    });

    [Fact]
    public void A_rigid_fit_undoes_turns_and_mirrors() => Gen.Select(Places.Array[3, 9], Places.Array[1, 4]).ForAll(each =>
    {
        var (points, planes) = each;
        Point[] moved = [.. points.Select(point => planes.Aggregate(point, (image, plane) => Rigid.Mirror(image, plane, plane)))];

        var back = Rigid.Fit(moved, points, keepsHeights: false);

        Assert.All(moved.Zip(points), pair => Assert.Equal(0, back(pair.First).DistanceTo(pair.Second), 1e-6));
    });

    [Fact]
    public void The_convention_keeps_lengths_and_does_not_depend_on_the_frame_it_is_given() =>
        Gen.Select(Places.Array[5, 9], Places).ForAll(each =>
        {
            var (points, plane) = each;
            var datum = new Datum(Fully(points, () => 0));
            var shape = Shape.Of(points, 0);

            var settled = datum.Settle(shape);

            Assert.Equal(0, settled[0].HorizontalLength, 1e-9);
            Assert.Equal(0, settled.Points.Min(point => point.Z), 1e-9);
            Assert.All(
                points.Index(), one => Assert.Equal(one.Item.DistanceTo(points[1]), settled[one.Index].DistanceTo(settled[1]), 1e-6));
            Assert.Equal(0, datum.Settle(shape.Moved(point => Rigid.Mirror(point, plane, plane))).FarthestFrom(settled), 1e-6);
        });

    [Fact]
    public void A_link_that_is_reflected_most_of_the_time_gives_its_direct_length() => Gen.Int[20, 5000].ForAll(
        count =>
        {
            var random = new Random(count);
            var samples = new LengthSamples();
            for (int i = 0; i < count; i++)
            {
                samples.Add(7 + (0.1 * (random.NextDouble() - 0.5)) + (i % 5 < 2 ? 0 : 2));
            }

            Assert.Equal(7, samples.Length().Metres, 0.05);
        },
        count: 30);

    private static Network Fully(Point[] points, Func<double> error) => new(
        [
            .. from a in Enumerable.Range(0, points.Length)
               from b in Enumerable.Range(0, a)
               select new Baseline(a, b, points[a].DistanceTo(points[b]) + error(), 0),
        ],
        new double?[(Shape.Stride * points.Length) + 1],
        nominalOffsetMetres: 0);
}
