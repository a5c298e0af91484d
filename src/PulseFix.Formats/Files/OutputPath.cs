namespace PulseFix.Formats;

/// <summary>Checks on the place where a result is to go.</summary>
internal static class OutputPath
{
    /// <summary>As many links as Linux follows before it calls them a loop.</summary>
    private const int MaxLinks = 40;

    private static readonly StringComparison PathComparison =
        OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;

    /// <summary>Refuses a folder, and any of the command's inputs under whatever name.</summary>
    public static void RequireReplaceable(string path, IEnumerable<string?> inputs)
    {
        if (Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
        {
            throw new InputException("this is a folder; name a file to write", path);
        }

        string target = Resolve(path);
        if (inputs.Any(input => input is not (null or "" or "-") && string.Equals(Resolve(input), target, PathComparison)))
        {
            throw new InputException("this would overwrite an input or another result of the command; write elsewhere", path);
        }
    }

    /// <summary>The absolute path with every symbolic link followed. It need not exist.</summary>
    public static string Resolve(string path) => Resolve(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)), MaxLinks);

    /// <summary>A name for work in progress that is hidden and that no other run has.</summary>
    public static string TemporaryName() => $".pulsefix-{Path.GetRandomFileName()}.partial";

    /// <summary>Runs a step that creates something, and blames the user's path, not a temporary one, if it fails.</summary>
    public static T Creating<T>(string path, Func<T> create)
    {
        InputException.Require(!string.IsNullOrWhiteSpace(path), "the name of the output is empty");
        try
        {
            return create();
        }
        catch (UnauthorizedAccessException)
        {
            throw new InputException("you have no permission to write here", path);
        }
        catch (IOException failure) when (failure is DirectoryNotFoundException or FileNotFoundException)
        {
            throw new InputException("cannot be written, because its folder does not exist", path);
        }
    }

    private static string Resolve(string fullPath, int linksLeft)
    {
        if (Path.GetDirectoryName(fullPath) is not { } parent)
        {
            return fullPath;
        }

        string folder = Resolve(parent, linksLeft);
        string path = Path.Combine(folder, Path.GetFileName(fullPath));
        return linksLeft > 0 && new FileInfo(path).LinkTarget is { } link
            ? Resolve(Path.TrimEndingDirectorySeparator(Path.GetFullPath(link, folder)), linksLeft - 1)
            : path;
    }
}
