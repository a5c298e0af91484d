namespace PulseFix.Formats;

/// <summary>Gives the same string for the same bytes, so that a row's ids cost no allocation.</summary>
/// <param name="isCsv">Whether an id may have been guarded against spreadsheets.</param>
internal sealed class IdTable(bool isCsv)
{
    /// <summary>A feed may invent ids for ever. Past this many the table starts afresh, which costs time and changes no result.</summary>
    private const int Capacity = 1 << 16;

    private readonly Dictionary<byte[], string>.AlternateLookup<ReadOnlySpan<byte>> ids =
        new Dictionary<byte[], string>(new BytesComparer()).GetAlternateLookup<ReadOnlySpan<byte>>();

    /// <summary>The id that a field holds; null if it is empty, too long or has control characters.</summary>
    public string? Find(ReadOnlySpan<byte> field)
    {
        if (ids.TryGetValue(field, out string? id))
        {
            return id;
        }

        id = TextEncoding.Decode(field).Trim();
        id = isCsv ? CsvText.Unguard(id) : id;
        if (field.Length > Limits.IdBytes || id == "" || id.Any(char.IsControl))
        {
            return null;
        }

        if (ids.Dictionary.Count == Capacity)
        {
            ids.Dictionary.Clear();
        }

        return ids[field] = id;
    }

    private sealed class BytesComparer : IEqualityComparer<byte[]>, IAlternateEqualityComparer<ReadOnlySpan<byte>, byte[]>
    {
        public bool Equals(byte[]? x, byte[]? y) => x.AsSpan().SequenceEqual(y);

        public bool Equals(ReadOnlySpan<byte> alternate, byte[] other) => alternate.SequenceEqual(other);

        public int GetHashCode(byte[] bytes) => GetHashCode(bytes.AsSpan());

        public int GetHashCode(ReadOnlySpan<byte> alternate)
        {
            var hash = default(HashCode);
            hash.AddBytes(alternate);
            return hash.ToHashCode();
        }

        public byte[] Create(ReadOnlySpan<byte> alternate) => alternate.ToArray();
    }
}
