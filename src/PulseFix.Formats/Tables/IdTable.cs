using System.Numerics;

namespace PulseFix.Formats;

/// <summary>
/// Gives the same string for the same bytes, so that a row's ids cost no allocation. It is a hash table with linear probing: a
/// dictionary looked up by span took a sixth of all the time spent on a log.
/// </summary>
/// <param name="isCsv">Whether an id may have been guarded against spreadsheets.</param>
/// <param name="onNew">Told of each id that is not in the table.</param>
internal sealed class IdTable(bool isCsv, Action<string> onNew)
{
    /// <summary>The id of the agent in a file that names none.</summary>
    public const string UnnamedAgent = "tag";

    /// <summary>A feed may invent ids for ever. Past this many the table starts afresh, which costs time and changes no result.</summary>
    private const int Capacity = 1 << 16;

    /// <summary>Odd, and drawn afresh, so that no set of ids collides every time.</summary>
    private readonly ulong multiplier = (ulong)Random.Shared.NextInt64() | 1;

    private (byte[]? Key, string Id)[] slots = new (byte[]?, string)[64];
    private int count;

    /// <summary>The id that a field holds; null if it is empty, too long, has control characters or is in an unknown code page.</summary>
    public string? Find(ReadOnlySpan<byte> field) => slots[SlotOf(field)] is (not null, var id) ? id : Add(field);

    private string? Add(ReadOnlySpan<byte> field)
    {
        string id = TextEncoding.Decode(field).Trim();
        id = isCsv ? CsvText.Unguard(id) : id;
        if (field.Length > Limits.IdBytes || id == "" || id.Any(char.IsControl) || TextEncoding.IsOtherCodePage(field))
        {
            return null;
        }

        if (count == Capacity)
        {
            Array.Clear(slots);
            count = 0;
        }
        else if (2 * count == slots.Length)
        {
            Grow();
        }

        count++;
        onNew(id);
        slots[SlotOf(field)] = (field.ToArray(), id);
        return id;
    }

    private void Grow()
    {
        var entries = slots.Where(slot => slot.Key is not null);
        slots = new (byte[]?, string)[2 * slots.Length];
        foreach (var entry in entries)
        {
            slots[SlotOf(entry.Key)] = entry;
        }
    }

    /// <summary>Where the key is, or else the free slot where it belongs.</summary>
    private int SlotOf(ReadOnlySpan<byte> key)
    {
        ulong hash = 0;
        foreach (byte value in key)
        {
            hash = BitOperations.RotateLeft((hash ^ value) * multiplier, 32);
        }

        int slot = (int)hash & (slots.Length - 1);
        while (slots[slot].Key is { } other && !key.SequenceEqual(other))
        {
            slot = (slot + 1) & (slots.Length - 1);
        }

        return slot;
    }
}
