using System.Reflection;

namespace PulseFix.Studies;

/// <summary>The text files that a project carries in its Assets folder.</summary>
internal static class EmbeddedText
{
    /// <summary>Reads one by its path below that folder. A build on Windows names it with backslashes.</summary>
    public static string Read(Assembly assembly, string path)
    {
        string name = assembly.GetManifestResourceNames().Single(name => name.Replace('\\', '/') == path);
        using var reader = new StreamReader(assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
