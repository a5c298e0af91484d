using System.Globalization;
using System.Text;

namespace PulseFix.Reports.Charts;

/// <summary>What one kind of mark in the strips means.</summary>
/// <param name="Style">Its class in the page's style sheet.</param>
/// <param name="Meaning">What the key says of it.</param>
internal sealed record Pen(string Style, string Meaning)
{
    /// <summary>Whether the key has it even where nothing is drawn with it, since that is news too.</summary>
    public bool IsAlwaysInKey { get; init; }
}

/// <summary>A scale within a strip. All strips of a chart have the same lanes. A value beyond the scale is drawn at its end.</summary>
/// <param name="Height">In pixels.</param>
/// <param name="Min">The value at its lower edge.</param>
/// <param name="Max">That at its upper edge.</param>
/// <param name="Labels">What is written beside it, each at its value.</param>
internal sealed record Lane(int Height, double Min, double Max, params (double At, string Text)[] Labels)
{
    /// <summary>The class that colours its labels.</summary>
    public string Style { get; init; } = "";

    /// <summary>The least of 1, 2 and 5 times a power of ten that is no less than a positive value.</summary>
    public static double RoundUp(double value)
    {
        double power = Math.Pow(10, Math.Floor(Math.Log10(value)));
        return power * new[] { 1.0, 2, 5, 10 }.First(factor => factor * power >= 0.999 * value);
    }
}

/// <summary>One row of a <see cref="StripChart"/>. Its values are one for each column of time, and null where there is none.</summary>
internal sealed class Strip(string name, string note, IReadOnlyList<Lane> lanes)
{
    /// <summary>In pixels: the room above the lanes for marks, that between two lanes, and the thickness of a mark.</summary>
    private const int Headroom = 8, LaneGap = 4, MarkHeight = 4;

    private readonly List<(Pen Pen, string Path)> paths = [];

    public string Name => name;

    public string Note => note;

    public IReadOnlyList<Lane> Lanes => lanes;

    public int Height { get; } = Headroom + lanes.Sum(lane => lane.Height + LaneGap);

    /// <summary>SVG paths, in columns across and pixels down.</summary>
    public IEnumerable<(Pen Pen, string Path)> Paths => paths.Where(each => each.Path != "");

    /// <summary>How far below the strip's top a value is drawn, to half a pixel.</summary>
    public double Y(Lane lane, double value)
    {
        double top = Headroom + lanes.TakeWhile(other => !ReferenceEquals(other, lane)).Sum(other => other.Height + LaneGap);
        return Math.Round(2 * (top + (lane.Height * Math.Clamp((lane.Max - value) / (lane.Max - lane.Min), 0, 1)))) / 2;
    }

    /// <summary>Fills the whole height of some columns, or that of one lane.</summary>
    public Strip Shade(Pen pen, IEnumerable<bool> columns, Lane? lane = null)
    {
        var (top, bottom) = lane is null ? (Headroom, Height - LaneGap) : (Y(lane, lane.Max), Y(lane, lane.Min));
        return Fill(pen, columns.Select(isShaded => isShaded ? (top, bottom) : default((double, double)?)));
    }

    /// <summary>Fills what lies between two values in each column.</summary>
    public Strip Band(Pen pen, Lane lane, IEnumerable<(double? From, double? To)> columns) => Fill(
        pen, columns.Select(each => each is ({ } from, { } to) ? (Y(lane, from), Y(lane, to)) : default((double, double)?)));

    public Strip Line(Pen pen, Lane lane, IEnumerable<double?> columns)
    {
        var runs = Runs(columns.Select(value => value is { } known ? Y(lane, known) : default(double?)));
        return Add(pen, runs.Select(run => Text($"M{run.First} {run.Values[0]}") + Steps(run.Values, run.First, 1)));
    }

    /// <summary>Draws bars above the lanes, from one place to another in columns.</summary>
    public Strip Mark(Pen pen, IEnumerable<(double From, double To)> bars) =>
        Add(pen, bars.Select(bar => Text($"M{bar.From:0.##} {Headroom - MarkHeight - 1}H{bar.To:0.##}v{MarkHeight}H{bar.From:0.##}z")));

    private static string Text(FormattableString text) => text.ToString(CultureInfo.InvariantCulture);

    /// <summary>The stretches of columns that have a value.</summary>
    private static IEnumerable<(int First, T[] Values)> Runs<T>(IEnumerable<T?> columns)
        where T : struct
    {
        List<T> run = [];
        foreach (var (column, value) in columns.Append(null).Index())
        {
            if (value is { } known)
            {
                run.Add(known);
            }
            else if (run.Count > 0)
            {
                yield return (column - run.Count, [.. run]);
                run.Clear();
            }
        }
    }

    /// <summary>A staircase from the first height on, one column a value, to the right or to the left.</summary>
    private static string Steps(double[] heights, int start, int direction)
    {
        var path = new StringBuilder();
        for (int i = 1; i < heights.Length; i++)
        {
            path.Append(heights[i] == heights[i - 1] ? "" : Text($"H{start + (direction * i)}V{heights[i]}"));
        }

        return path + Text($"H{start + (direction * heights.Length)}");
    }

    private Strip Fill(Pen pen, IEnumerable<(double There, double Back)?> columns) => Add(
        pen,
        from run in Runs(columns)
        let there = run.Values.Select(each => each.There).ToArray()
        let back = run.Values.Select(each => each.Back).Reverse().ToArray()
        select Text($"M{run.First} {there[0]}{Steps(there, run.First, 1)}V{back[0]}{Steps(back, run.First + back.Length, -1)}z"));

    private Strip Add(Pen pen, IEnumerable<string> parts)
    {
        paths.Add((pen, string.Concat(parts)));
        return this;
    }
}
