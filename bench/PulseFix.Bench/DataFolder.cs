namespace PulseFix.Bench;

/// <summary>Where the recordings lie, for all benchmarks and tests. <c>docs/recordings.md</c> describes the folder.</summary>
internal static class DataFolder
{
    private const string Variable = "PULSEFIX_DATA";

    /// <summary>The checkout that this program was built in, or the working directory if the program has been moved out of it.</summary>
    public static string Checkout { get; } = FindCheckout();

    /// <summary>A relative path counts from the checkout, since tests run in folders of their own.</summary>
    public static string Root { get; } =
        Path.GetFullPath(Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } named ? named : "../shared/data", Checkout);

    public static string PathOf(params string[] parts) => Path.Combine([Root, .. parts]);

    /// <summary>The files and folders that match, in order. The last part of the pattern may have wildcards.</summary>
    public static string[] Find(string pattern)
    {
        string parent = Path.GetDirectoryName(PathOf(pattern))!;
        return Directory.Exists(parent) ? [.. Directory.GetFileSystemEntries(parent, Path.GetFileName(pattern)).Order()] : [];
    }

    /// <summary>The same without files, such as a note that lies beside the recordings.</summary>
    public static string[] FindFolders(string pattern) => Array.FindAll(Find(pattern), Directory.Exists);

    /// <summary>Says that something is missing, and what to do.</summary>
    public static string Lacks(string what) => $"{Root} lacks {what}; set {Variable} to the data folder (see docs/recordings.md)";

    private static string FindCheckout()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (folder is not null && !File.Exists(Path.Combine(folder.FullName, "PulseFix.slnx")))
        {
            folder = folder.Parent;
        }

        return folder?.FullName ?? Environment.CurrentDirectory;
    }
}
