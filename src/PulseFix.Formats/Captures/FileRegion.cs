namespace PulseFix.Formats;

/// <summary>A whole file, or one member of an archive, read where it lies.</summary>
internal readonly record struct FileRegion(FileStream File, long Offset, long Length)
{
    public static FileRegion Whole(FileStream file) => new(file, 0, file.Length);

    public MemoryStream ReadAll()
    {
        byte[] bytes = new byte[Length];
        File.Position = Offset;
        File.ReadExactly(bytes);
        return new MemoryStream(bytes);
    }
}
