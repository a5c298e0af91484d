using System.Globalization;

namespace PulseFix.Formats;

/// <summary>
/// Gives a kit's nodes the ids that they have in the site. Kits number their anchors, and each kit's app, label and console spell that
/// number in their own way.
/// </summary>
internal sealed class KitIds
{
    /// <summary>A damaged feed may invent ids for ever. Past this many the table starts afresh, which changes no result.</summary>
    private const int Capacity = 1 << 14;

    private readonly Dictionary<string, string> known = new(StringComparer.Ordinal);
    private Site? site;

    public void Use(Site given)
    {
        site = given;
        known.Clear();
    }

    /// <summary>The site's id for a node, or else the kit's. The same id is always the same string.</summary>
    public string Of(string printed)
    {
        if (known.Count == Capacity)
        {
            known.Clear();
        }

        return known.TryGetValue(printed, out string? id) ? id : known[printed] = InSite(printed) ?? printed;
    }

    private static string[] Spellings(string id) => id switch
    {
        ['0', 'x', .. var hex] => [id, hex, Convert.ToInt32(hex, 16).ToString(CultureInfo.InvariantCulture)],
        { Length: 4 } => [id, $"DW{id}", $"0x{id}", id[..^1].TrimStart('0') + id[^1]],
        _ => [id, $"A{id}"],
    };

    private string? InSite(string printed) => site is null || site.IndexOf(printed) >= 0
        ? null
        : Spellings(printed)
            .SelectMany(spelling => site.Anchors.Where(anchor => anchor.Id.Equals(spelling, StringComparison.OrdinalIgnoreCase)))
            .FirstOrDefault()?.Id;
}
