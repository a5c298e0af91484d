namespace PulseFix.Simulation.World;

/// <summary>Where a node is over time. It keeps only its present leg, so a run can be endless; times asked must not go far back.</summary>
internal sealed class Trajectory
{
    private const double WalkingSpeed = 1;

    /// <summary>No leg at a speed is over sooner, so that time passes even on a loop of no length.</summary>
    private const double MinLegSeconds = 1e-3;

    private readonly IEnumerator<Waypoint> ahead;
    private Waypoint from;
    private Waypoint to;
    private double metresBefore;

    private Trajectory(IEnumerable<Waypoint> waypoints, IReadOnlyList<Point> extremes)
    {
        Extremes = extremes;
        ahead = waypoints.GetEnumerator();
        ahead.MoveNext();
        to = ahead.Current;
        from = to with { Seconds = 0 };
    }

    /// <summary>Points whose convex hull holds the whole trajectory.</summary>
    public IReadOnlyList<Point> Extremes { get; }

    public static Trajectory Still(Point position) => new([new(0, position)], [position]);

    public static Trajectory Of(SimulatedAgent agent, Footprint footprint, RandomStream random)
    {
        if (agent.TimesSeconds.Count > 0)
        {
            return new(agent.TimesSeconds.Zip(agent.Path, (seconds, point) => new Waypoint(seconds, point)), agent.Path);
        }

        if (agent.Path.Count > 0)
        {
            var points = agent.Loop ? Endless(i => agent.Path[(int)(i % agent.Path.Count)]) : agent.Path;
            return new(AtSpeed(points, agent.SpeedMetresPerSecond ?? WalkingSpeed, agent.StartSeconds), agent.Path);
        }

        double drawnHeight = footprint.DrawHeight(random);
        var start = agent.Position ?? footprint.DrawPoint(random, agent.HeightMetres ?? drawnHeight);
        return agent.SpeedMetresPerSecond is > 0 and double speed
            ? new(
                AtSpeed(Endless(i => i == 0 ? start : footprint.DrawPoint(random, start.Z)), speed, agent.StartSeconds),
                [start, .. footprint.Corners(start.Z)])
            : Still(start);
    }

    public Point PositionAt(double seconds)
    {
        while (seconds >= to.Seconds)
        {
            metresBefore += from.Position.DistanceTo(to.Position);
            from = to;
            to = ahead.MoveNext() ? ahead.Current : to with { Seconds = double.PositiveInfinity };
        }

        return seconds <= from.Seconds
            ? from.Position
            : from.Position + ((to.Position - from.Position) * ((seconds - from.Seconds) / (to.Seconds - from.Seconds)));
    }

    /// <summary>The distance covered since time 0.</summary>
    public double MetresCoveredAt(double seconds) => PositionAt(seconds).DistanceTo(from.Position) + metresBefore;

    private static IEnumerable<Waypoint> AtSpeed(IEnumerable<Point> points, double speed, double seconds)
    {
        Point? last = null;
        foreach (var point in speed > 0 ? points : points.Take(1))
        {
            seconds += last is null ? 0 : Math.Max(MinLegSeconds, point.DistanceTo(last.Value) / speed);
            last = point;
            yield return new(seconds, point);
        }
    }

    private static IEnumerable<Point> Endless(Func<long, Point> point) => Enumerable.InfiniteSequence(0L, 1L).Select(point);

    private readonly record struct Waypoint(double Seconds, Point Position);
}
