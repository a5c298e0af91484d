using PulseFix.Bench;

namespace PulseFix.Testing;

/// <summary>What a <c>[SkippableFact]</c> needs from outside. Without it the test skips, but under <c>CI=true</c> it fails.</summary>
internal static class Needs
{
    public static string Checkout => DataFolder.Checkout;

    /// <summary>The path of a file or folder in the data folder. Its last part may have wildcards, of which one match will do.</summary>
    public static string Data(string relative)
    {
        Require(DataFolder.Find(relative).Length > 0, DataFolder.Lacks(relative));
        return DataFolder.PathOf(relative);
    }

    /// <summary>The path of Debian's Python, with these modules.</summary>
    public static string Python(params string[] modules)
    {
        foreach (string module in modules)
        {
            Require(Directory.Exists($"/usr/lib/python3/dist-packages/{module}"), $"the package 'python3-{module}' is not installed");
        }

        return Program("/usr/bin/python3");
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
}
