namespace PulseFix.Formats;

/// <summary>Tells from a file's name and neighbours which kind of capture it is, and opens it as that.</summary>
internal static class CaptureFormats
{
    public const string MetaExtension = ".sigmf-meta";
    public const string DataExtension = ".sigmf-data";

    /// <summary>Whether the name alone shows that this is a capture.</summary>
    public static bool IsNamedAsCapture(string path) =>
        IsArchive(path)
        || MetadataOf(path) is not null
        || ExtensionOf(path) == DataExtension
        || SampleType.OfExtension(ExtensionOf(path)) is not null;

    public static Capture Open(string path, CaptureOptions options, CaptureFiles files)
    {
        var type = options.Datatype is { } datatype ? SampleType.Parse(datatype) : null;
        var described = IsArchive(path) ? SigMfArchive.Open(path, options, files)
            : MetadataOf(path) is { } meta ? OpenSigMf(meta, path, options, files)
            : null;
        if (described is not null)
        {
            return type is null || type == described.Type
                ? described
                : throw new InputException($"the metadata says that the samples are {described.Type}, but --datatype says {type}", path);
        }

        var file = files.Open(path);
        if ((type ?? SampleType.OfExtension(ExtensionOf(path))) is { } bare)
        {
            return OpenBare(file, path, bare, files);
        }

        return ExtensionOf(path) == DataExtension
            ? throw new InputException($"its {MetaExtension} file is missing; without one, give --datatype and --sample-rate", path)
            : ScopeExport.Open(file, path, files.Notices);
    }

    public static Notice PartialSample(string name, long bytes, SampleType type) => new(
        "capture_cut_off",
        $"{name}: the data ends in part of a sample ({bytes} {(bytes == 1 ? "byte" : "bytes")}); it is cut off, or is not {type}");

    private static string ExtensionOf(string path) => Path.GetExtension(CaptureFiles.UnpackedName(path)).ToLowerInvariant();

    private static bool IsArchive(string path) => ExtensionOf(path) is ".sigmf" or ".tar" && File.Exists(path);

    /// <summary>The metadata file that goes with a path: itself, or the one beside a data file or a name without an extension.</summary>
    private static string? MetadataOf(string path)
    {
        if (ExtensionOf(path) == MetaExtension)
        {
            return path;
        }

        if (!File.Exists(path))
        {
            return File.Exists(path + MetaExtension) ? path + MetaExtension : null;
        }

        string beside = Path.ChangeExtension(CaptureFiles.UnpackedName(path), MetaExtension);
        return File.Exists(beside) && (ExtensionOf(path) == DataExtension || NamesAsDataset(beside, path)) ? beside : null;
    }

    private static bool NamesAsDataset(string metaPath, string path)
    {
        using var file = InputFile.Open(metaPath);
        return SigMfMetadata.Read(FileRegion.Whole(file), metaPath).Dataset == Path.GetFileName(path);
    }

    private static BinaryCapture OpenSigMf(string metaPath, string given, CaptureOptions options, CaptureFiles files)
    {
        var meta = SigMfMetadata.Read(FileRegion.Whole(files.Open(metaPath)), metaPath);
        string dataPath = meta.Dataset is { } dataset ? Path.Combine(Path.GetDirectoryName(metaPath) ?? "", dataset)
            : ExtensionOf(given) == DataExtension ? given
            : Path.ChangeExtension(CaptureFiles.UnpackedName(metaPath), DataExtension);
        if (!File.Exists(dataPath))
        {
            throw new InputException(
                meta.IsMetadataOnly ? "this recording is metadata only, and has no samples" : $"its data file {dataPath} is missing",
                metaPath);
        }

        return meta.Over(FileRegion.Whole(files.Open(dataPath)), "SigMF", options, files.Notices);
    }

    private static BinaryCapture OpenBare(FileStream file, string path, SampleType type, CaptureFiles files)
    {
        var (count, leftOver) = Math.DivRem(file.Length, type.SampleBytes);
        if (leftOver > 0)
        {
            files.Notices.Add(PartialSample(path, leftOver, type));
        }

        return new BinaryCapture(FileRegion.Whole(file), [new(0, count, 0)]) { Format = "bare samples", Type = type };
    }
}
