using System.Text;
using System.Text.RegularExpressions;
using PulseFix.Calibration;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace PulseFix.Formats;

/// <summary>The anchors as the Crazyflie client saves them: YAML in which each id maps to <c>x</c>, <c>y</c> and <c>z</c>.</summary>
internal sealed partial class AnchorYaml(Parser parser, string file)
{
    private const string Form = "each anchor's id must map to its x, y and z";

    public static bool Resembles(ReadOnlySpan<byte> start) => FirstAnchor().IsMatch(TextEncoding.Decode(start));

    public static IEnumerable<(KnownAnchor, long?)> Read(TextInput input)
    {
        if (Filler.IndexIn(input.Peek()) >= 0)
        {
            throw new InputException("the file has a stretch of blank bytes, as after a power cut, so it may lack anchors", input.Name);
        }

        string text = input.ReadToEnd(Limits.SettingsBytes).TrimEnd('\0', '\u001A').Replace('\u00A0', ' ');
        var parser = new Parser(new StringReader(text));
        try
        {
            return [.. new AnchorYaml(parser, input.Name).ReadAnchors().Take(Site.MaxAnchors + 1)];
        }
        catch (Exception failure) when (failure is YamlException or InvalidOperationException or ArgumentException or FormatException)
        {
            long? line = (failure as YamlException)?.End.Line ?? parser.Current?.End.Line;
            throw new InputException($"not valid YAML; {Form}, indented with spaces", input.Name, line);
        }
    }

    private IEnumerable<(KnownAnchor, long?)> ReadAnchors()
    {
        Take<StreamStart>();
        Take<DocumentStart>();
        Take<MappingStart>();
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            var id = Take<Scalar>();
            yield return (ReadAnchor(id), id.Start.Line);
        }

        Take<DocumentEnd>();
        Take<StreamEnd>();
    }

    private KnownAnchor ReadAnchor(Scalar id)
    {
        Dictionary<string, double> metres = new(StringComparer.OrdinalIgnoreCase);
        Take<MappingStart>();
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            Scalar key = Take<Scalar>(), value = Take<Scalar>();
            string place = $"{TextEncoding.Quote(key.Value)} of anchor {TextEncoding.Quote(id.Value)}";
            if (key.Value.ToUpperInvariant() is not ("X" or "Y" or "Z"))
            {
                throw Error($"the key {place} is not known; {Form}", key);
            }

            if (!NumberText.TryReadReal(Encoding.UTF8.GetBytes(value.Value), out double number, out byte mark) || mark == ',')
            {
                throw Error($"{place} must be a number with a decimal point, not {TextEncoding.Quote(value.Value)}", value);
            }

            if (!metres.TryAdd(key.Value, number))
            {
                throw Error($"{place} is given twice", key);
            }
        }

        return metres.Count == 3
            ? new(id.Value) { X = metres["x"], Y = metres["y"], Z = metres["z"] }
            : throw Error($"anchor {TextEncoding.Quote(id.Value)} lacks a coordinate; {Form}", id);
    }

    private T Take<T>()
        where T : ParsingEvent => parser.TryConsume<T>(out var next) ? next : throw Error(Form, parser.Current);

    private InputException Error(string cause, ParsingEvent? at) => new(cause, file, at?.Start.Line);

    /// <summary>A key whose value begins with a coordinate, on the same line in braces or below it.</summary>
    [GeneratedRegex("""[\w'"][ \u00A0]*:(\s*\{|[^\S\r\n]*(#[^\r\n]{0,200})?[\r\n])\s*['"]?[xyzXYZ]['"]?[ \u00A0]*:""")]
    private static partial Regex FirstAnchor();
}
