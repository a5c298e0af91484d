using PulseFix.Formats;

namespace PulseFix.Studies.Definition;

/// <summary>A value that a study gives to a key such as <c>channel.ebn0_db</c>.</summary>
internal sealed record Setting(string Key, TomlValue Value)
{
    /// <summary>The entries of a table under their dotted keys, whether those were written bare, in quotes or as sub-tables.</summary>
    public static IEnumerable<Setting> AllIn(TomlTable? table, string prefix = "") => table is null
        ? []
        : table.Keys.SelectMany(key => table.Value(key) is { Content: TomlTable inner }
            ? AllIn(inner, $"{prefix}{key}.")
            : [new Setting(prefix + key, table.Value(key)!)]);

    /// <summary>The settings that an entry of <c>[sweep]</c> stands for.</summary>
    public IReadOnlyList<Setting> Choices()
    {
        if (Value.Items is not [_, ..] items)
        {
            throw Value.Error($"{Key} must be a list of at least one value, in square brackets; a single value goes under [set]");
        }

        return items.GroupBy(item => item.ToString()).FirstOrDefault(same => same.Count() > 1) is { } doubled
            ? throw doubled.Last().Error($"{Key} lists {TextEncoding.Quote(doubled.Key)} twice")
            : [.. items.Select(item => this with { Value = item })];
    }

    public bool HasKey(string key) => Key.Equals(key, StringComparison.OrdinalIgnoreCase);
}
