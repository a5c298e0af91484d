using static System.FormattableString;

namespace PulseFix.Evaluation;

/// <summary>How a truth's clock, unit and frame become those of the fixes: t → k t + τ, and p → motion(s p).</summary>
internal sealed record Alignment
{
    public static IReadOnlyList<Unit> TimeUnits { get; } =
        [new("s", "seconds", 1), new("ms", "milliseconds", 1e-3), new("us", "microseconds", 1e-6), new("ns", "nanoseconds", 1e-9)];

    public static IReadOnlyList<Unit> LengthUnits { get; } =
    [
        new("m", "metres", 1), new("cm", "centimetres", 1e-2), new("mm", "millimetres", 1e-3),
        new("ft", "feet", 0.3048), new("in", "inches", 0.0254),
    ];

    public static Alignment None { get; } = new();

    public Unit TimeUnit { get; init; } = TimeUnits[0];

    /// <summary>What is added to the truth's times.</summary>
    public double OffsetSeconds { get; init; }

    public Unit LengthUnit { get; init; } = LengthUnits[0];

    /// <summary>A motion that keeps all distances; null leaves the frame as it is.</summary>
    public Func<Point, Point>? Motion { get; init; }

    /// <summary>Where the truth's origin lies in the frame of the fixes.</summary>
    public Point Origin => Moved(default);

    /// <summary>Where the truth's axes point in the frame of the fixes.</summary>
    public (Point X, Point Y, Point Z) Axes => (Moved(new(1, 0, 0)) - Origin, Moved(new(0, 1, 0)) - Origin, Moved(new(0, 0, 1)) - Origin);

    public double TimeOf(double trueTime) => (trueTime * TimeUnit.Size) + OffsetSeconds;

    public double TrueTimeOf(double seconds) => (seconds - OffsetSeconds) / TimeUnit.Size;

    /// <summary>A height that is unknown stays so.</summary>
    public Point PlaceOf(Point truth)
    {
        var metres = truth * LengthUnit.Size;
        return Motion is null ? metres : double.IsNaN(truth.Z) ? Motion(metres with { Z = 0 }) with { Z = double.NaN } : Motion(metres);
    }

    public TruePosition Apply(TruePosition truth) => new(TimeOf(truth.TimeSeconds), truth.Agent, PlaceOf(truth.Position));

    /// <summary>What it does to the truth, to follow the words "if the truth is".</summary>
    public string Describe()
    {
        string?[] parts =
        [
            TimeUnit == None.TimeUnit ? null : $"timed in {TimeUnit.Name}",
            OffsetSeconds == 0 ? null : Invariant($"given a time offset of {OffsetSeconds:+0.000;-0.000} s"),
            LengthUnit == None.LengthUnit ? null : $"read in {LengthUnit.Name}",
            Motion is null ? null : $"{DescribeTurn()} and shifted by {ToMillimetres(Origin)} m",
        ];
        return string.Join(", ", parts.OfType<string>());
    }

    /// <summary>Adding zero turns −0 into 0.</summary>
    private static Point ToMillimetres(Point point) =>
        new Point(Math.Round(point.X, 3), Math.Round(point.Y, 3), Math.Round(point.Z, 3)) + default(Point);

    private Point Moved(Point point) => Motion?.Invoke(point) ?? point;

    private string DescribeTurn()
    {
        var (x, y, z) = Axes;
        var (up, image) = new[] { x, y, z }.Index().MaxBy(each => Math.Abs(each.Item.Z));
        if (up != 2 || image.Z < 0)
        {
            return $"turned to have {(image.Z < 0 ? "-" : "")}{"xyz"[up]} up";
        }

        double degrees = Math.Round(double.RadiansToDegrees(Math.Atan2(x.Y, x.X)), 1) + 0.0;
        return Invariant($"{(x.Cross(y).Dot(z) < 0 ? "mirrored, " : "")}turned by {degrees:0.0}°");
    }

    /// <summary>A unit, and its size in seconds or metres.</summary>
    internal sealed record Unit(string Symbol, string Name, double Size);
}
