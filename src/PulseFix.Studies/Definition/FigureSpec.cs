using PulseFix.Formats;
using PulseFix.Studies.Experiments;

namespace PulseFix.Studies.Definition;

/// <summary>What a figure shows.</summary>
internal enum FigureKind
{
    /// <summary>Metrics against a swept key.</summary>
    Sweep,

    /// <summary>The distribution of position errors at each point.</summary>
    Cdf,

    /// <summary>The first trial's fixes on the floor.</summary>
    Map,

    /// <summary>The first trial's ranges after clock calibration, over time.</summary>
    Ranges,
}

/// <summary>One figure of a study.</summary>
/// <param name="Name">The stem of its files' names.</param>
/// <param name="Title">Its heading.</param>
/// <param name="Kind">What it shows.</param>
internal sealed record FigureSpec(string Name, string Title, FigureKind Kind)
{
    private const int LongestName = 100;

    public string? Caption { get; init; }

    /// <summary>The swept key, or the metric, along a sweep's horizontal axis.</summary>
    public string? X { get; init; }

    /// <summary>The swept key that runs along each curve. It is <see cref="X"/>, unless that is a metric.</summary>
    public string? Along { get; init; }

    /// <summary>The names of the metrics that a sweep shows.</summary>
    public IReadOnlyList<string> Y { get; init; } = [];

    /// <summary>The cases that it shows; empty for all.</summary>
    public IReadOnlyList<string> Cases { get; init; } = [];

    /// <summary>The file's <c>[[figure]]</c> tables, or without any, the usual figures of its measure.</summary>
    public static IReadOnlyList<FigureSpec> ReadAll(TomlTable root, string study, Measure measure, IReadOnlyList<PointPlace> places)
    {
        var names = new HashSet<string>(StringComparer.OrdinalIgnoreCase) { study };
        FigureSpec Unique(TomlTable table, FigureSpec figure) => names.Add(figure.Name)
            ? figure
            : throw table.Error("name", $"the name '{figure.Name}' is taken, by another figure or by the study's own table");

        return root.Has("figure")
            ? [.. root.Tables("figure").Select(table => Unique(table, Read(table, measure, places)))]
            : [.. Usual(study, measure, places)];
    }

    public bool Shows(PointPlace place) => Cases.Count == 0 || Cases.Contains(place.Case);

    private static IEnumerable<FigureSpec> Usual(string study, Measure measure, IReadOnlyList<PointPlace> places)
    {
        string? x = LongestSweep(places);
        var sweeps = MeasureCatalog.UsualFigures(measure).Select(metrics =>
            new FigureSpec($"{study}-{metrics[0].Name}", metrics[0].Axis, FigureKind.Sweep)
            {
                X = x,
                Along = x,
                Y = [.. metrics.Select(metric => metric.Name)],
            });
        return measure == Measure.Track ? sweeps.Append(new($"{study}-cdf", "Distribution of position errors", FigureKind.Cdf)) : sweeps;
    }

    private static FigureSpec Read(TomlTable table, Measure measure, IReadOnlyList<PointPlace> places)
    {
        table.AllowOnly("name", "title", "caption", "kind", "x", "y", "cases");
        string name = table.Text("name") ?? throw table.Missing("name");
        if (name.Length is 0 or > LongestName || !name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_'))
        {
            throw table.Error("name", $"a figure's name becomes a file name, so it takes 1 to {LongestName} letters, digits, - and _");
        }

        var figure = new FigureSpec(name, table.Text("title") ?? name, table.Choice<FigureKind>("kind") ?? FigureKind.Sweep)
        {
            Caption = table.Text("caption"),
            Cases = Among(table, "cases", [.. places.Select(place => place.Case).OfType<string>().Distinct()]),
        };
        return figure.Kind == FigureKind.Sweep
            ? ReadAxes(table, figure, measure, [.. places.Where(figure.Shows)])
            : CheckKind(table, figure, measure);
    }

    private static FigureSpec ReadAxes(TomlTable table, FigureSpec figure, Measure measure, IReadOnlyList<PointPlace> places)
    {
        string[] metrics = [.. MeasureCatalog.Metrics(measure).Select(metric => metric.Name)];
        string[] keys = [.. places.SelectMany(place => place.Settings.Keys).Distinct()];
        string? x = table.Text("x") is null ? LongestSweep(places) : Among(table, "x", [.. keys, .. metrics])[0];
        return figure with
        {
            X = x,
            Along = keys.Contains(x) ? x : LongestSweep(places),
            Y = Among(table, "y", metrics) is [_, ..] names ? names : throw table.Missing("y"),
        };
    }

    private static FigureSpec CheckKind(TomlTable table, FigureSpec figure, Measure measure)
    {
        string kind = TomlTable.WordFor(figure.Kind);
        if (table.Keys.FirstOrDefault(key => key is "x" or "y") is { } axis)
        {
            throw table.Error(axis, $"a figure of kind \"{kind}\" has axes of its own; drop {axis}");
        }

        bool canShow = figure.Kind switch
        {
            FigureKind.Cdf => measure != Measure.Delimiter,
            FigureKind.Map => measure is Measure.Track or Measure.Sequence,
            _ => measure == Measure.Track,
        };
        return canShow
            ? figure
            : throw table.Error("kind", $"kind \"{kind}\" has nothing to show under measure \"{TomlTable.WordFor(measure)}\"");
    }

    /// <summary>A name or a list of names, each of which must be one of the choices.</summary>
    private static IReadOnlyList<string> Among(TomlTable table, string key, string[] choices)
    {
        var names = table.Value(key)?.Content is string single ? [single] : table.Texts(key) ?? [];
        return names.FirstOrDefault(name => !choices.Contains(name)) is { } unknown
            ? throw table.Error(key, $"{key} cannot be {TextEncoding.Quote(unknown)}; {Spelling.Suggest(unknown, choices)}")
            : names;
    }

    /// <summary>The key with the most values; of equals, the last.</summary>
    private static string? LongestSweep(IEnumerable<PointPlace> places) => places
        .SelectMany(place => place.Settings)
        .Distinct()
        .CountBy(setting => setting.Key)
        .Reverse()
        .OrderByDescending(key => key.Value)
        .Select(key => key.Key)
        .FirstOrDefault();
}
