using System.Globalization;
using System.Text.Json;
using PulseFix.Reports.Pages;

namespace PulseFix.Reports.Inspection;

/// <summary>One thing that is known of a file.</summary>
/// <param name="Key">Its name in JSON, with its unit.</param>
/// <param name="Label">Its name for a person.</param>
/// <param name="Value">Text, a number, a truth value, a point or a list of ids; null if it is unknown.</param>
/// <param name="Format">How a person is shown a number.</param>
internal sealed record Fact(string Key, string Label, object? Value, string Format = "N0")
{
    public string Text => Value switch
    {
        null => "-",
        bool flag => flag ? "yes" : "no",
        IFormattable number => number.ToString(Format, CultureInfo.InvariantCulture),
        IEnumerable<string> words => Digest.Ids([.. words]),
        _ => $"{Value}",
    };

    public void Write(Utf8JsonWriter json)
    {
        json.WritePropertyName(Key);
        switch (Value)
        {
            case int or long:
                json.WriteNumberValue(Convert.ToInt64(Value, CultureInfo.InvariantCulture));
                break;
            case double number when double.IsFinite(number):
                json.WriteNumberValue(number);
                break;
            case bool flag:
                json.WriteBooleanValue(flag);
                break;
            case Point point:
                WriteArray(json, [point.X, point.Y, point.Z], json.WriteNumberValue);
                break;
            case IEnumerable<string> words:
                WriteArray(json, words, json.WriteStringValue);
                break;
            default:
                json.WriteStringValue(Value as string);
                break;
        }
    }

    private static void WriteArray<T>(Utf8JsonWriter json, IEnumerable<T> items, Action<T> write)
    {
        json.WriteStartArray();
        foreach (var item in items)
        {
            write(item);
        }

        json.WriteEndArray();
    }
}
