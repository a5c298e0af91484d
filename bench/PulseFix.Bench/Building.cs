using PulseFix.Simulation;
using static PulseFix.Simulation.AnchorGrid;

namespace PulseFix.Bench;

/// <summary>Simulated sites that are larger than a radio reaches. The building benchmark and the tests share them.</summary>
internal static class Building
{
    public const double WalkingSpeed = 1.4;

    /// <summary>Anchors on a grid, each up to 1 m off its place and high or low by turns. They are numbered column by column.</summary>
    public static Site Grid(int columns, int rows, int seed)
    {
        var random = new Random(seed);
        return new(ByColumns(columns, rows, firstHeightMetres: 3.5, secondHeightMetres: 0.5).Anchors
            .Select(anchor => new Anchor(anchor.Id, new(Near(anchor.Position.X), Near(anchor.Position.Y), anchor.Position.Z))));

        double Near(double metres) => metres + (2 * random.NextDouble()) - 1;
    }

    /// <summary>
    /// An agent that walks once from corner to corner of a grid. Each anchor sends 10 packets a second, and 2 % are lost.
    /// </summary>
    public static Scenario Crossing(int columns, int rows, int seed)
    {
        Point from = new(3, 3, 1), to = new(((columns - 1) * SpacingMetres) - 3, ((rows - 1) * SpacingMetres) - 3, 1);
        return new(Grid(columns, rows, seed))
        {
            Seed = seed,
            RateHz = 10,
            DurationSeconds = Math.Floor(from.DistanceTo(to) / WalkingSpeed),
            Packets = new() { RangeMetres = ReachMetres, Loss = 0.02 },
            Agents = [new("agent") { Path = [from, to], SpeedMetresPerSecond = WalkingSpeed, DriftPpm = 7 }],
        };
    }

    /// <summary>The most that the horizontal error changes from one fix to the next.</summary>
    public static double LargestJump(IReadOnlyList<Point> misses) => misses.Zip(misses.Skip(1), (a, b) => (b - a).HorizontalLength).Max();
}
