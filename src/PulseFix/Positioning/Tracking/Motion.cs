using PulseFix.Estimation;
using PulseFix.Positioning.Geometry;

namespace PulseFix.Positioning.Tracking;

/// <summary>
/// An agent's position and velocity, as the first six states of its filter. The velocity is a random walk whose strength, the agility, is
/// learned, so a cart and a racing drone need no settings of their own.
/// </summary>
internal struct Motion(bool heightKnown, double roomMetres)
{
    public const int States = 6;
    private const int Velocity = 3;

    /// <summary>In m²/s³. Even an agent that has been idle for long may set off at any moment, at about 0.5 m/s within a second.</summary>
    private const double FirstAgility = 0.5;
    private const double LeastAgility = 0.22;
    private const double MostAgility = 20;

    /// <summary>Most things move on floors, and those that fly mostly hold their height. Tuned.</summary>
    private const double VerticalShare = 0.125;

    /// <summary>
    /// Rooms are low, so no climb lasts. This keeps a height that the anchors have lost from sliding through the floor. Tuned.
    /// </summary>
    private const double ClimbSeconds = 1.5;

    /// <summary>
    /// No course lasts beyond the walls. A velocity fades in the time that its own σ takes to cross this share of the room: too slowly to
    /// matter where rows come fast, and within a second where they are so sparse that it is a guess. Tuned.
    /// </summary>
    private const double CourseShare = 0.1;

    /// <summary>A brisk walk, and the change of velocity when one turns on the spot.</summary>
    private const double FirstSpeed = 1.5;
    public const double ManoeuvreSpeed = 2;

    /// <summary>
    /// Turns a second, as far as one row is concerned. Several rows of each round allow for the same turn. Tuned on simulations.
    /// </summary>
    private const double ManoeuvreRate = 0.0125;

    /// <summary>Travel is counted in strides too long for noise to make.</summary>
    private const double StrideMetres = 0.5;

    private double damping;
    private Point strideFrom;
    private ProcessNoise alongX = new(FirstAgility, LeastAgility, MostAgility);
    private ProcessNoise alongY = new(FirstAgility, LeastAgility, MostAgility);
    private ProcessNoise alongZ = new(FirstAgility, LeastAgility * VerticalShare, MostAgility);

    public double TravelledMetres { readonly get; private set; }

    private readonly int Axes => heightKnown ? 2 : 3;

    public readonly Point PositionAfter(KalmanState state, double seconds) =>
        Vector(state, 0) + (Vector(state, Velocity) * Carried(seconds));

    /// <summary>
    /// What the curve of a range adds to its variance while the position is vague: a step x across the line of sight lengthens it by x²/2d.
    /// </summary>
    public static double CurvatureVariance(KalmanState state, double distanceMetres)
    {
        double across = (state.Variance(0) + state.Variance(1)) / 2;
        return across * across / (2 * Math.Max(1, distanceMetres * distanceMetres));
    }

    public static Point PositionOf(KalmanState state) => Vector(state, 0);

    public static Point VelocityOf(KalmanState state) => Vector(state, Velocity);

    public static double Speed(KalmanState state) => VelocityOf(state).Length;

    /// <summary>
    /// The density of an innovation after a manoeuvre within the last <paramref name="seconds"/>, times the chance of one.
    /// </summary>
    public static double ManoeuvreDensity(KalmanState state, double seconds, double innovation, double innovationVariance)
    {
        double reach = TurnSpeed(state) * seconds, variance = innovationVariance + (reach * reach);
        return ManoeuvreRate * seconds * Math.Exp(-innovation * innovation / (2 * variance)) / Math.Sqrt(Math.Tau * variance);
    }

    /// <summary>Writes the six terms of a measurement whose gradient in position is <paramref name="slope"/>.</summary>
    public static void Describe(Span<Term> row, Point slope, double seconds)
    {
        row[0] = new(0, slope.X);
        row[1] = new(1, slope.Y);
        row[2] = new(2, slope.Z);
        row[3] = new(3, slope.X * seconds);
        row[4] = new(4, slope.Y * seconds);
        row[5] = new(5, slope.Z * seconds);
    }

    public static void Reverse(KalmanState state)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            state.Scale(Velocity + axis, -1);
        }
    }

    /// <summary>Draws an estimate back through a wall that it has crossed. Leaning on a wall makes it no more certain.</summary>
    public readonly void KeepInside(KalmanState state, Space space)
    {
        var inward = space.Clamp(Vector(state, 0)) - Vector(state, 0);
        ReadOnlySpan<double> misses = [inward.X, inward.Y, inward.Z];
        for (int axis = 0; axis < Axes; axis++)
        {
            if (misses[axis] != 0)
            {
                state.Shift(misses[axis], state.Project([new(axis, 1)]) + (SnapshotFit.WallSigmaMetres * SnapshotFit.WallSigmaMetres));
            }
        }
    }

    public readonly Symmetric3 CovarianceAfter(KalmanState state, double t)
    {
        var gained = Symmetric3.Diagonal(Agility(0), Agility(1), heightKnown ? 0 : Agility(2)) * Math.Max(0, t * t * t / 3);
        return new Symmetric3(Entry(0, 0), Entry(0, 1), Entry(0, 2), Entry(1, 1), Entry(1, 2), Entry(2, 2)) + gained;

        double Entry(int a, int b) =>
            state.Covariance(a, b) + (t * (state.Covariance(a, Velocity + b) + state.Covariance(Velocity + a, b)))
            + (t * t * state.Covariance(Velocity + a, Velocity + b));
    }

    /// <summary>Puts the agent at a position, with its velocity unknown.</summary>
    public readonly void Place(KalmanState state, Point position, double sigmaMetres)
    {
        ReadOnlySpan<double> coordinates = [position.X, position.Y, position.Z];
        for (int axis = 0; axis < 3; axis++)
        {
            state.Reset(axis, coordinates[axis], axis < Axes ? sigmaMetres * sigmaMetres : 0);
            state.Reset(Velocity + axis, 0, axis < Axes ? FirstSpeed * FirstSpeed : 0);
        }
    }

    public void Advance(KalmanState state, double seconds)
    {
        damping = Math.Sqrt((state.Variance(Velocity) + state.Variance(Velocity + 1)) / 2) / (CourseShare * roomMetres);
        for (int axis = 0; axis < Axes; axis++)
        {
            state.Integrate(axis, Velocity + axis, Carried(seconds));
            state.Scale(Velocity + axis, Math.Exp(-seconds * (axis < 2 ? damping : 1 / ClimbSeconds)));
            Disturb(state, axis, Agility(axis) * seconds, seconds);
        }

        if (Vector(state, 0).DistanceTo(strideFrom) > StrideMetres)
        {
            strideFrom = Vector(state, 0);
            TravelledMetres += StrideMetres;
        }
    }

    /// <summary>Allows for a chance of a sudden change of velocity within the last <paramref name="seconds"/>.</summary>
    public readonly void AllowManoeuvre(KalmanState state, double seconds, double chance)
    {
        double change = TurnSpeed(state);
        for (int axis = 0; axis < Axes; axis++)
        {
            Disturb(state, axis, chance * change * change * (axis < 2 ? 1 : VerticalShare), seconds);
        }
    }

    /// <summary>Takes note of the correction that the projected measurement is about to make.</summary>
    public void Learn(KalmanState state, double innovation, double innovationVariance)
    {
        alongX.Learn(state, Velocity, innovation, innovationVariance);
        alongY.Learn(state, Velocity + 1, innovation, innovationVariance);
        alongZ.Learn(state, Velocity + 2, innovation, innovationVariance);
    }

    private static void Disturb(KalmanState state, int axis, double velocityVariance, double seconds)
    {
        state.AddNoise(axis, velocityVariance * seconds * seconds / 3);
        state.AddNoise(axis, Velocity + axis, velocityVariance * seconds / 2);
        state.AddNoise(Velocity + axis, velocityVariance);
    }

    private static double TurnSpeed(KalmanState state) => Math.Max(ManoeuvreSpeed, 2 * Speed(state));

    private static Point Vector(KalmanState state, int first) => new(state[first], state[first + 1], state[first + 2]);

    /// <summary>The time for which the present velocity would carry the agent as far as the fading one does.</summary>
    private readonly double Carried(double seconds) => seconds / (1 + (damping * Math.Abs(seconds) / 2));

    private readonly double Agility(int axis) => axis < 2 ? (alongX.Level + alongY.Level) / 2 : alongZ.Level;
}
