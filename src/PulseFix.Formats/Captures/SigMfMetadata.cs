using System.Text.Json;

namespace PulseFix.Formats;

/// <summary>The part of a SigMF metadata file that says where the samples are. Other keys and namespaces are passed over.</summary>
internal sealed class SigMfMetadata
{
    private const int MaxChannels = 1 << 16;

    /// <summary>Four years of samples at 10 GS/s. Sums of such numbers cannot overflow.</summary>
    private const long MaxIndex = 1L << 60;

    private readonly string name;
    private readonly SampleType type;
    private readonly double? sampleRateHz;
    private readonly int channelCount;
    private readonly long trailingBytes;
    private readonly string? sha512;
    private readonly List<Chunk> chunks;

    private SigMfMetadata(JsonElement root, string name)
    {
        this.name = name;
        var global = Property(root, "global", JsonValueKind.Object) ?? throw new InputException("this is not SigMF: 'global' is missing");
        type = SampleType.Parse(Text(global, "core:datatype") ?? throw new InputException("core:datatype is missing"));
        sampleRateHz = Property(global, "core:sample_rate", JsonValueKind.Number)?.GetDouble();
        InputException.Require(sampleRateHz is null or (> 0 and < double.PositiveInfinity), "core:sample_rate must be a positive number");
        channelCount = int.CreateSaturating(Whole(global, "core:num_channels") ?? 1);
        InputException.Require(channelCount is >= 1 and <= MaxChannels, $"core:num_channels must be from 1 to {MaxChannels}");
        trailingBytes = Whole(global, "core:trailing_bytes") ?? 0;
        sha512 = Text(global, "core:sha512");
        Dataset = Text(global, "core:dataset");
        InputException.Require(
            Dataset is null || (Dataset.Trim('.') != "" && !Dataset.AsSpan().ContainsAny('/', '\\', ':') && !Dataset.Any(char.IsControl)),
            $"core:dataset must name a file in the same folder, not {TextEncoding.Quote(Dataset ?? "")}");
        IsMetadataOnly = global.TryGetProperty("core:metadata_only", out var flag) && flag.ValueKind == JsonValueKind.True;
        chunks = ReadChunks(root, Whole(global, "core:offset") ?? 0);
    }

    /// <summary>The name of a foreign data file beside the metadata.</summary>
    public string? Dataset { get; }

    public bool IsMetadataOnly { get; }

    public static SigMfMetadata Read(FileRegion region, string name)
    {
        if (region.Length > Limits.MetadataBytes)
        {
            throw new InputException($"the metadata is larger than the limit of {Limits.MetadataBytes >> 20} MiB", name);
        }

        byte[] bytes = new byte[region.Length];
        region.Read(0, bytes);
        using var input = new TextInput(new MemoryStream(bytes), name, ownsSource: true);
        var options = new JsonDocumentOptions { MaxDepth = Limits.Nesting, AllowTrailingCommas = true };
        try
        {
            using var document = JsonDocument.Parse(input.ReadToEnd(Limits.MetadataBytes), options);
            return new SigMfMetadata(document.RootElement, name);
        }
        catch (Exception failure) when (failure is JsonException or InvalidOperationException)
        {
            string cause = failure.Message.Split(" LineNumber:")[0];
            throw new InputException($"not valid JSON: {cause}", name, (failure as JsonException)?.LineNumber + 1);
        }
        catch (InputException fault)
        {
            throw fault.In(name);
        }
    }

    /// <summary>Lays the capture segments over the data. Indices are made to count from the first sample.</summary>
    public BinaryCapture Over(FileRegion data, string format, List<Notice> notices)
    {
        long frameBytes = type.SampleBytes * channelCount;
        long end = data.Length - trailingBytes;
        long offset = 0;
        var segments = new List<BinaryCapture.Segment>();
        for (int i = 0; i < chunks.Count; i++)
        {
            offset += chunks[i].HeaderBytes;
            long present = Math.Max(0, end - offset) / frameBytes;
            long stated = i + 1 < chunks.Count ? chunks[i + 1].Start - chunks[i].Start : Math.Max(present, i > 0 ? 1 : 0);
            if (Math.Min(present, stated) is > 0 and var count)
            {
                segments.Add(new(offset, count, chunks[i].GlobalIndex - chunks[0].GlobalIndex));
                offset += count * frameBytes;
            }

            if (present < stated || offset > end)
            {
                notices.Add(new("capture_cut_off", $"{name}: the data is cut off in capture segment {i + 1} of {chunks.Count}"));
                offset = end;
                break;
            }
        }

        if (offset < end)
        {
            notices.Add(CaptureFormats.PartialSample(name, end - offset, type));
        }

        return new BinaryCapture(data, segments)
        {
            Format = format,
            Type = type,
            SampleRateHz = sampleRateHz,
            ChannelCount = channelCount,
            Sha512 = sha512,
        };
    }

    private static List<Chunk> ReadChunks(JsonElement root, long firstIndex)
    {
        JsonElement[] captures = Property(root, "captures", JsonValueKind.Array) is { } array ? [.. array.EnumerateArray()] : [];
        long[] starts = [.. captures.Select(capture => Whole(capture, "core:sample_start") ?? 0)];

        // With core:offset, some writers count core:sample_start from the whole recording and some from this file.
        long shift = starts.All(start => start >= firstIndex) ? firstIndex : 0;
        var chunks = new List<Chunk>();
        for (int i = 0; i < captures.Length; i++)
        {
            long start = starts[i] - shift;
            long unbroken = i == 0 ? start : chunks[^1].GlobalIndex + start - chunks[^1].Start;
            long globalIndex = Whole(captures[i], "core:global_index") ?? unbroken;
            InputException.Require(i == 0 || starts[i] >= starts[i - 1], $"capture segment {i + 1} is out of order by core:sample_start");
            InputException.Require(i == 0 || globalIndex >= unbroken, $"capture segment {i + 1} goes back in time by core:global_index");
            chunks.Add(new(start, globalIndex, Whole(captures[i], "core:header_bytes") ?? 0));
        }

        // Samples before the first segment are samples all the same.
        var first = chunks.FirstOrDefault();
        return chunks is [{ Start: 0 }, ..] ? chunks : [new(0, first.GlobalIndex - first.Start, 0), .. chunks];
    }

    private static JsonElement? Property(JsonElement parent, string key, JsonValueKind kind)
    {
        if (parent.ValueKind != JsonValueKind.Object || !parent.TryGetProperty(key, out var value) || value.ValueKind == JsonValueKind.Null)
        {
            return null;
        }

        return value.ValueKind == kind
            ? value
            : throw new InputException($"{key} must be a JSON {TomlTable.WordFor(kind)}, not {TextEncoding.Quote(value.GetRawText())}");
    }

    private static string? Text(JsonElement parent, string key) => Property(parent, key, JsonValueKind.String)?.GetString();

    private static long? Whole(JsonElement parent, string key) => Property(parent, key, JsonValueKind.Number) switch
    {
        null => null,
        { } value when value.TryGetDecimal(out decimal n) && decimal.IsInteger(n) && n is >= 0 and <= MaxIndex => (long)n,
        _ => throw new InputException($"{key} must be a whole number from 0 to 2^60"),
    };

    private readonly record struct Chunk(long Start, long GlobalIndex, long HeaderBytes);
}
