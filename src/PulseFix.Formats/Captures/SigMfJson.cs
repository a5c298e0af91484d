using System.Text;
using System.Text.Json;

namespace PulseFix.Formats;

/// <summary>The JSON of SigMF metadata, with faults told in our own words.</summary>
internal static class SigMfJson
{
    /// <summary>Four years of samples at 10 GS/s. Sums of such numbers cannot overflow.</summary>
    public const long MaxIndex = 1L << 60;

    public static JsonDocument Parse(string text)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(text);
        try
        {
            return JsonDocument.Parse(bytes, new JsonDocumentOptions { MaxDepth = Limits.Nesting, AllowTrailingCommas = true });
        }
        catch (JsonException failure)
        {
            throw new InputException($"not valid JSON: {Describe(bytes, failure)}", line: failure.LineNumber + 1);
        }
    }

    public static JsonElement? Property(JsonElement parent, string key, JsonValueKind kind)
    {
        if (parent.ValueKind != JsonValueKind.Object || !parent.TryGetProperty(key, out var value) || value.ValueKind == JsonValueKind.Null)
        {
            return null;
        }

        return value.ValueKind == kind
            ? value
            : throw new InputException($"{key} must be a JSON {TomlTable.WordFor(kind)}, not {TextEncoding.Quote(value.GetRawText())}");
    }

    /// <summary>A value that the samples can do without; one of another kind is passed over.</summary>
    public static JsonElement? Dispensable(JsonElement parent, string key, JsonValueKind kind) =>
        parent.ValueKind == JsonValueKind.Object && parent.TryGetProperty(key, out var value) && value.ValueKind == kind ? value : null;

    public static string? Text(JsonElement parent, string key) => Property(parent, key, JsonValueKind.String)?.GetString();

    public static long? Whole(JsonElement parent, string key) => Unsigned(parent, key) switch
    {
        { } value when value > MaxIndex => throw new InputException($"{key} must be a whole number from 0 to 2^60"),
        var value => (long?)value,
    };

    /// <summary>A number of up to 64 bits, such as an index that counts from 1970.</summary>
    public static Int128? Unsigned(JsonElement parent, string key) => Property(parent, key, JsonValueKind.Number) switch
    {
        null => null,
        { } value when value.TryGetDecimal(out decimal n) && decimal.IsInteger(n) && n is >= 0 and <= ulong.MaxValue => (Int128)n,
        _ => throw new InputException($"{key} must be a whole number from 0 to 2^64"),
    };

    /// <summary>The library's own messages speak of its options, which the user cannot set.</summary>
    private static string Describe(ReadOnlySpan<byte> json, JsonException failure)
    {
        for (long line = 0; line < failure.LineNumber; line++)
        {
            json = json[(json.IndexOf((byte)'\n') + 1)..];
        }

        var rest = Line.Trim(json[(int)Math.Min(failure.BytePositionInLine ?? 0, json.Length)..]);
        return failure.Message.Contains("maximum configured depth", StringComparison.Ordinal)
            ? $"it is nested deeper than the limit of {Limits.Nesting} levels"
            : rest.IsEmpty ? "it ends too early" : $"{TextEncoding.Quote(Line.Take(ref rest, 0).Text)} cannot stand here";
    }
}
