using System.Globalization;
using PulseFix.Simulation;

namespace PulseFix.Formats;

/// <summary>Reads scenarios.</summary>
public static class ScenarioFile
{
    private const string ExamplePrefix = "scenarios/";

    /// <summary>The names of the scenarios that are built in.</summary>
    internal static IReadOnlyList<string> ExampleNames { get; } =
    [
        .. EmbeddedFiles<TomlTable>.Paths
            .Where(name => name.StartsWith(ExamplePrefix, StringComparison.Ordinal))
            .Select(name => name[ExamplePrefix.Length..])
            .Order(StringComparer.Ordinal),
    ];

    /// <summary>Reads a scenario in TOML. Any site file is one too, with the default settings.</summary>
    /// <param name="path">The file. Files that it names are found from its folder.</param>
    /// <param name="onNotice">Takes warnings, such as a doubt about the unit of length.</param>
    /// <exception cref="InputException">The file cannot be read, or describes no possible scenario.</exception>
    public static Scenario Read(string path, Action<Notice>? onNotice = null) => ScenarioToml.Read(ReadTree(path), onNotice);

    /// <summary>The file as a tree, in which keys can be overridden. A table of anchors becomes the tree of its site.</summary>
    internal static TomlTable ReadTree(string path)
    {
        using var input = TextInput.Open(path);
        if (SiteFile.IsToml(input))
        {
            return TomlTable.Parse(input.ReadToEnd(Limits.SettingsBytes), path);
        }

        using var toml = new StringWriter(CultureInfo.InvariantCulture);
        SiteFile.Write(SiteFile.ReadTable(input, onNotice: null), toml);
        return TomlTable.Parse(toml.ToString(), path);
    }

    /// <summary>One of the <see cref="ExampleNames"/>.</summary>
    internal static TomlTable Example(string name) => TomlTable.Parse(EmbeddedFiles<TomlTable>.Text(ExamplePrefix + name), name);
}
