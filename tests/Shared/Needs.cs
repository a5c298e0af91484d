namespace PulseFix.Testing;

/// <summary>What a <c>[SkippableFact]</c> needs from outside. Without it the test skips, but under <c>CI=true</c> it fails.</summary>
internal static class Needs
{
    public static string Checkout { get; } = FindCheckout();

    /// <summary>The path of a file or folder of the reference data, which lies beside the checkout.</summary>
    public static string Data(string relative)
    {
        string path = Path.GetFullPath(Path.Combine(Checkout, "..", "shared", "data", relative));
        Require(Path.Exists(path), $"../shared/data/{relative} is missing");
        return path;
    }

    /// <summary>The path of an installed program.</summary>
    public static string Program(string name)
    {
        string[] folders = [.. (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator), "/usr/sbin"];
        string? path = folders.Select(folder => Path.Combine(folder, name)).FirstOrDefault(File.Exists);
        Require(path is not null, $"the program '{name}' is not installed");
        return path!;
    }

    /// <summary>The path of a script that reads one of our formats with other people's libraries.</summary>
    public static string Reader(string name)
    {
        string folder = Path.Combine(Checkout, "tests", "readers");
        Program("node");
        Require(Directory.Exists(Path.Combine(folder, "node_modules")), "the readers are not installed; run npm ci in tests/readers");
        return Path.Combine(folder, $"{name}.js");
    }

    private static void Require(bool present, string reason)
    {
        Assert.True(present || Environment.GetEnvironmentVariable("CI") != "true", reason);
        Skip.IfNot(present, reason);
    }

    private static string FindCheckout()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "PulseFix.slnx")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests run from inside the checkout.");
        }

        return folder.FullName;
    }
}
