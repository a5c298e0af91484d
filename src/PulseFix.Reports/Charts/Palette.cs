using OxyPlot;

namespace PulseFix.Reports.Charts;

/// <summary>Colours that stay apart under colour blindness. Each series colour also has a marker shape of its own.</summary>
internal static class Palette
{
    /// <summary>The series colour for truth, theory and bounds.</summary>
    public const int Black = 6;

    public const int Grey = 7;

    /// <summary>The series colour for what is wrong.</summary>
    public const int Red = 1;

    // Okabe and Ito's set, with grey for their yellow, which is faint on white.
    private static readonly string[] SeriesColours =
        ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#8C8C8C"];

    private static readonly MarkerType[] Markers =
        [MarkerType.Circle, MarkerType.Square, MarkerType.Diamond, MarkerType.Triangle, MarkerType.Cross, MarkerType.Plus, MarkerType.Star];

    public static int Count => SeriesColours.Length;

    public static OxyColor Grid { get; } = OxyColor.Parse("#E6E6E6");

    public static OxyColor Frame { get; } = OxyColor.Parse("#777777");

    /// <summary>For a crowd of marks that must not hide the tracks among them.</summary>
    public static OxyColor Faint { get; } = OxyColor.FromAColor(55, OxyColors.Black);

    /// <summary>For an area that has no value on the <see cref="Ramp"/>. It is darker than all of that.</summary>
    public static OxyColor Gap { get; } = OxyColor.Parse("#8F2D56");

    public static OxyColor Series(int index) => OxyColor.Parse(SeriesColours[index % SeriesColours.Length]);

    public static MarkerType Marker(int index) => Markers[index % Markers.Length];

    /// <summary>A ramp from pale yellow at 0 through green to blue at 1, which darkens all the way.</summary>
    public static OxyColor Ramp(double level) => level < 0.5
        ? OxyColor.Interpolate(OxyColor.Parse("#FFFBD0"), OxyColor.Parse("#7CC8B0"), 2 * level)
        : OxyColor.Interpolate(OxyColor.Parse("#7CC8B0"), OxyColor.Parse("#5B7FD0"), (2 * level) - 1);
}
