using MathNet.Numerics.LinearAlgebra;
using PulseFix.Estimation;
using PulseFix.Positioning.Correction;
using PulseFix.Tests.Positioning;

namespace PulseFix.Tests.Calibration;

public class BiasMapTests
{
    private static readonly Site Room = Layouts.Box(40, 8, 3);

    [Fact]
    public void Cholesky_agrees_with_math_net()
    {
        var random = new Random(1);
        for (int size = 1; size <= 40; size++)
        {
            var root = Matrix<double>.Build.Dense(size, size + 2, (_, _) => random.NextDouble() - 0.5);
            var matrix = root.TransposeAndMultiply(root);
            var vector = Vector<double>.Build.Dense(size, _ => random.NextDouble());
            double[] solved = [.. vector];

            Cholesky.Solve(matrix.ToRowMajorArray(), solved);

            Assert.Equal(0, (matrix.Solve(vector) - Vector<double>.Build.Dense(solved)).L2Norm(), 1e-6);
        }
    }

    [Fact]
    public void The_nearest_spots_are_those_of_a_full_search()
    {
        var random = new Random(2);
        Point Anywhere() => new((60 * random.NextDouble()) - 30, (40 * random.NextDouble()) - 20, 3 * random.NextDouble());
        Point[] points = [.. Enumerable.Range(0, 500).Select(_ => Anywhere())];
        var index = new NearestSpots(points, reachMetres: 8);

        Assert.All(Enumerable.Range(0, 200).Select(_ => Anywhere()), place => Assert.Equal(
            points.Where(point => point.DistanceTo(place) < 8).OrderBy(place.DistanceTo).Take(20),
            index.Find(place, 20).Select(i => points[i])));
    }

    [Fact]
    public void The_map_follows_its_spots_without_a_step_and_fades_to_the_bias()
    {
        static double Field(double x) => 0.08 * Math.Sin(x);
        TaughtSpot[] spots =
        [
            .. from x in Enumerable.Range(0, 30)
               from y in Enumerable.Range(0, 12)
               select new TaughtSpot(new(0.35 * x, 2 + (0.35 * y), 1), 1, ["A1"], [Field(0.35 * x)]),
        ];
        var taught = new SiteCalibration(RowKind.Ranges, hasReference: true) { Anchors = [new("A1", default, 0.3)], Spots = spots };
        var here = new MapReading(new(Room, taught));
        double[] xs = [.. Enumerable.Range(0, 2500).Select(step => step / 100.0)];
        double[] line = Array.ConvertAll(xs, x =>
        {
            here.MoveTo(new(x, 4, 1));
            return here[0] - 0.3;
        });

        Assert.All(xs.Zip(line).Take(1000), each => Assert.Equal(Field(each.First), each.Second, 0.004));
        Assert.All(line.Zip(line.Skip(1)).Take(1100), pair => Assert.Equal(pair.First, pair.Second, 0.003));
        Assert.All(line.Skip(1700), metres => Assert.Equal(0, metres, 0.003));
        Assert.Equal(0, here.Coverage);
    }
}
