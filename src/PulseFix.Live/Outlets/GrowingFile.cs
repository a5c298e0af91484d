using PulseFix.Formats;

namespace PulseFix.Live.Outlets;

/// <summary>A file that grows while the server runs, under its own name from the start, so that it survives a kill.</summary>
internal sealed class GrowingFile : ISpoolTarget
{
    private readonly FileStream file;
    private readonly bool isNew;

    public GrowingFile(string path, FileMode mode)
    {
        isNew = !File.Exists(path);
        file = new(path, mode, FileAccess.Write, FileShare.Read, bufferSize: 0);
    }

    public long Bytes { get; private set; }

    /// <summary>Starts a recording. What happened live cannot be made again, so an earlier one is never replaced.</summary>
    public static GrowingFile ForRecording(string path, IEnumerable<string?> inputs) => OutputPath.Creating(path, () =>
    {
        const string Remedy = "give --record another name, or a folder (ending in /) for a recording that goes on";
        OutputPath.RequireReplaceable(path, inputs);
        return File.Exists(path) && new FileInfo(OutputPath.Resolve(path)) is { Exists: true, Length: > 0 }
            ? throw new InputException($"this file exists, and a recording never replaces one; {Remedy}", path)
            : new GrowingFile(path, FileMode.OpenOrCreate);
    });

    /// <summary>Starts a file of fixes, in place of any earlier one.</summary>
    public static GrowingFile ForFixes(string path, IEnumerable<string?> inputs) => OutputPath.Creating(path, () =>
    {
        OutputPath.RequireReplaceable(path, inputs);
        return new GrowingFile(path, FileMode.Create);
    });

    public void Write(ReadOnlySpan<byte> bytes)
    {
        file.Write(bytes);
        Bytes += bytes.Length;
    }

    /// <summary>Closes the file. One that this run made and left empty is removed.</summary>
    public void Dispose()
    {
        bool isUnused = isNew && file.CanSeek && file.Length == 0;
        file.Dispose();
        if (isUnused)
        {
            File.Delete(file.Name);
        }
    }
}
