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

    // After Cynthia Brewer's RdYlBu, with a deeper yellow, since hers is faint on white.
    private static readonly string[] BandColours = ["#2C7BB6", "#ABD9E9", "#FCF09A", "#F9A055", "#D7301F"];

    /// <summary>Red is kept for what is wrong, and grey for fixes that are not ok.</summary>
    private static readonly int[] TrackColours = [0, 2, 3, 4, 5, Black];

    private static readonly MarkerType[] Markers =
        [MarkerType.Circle, MarkerType.Square, MarkerType.Diamond, MarkerType.Triangle, MarkerType.Cross, MarkerType.Plus, MarkerType.Star];

    public static int Count => SeriesColours.Length;

    public static OxyColor Grid { get; } = OxyColor.Parse("#E6E6E6");

    public static OxyColor Frame { get; } = OxyColor.Parse("#777777");

    /// <summary>For a crowd of marks that must not hide the tracks among them.</summary>
    public static OxyColor Faint { get; } = OxyColor.FromAColor(70, OxyColors.Black);

    /// <summary>For an area that has no value. It has no hue, and is darker than every <see cref="Band"/>.</summary>
    public static OxyColor Gap { get; } = OxyColor.Parse("#383838");

    /// <summary>Stands for slanting lines, through which the colour below still shows.</summary>
    public static OxyColor Hatch { get; } = OxyColor.FromRgb(1, 2, 3);

    public static OxyColor Series(int index) => OxyColor.Parse(SeriesColours[index % SeriesColours.Length]);

    public static MarkerType Marker(int index) => Markers[index % Markers.Length];

    /// <summary>The series colour for one of a few agents.</summary>
    public static int OfTrack(int index) => TrackColours[index % TrackColours.Length];

    /// <summary>One of five colours for areas, from blue for the best to red for the worst.</summary>
    public static OxyColor Band(int index) => OxyColor.Parse(BandColours[index]);
}
