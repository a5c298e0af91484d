using System.Text.RegularExpressions;

namespace PulseFix.Formats;

/// <summary>
/// The head of an export from OptiTrack's Motive. Its first line has the settings, in pairs. Then each column has a line for the type of
/// its asset, the asset's name, what is measured, and at last the axis. Of these it makes one row of headings for one asset.
/// </summary>
internal static partial class MotiveHeader
{
    private const int MostLines = 20;

    /// <summary>Null, with nothing taken from the input, if it is no such export.</summary>
    public static (Heading[] Headings, byte Delimiter, long Line)? TryRead(TextInput input, string? body)
    {
        if (Signature().Match(TextEncoding.Decode(input.Peek())) is not { Success: true } signature)
        {
            return null;
        }

        byte delimiter = (byte)signature.Groups["delimiter"].Value[0];
        var fields = new Fields();
        List<string[]> lines = [];
        while (lines.Count < MostLines && input.TryReadLine(out var line))
        {
            if (fields.Split(line.Text, delimiter) && !fields.IsEmptyFrom(0))
            {
                lines.Add(fields.ToStrings());
                if (lines[^1].Any(cell => Is(cell, "Frame")) && lines[^1].Any(cell => Is(cell, "X")))
                {
                    return (InputException.Blaming(input.Name, () => Headings(lines, body)), delimiter, line.Number);
                }
            }
        }

        throw new InputException("this Motive export lacks its line of headings, with Frame, Time, X, Y and Z", input.Name);
    }

    private static Heading[] Headings(List<string[]> lines, string? body)
    {
        string[] axes = lines[^1];
        string[] Cells(string[]? line) => [.. axes.Select((_, index) => line?.ElementAtOrDefault(index) ?? "")];
        string[] Labelled(string label) => Cells(lines.Find(line => line.Take(2).Any(cell => Is(cell, label))));
        string[] types = Labelled("Type"), names = Labelled("Name"), measures = Cells(lines.SkipLast(1).LastOrDefault());
        string? unit = lines.SelectMany(line => line.Zip(line.Skip(1))).FirstOrDefault(pair => Is(pair.First, "Length Units")).Second;
        InputException.Require(
            unit is null || Column.X.MatchUnit(unit) is not null, $"the length unit {TextEncoding.Quote(unit ?? "")} is not known");

        var assets = Enumerable.Range(0, axes.Length).Select(index => (Type: types[index], Name: names[index])).ToArray();
        var chosen = Choose([.. assets.Where((_, index) => Is(measures[index], "Position")).Distinct()], body);

        // With Euler angles there is no W, and the other three are no quaternion.
        bool hasQuaternion = axes.Any(axis => Is(axis, "W"));
        return [.. axes.Select((axis, index) => (measures[index], assets[index] == chosen) switch
        {
            ("", _) => Heading.Of(axis),
            (var measure, true) when Is(measure, "Position") => Heading.Of(axis) with { Unit = unit },
            (var measure, true) when Is(measure, "Rotation") && hasQuaternion => Heading.Of($"q{axis}"),
            _ => new Heading($"{names[index]} {measures[index]} {axis}", "", unit),
        })];
    }

    /// <summary>A rigid body comes with its markers, which are assets too.</summary>
    private static (string Type, string Name) Choose((string Type, string Name)[] assets, string? body)
    {
        InputException.Require(assets.Length > 0, "this Motive export has no Position columns");
        var bodies = Array.FindAll(assets, asset => Is(asset.Type, "Rigid Body")) is [_, ..] rigid ? rigid : assets;
        string[] choices = [.. bodies.Select(asset => asset.Name)];
        if (body is null)
        {
            string listed = string.Join(", ", choices.Take(MostLines).Select(TextEncoding.Quote));
            return bodies is [var only] ? only : throw new InputException($"choose the antenna's body or marker with --body: {listed}");
        }

        return bodies.Concat(assets).Where(asset => asset.Name == body).ToArray() is [var named, ..]
            ? named
            : throw new InputException($"there is no body or marker {TextEncoding.Quote(body)}; {Spelling.Suggest(body, choices)}");
    }

    private static bool Is(string cell, string word) => Spelling.Normalize(cell) == Spelling.Normalize(word);

    [GeneratedRegex("""(^|\r)[ "]*Format\sVersion[ "]*(?<delimiter>[,;\t|])""", RegexOptions.IgnoreCase | RegexOptions.Multiline)]
    private static partial Regex Signature();
}
