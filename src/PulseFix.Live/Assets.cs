namespace PulseFix.Live;

/// <summary>The files that are embedded from the Assets folder, by their paths below it.</summary>
internal static class Assets
{
    /// <summary>A build on Windows names them with backslashes.</summary>
    private static readonly Dictionary<string, string> ResourceByPath =
        typeof(Assets).Assembly.GetManifestResourceNames().ToDictionary(name => name.Replace('\\', '/'), StringComparer.Ordinal);

    public static bool Has(string path) => ResourceByPath.ContainsKey(path);

    public static byte[] Read(string path)
    {
        using var stream = typeof(Assets).Assembly.GetManifestResourceStream(ResourceByPath[path])!;
        byte[] bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }
}
