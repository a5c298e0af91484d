using System.Formats.Tar;

namespace PulseFix.Formats;

/// <summary>
/// A SigMF archive, which is a tar file. Its members are read where they lie and never extracted, so their names can do no harm.
/// </summary>
internal static class SigMfArchive
{
    private const int MaxMembers = 10_000;

    public static Capture Open(string path, CaptureOptions options, CaptureFiles files)
    {
        var members = List(files.Open(path), path);
        string[] recordings = [.. members.Keys.Where(IsMetadata)];
        if (recordings is not [var metaName])
        {
            throw new InputException(
                recordings is []
                    ? $"the archive holds no {CaptureFormats.MetaExtension} file"
                    : $"the archive holds {recordings.Length} recordings; unpack it with tar, and name one of them",
                path);
        }

        var meta = SigMfMetadata.Read(members[metaName], path);
        string dataName = meta.Dataset is { } dataset
            ? metaName[..(metaName.LastIndexOf('/') + 1)] + dataset
            : metaName[..^CaptureFormats.MetaExtension.Length] + CaptureFormats.DataExtension;
        return members.TryGetValue(dataName, out var data)
            ? meta.Over(data, "SigMF archive", options, files.Notices)
            : throw new InputException($"the archive lacks its data, {TextEncoding.Quote(dataName)}", path);
    }

    /// <summary>macOS adds a member named <c>._x</c> beside each <c>x</c>.</summary>
    private static bool IsMetadata(string name) =>
        name.EndsWith(CaptureFormats.MetaExtension, StringComparison.Ordinal) && Path.GetFileName(name) is not ['.', '_', ..];

    private static Dictionary<string, FileRegion> List(FileStream file, string path)
    {
        var members = new Dictionary<string, FileRegion>(StringComparer.Ordinal);
        using var tar = new TarReader(file, leaveOpen: true);
        try
        {
            for (int count = 1; tar.GetNextEntry() is { } entry; count++)
            {
                if (count > MaxMembers)
                {
                    throw new InputException($"the archive has more members than the limit of {MaxMembers}", path);
                }

                if (entry.Length > file.Length - entry.DataOffset)
                {
                    throw new InputException($"the archive is cut off in {TextEncoding.Quote(entry.Name)}", path);
                }

                if (entry.EntryType is TarEntryType.RegularFile or TarEntryType.V7RegularFile or TarEntryType.ContiguousFile)
                {
                    members[entry.Name] = new FileRegion(file, entry.DataOffset, entry.Length);
                }
            }
        }
        catch (Exception failure) when (failure is InvalidDataException or EndOfStreamException or FormatException or OverflowException
            or InvalidOperationException or NotSupportedException or ArgumentException)
        {
            throw new InputException("this is not a tar archive, or it is damaged or cut off", path);
        }

        return members;
    }
}
