namespace PulseFix.Formats;

/// <summary>A whole file, or one member of an archive, read where it lies.</summary>
internal readonly record struct FileRegion(FileStream File, long Offset, long Length)
{
    public static FileRegion Whole(FileStream file) => new(file, 0, file.Length);

    /// <summary>Fills the buffer from a place in the region, and gives it back.</summary>
    public Span<byte> Read(long at, Span<byte> buffer)
    {
        File.Position = Offset + at;
        return File.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false) == buffer.Length
            ? buffer
            : throw new InputException("the file became shorter while it was being read", File.Name);
    }
}
