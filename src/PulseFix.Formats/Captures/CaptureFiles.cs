namespace PulseFix.Formats;

/// <summary>The open files of one capture. Each can seek: a pipe or a gzip file is first copied to a temporary file.</summary>
internal sealed class CaptureFiles : IDisposable
{
    private readonly List<FileStream> streams = [];
    private readonly List<string> paths = [];

    public IReadOnlyList<string> Paths => paths;

    public List<Notice> Notices { get; } = [];

    /// <summary>The name without a last <c>.gz</c>.</summary>
    public static string UnpackedName(string path) => path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path;

    public FileStream Open(string path)
    {
        var file = InputFile.Open(path);
        streams.Add(file);
        paths.Add(path);

        // Samples can begin with any bytes, so here it takes the name as well as the signature to mean gzip.
        bool isPacked = UnpackedName(path) != path;
        var seekable = file.CanSeek && !isPacked ? file : CopyOf(new PeekedStream(file), path, isPacked);
        return seekable.Length > 0 ? seekable : throw new InputException("the file is empty", path);
    }

    public void Dispose() => streams.ForEach(stream => stream.Dispose());

    private FileStream CopyOf(PeekedStream source, string path, bool isPacked)
    {
        string temporary = Path.GetTempFileName();
        var copy = new FileStream(temporary, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete, 0, FileOptions.DeleteOnClose);
        streams.Add(copy);
        using var unpacked = isPacked && UnpackedStream.IsGzip(source.Head) ? new UnpackedStream(source, path) : null;
        ((Stream?)unpacked ?? source).CopyTo(copy);
        if (unpacked is { IsDamaged: true })
        {
            // Unlike a wrong row, a wrong sample cannot be told from a right one.
            throw new InputException("the gzip data is damaged", path);
        }

        if (unpacked?.CutOffNotice is { } notice)
        {
            Notices.Add(notice);
        }

        copy.Position = 0;
        return copy;
    }
}
