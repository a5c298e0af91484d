using System.Text.Json;
using static PulseFix.Formats.SigMfJson;

namespace PulseFix.Formats;

/// <summary>The part of a SigMF metadata file that says where the samples are. Other keys and namespaces are passed over.</summary>
internal sealed class SigMfMetadata
{
    private const int MaxChannels = 1 << 16;

    private readonly string name;
    private readonly SampleType type;
    private readonly double? sampleRateHz;
    private readonly int channelCount;
    private readonly long trailingBytes;
    private readonly string? sha512;
    private readonly SigMfSegments captures;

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
        IsMetadataOnly = Dispensable(global, "core:metadata_only", JsonValueKind.True) is not null;
        captures = new(root, Whole(global, "core:offset") ?? 0);
        RefuseUnknownExtensions(global);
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
        try
        {
            using var document = Parse(input.ReadToEnd(Limits.MetadataBytes));
            return new SigMfMetadata(document.RootElement, name);
        }
        catch (InvalidOperationException)
        {
            throw new InputException("not valid JSON: a string holds half of a Unicode character", name);
        }
        catch (InputException fault)
        {
            throw fault.In(name);
        }
    }

    /// <summary>Lays the capture segments over the data. Indices are made to count from the first sample.</summary>
    public BinaryCapture Over(FileRegion data, string format, CaptureOptions options, List<Notice> notices)
    {
        var chunks = InputException.Blaming(
            name, () => captures.Place(options.SampleRateHz ?? sampleRateHz, doubt => notices.Add(new("capture_gap", $"{name}: {doubt}"))));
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
                segments.Add(new(offset, count, chunks[i].Index));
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

    /// <summary>An extension that is not optional may change what the bytes mean.</summary>
    private static void RefuseUnknownExtensions(JsonElement global)
    {
        JsonElement[] all = Dispensable(global, "core:extensions", JsonValueKind.Array) is { } array ? [.. array.EnumerateArray()] : [];
        foreach (var extension in all.Where(each => Dispensable(each, "optional", JsonValueKind.False) is not null))
        {
            string extensionName = Text(extension, "name") ?? "";
            InputException.Require(
                extensionName == "pulsefix",
                $"the recording needs the extension {TextEncoding.Quote(extensionName)}, which PulseFix does not know; "
                + "if it leaves the samples as they are, set its 'optional' to true");
        }
    }
}
