using System.Text;

namespace PulseFix.Formats;

/// <summary>The files that are built into the assembly of <typeparamref name="TOwner"/>, by their paths.</summary>
internal static class EmbeddedFiles<TOwner>
{
    /// <summary>A build on Windows names them with backslashes.</summary>
    private static readonly Dictionary<string, string> ResourceByPath =
        typeof(TOwner).Assembly.GetManifestResourceNames().ToDictionary(name => name.Replace('\\', '/'), StringComparer.Ordinal);

    public static IReadOnlyCollection<string> Paths => ResourceByPath.Keys;

    public static string Text(string path) => Encoding.UTF8.GetString(Bytes(path));

    public static byte[] Bytes(string path)
    {
        using var stream = typeof(TOwner).Assembly.GetManifestResourceStream(ResourceByPath[path])!;
        byte[] bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }
}
