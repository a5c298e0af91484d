using System.Runtime;

namespace PulseFix.Cli;

/// <summary>
/// Has the runtime compile, on a spare core, the methods that a command needed last time. For <c>receive</c>, compiling takes as long as
/// 300 million samples. The list of methods is a small file in the user's cache, and nothing depends on its being there.
/// </summary>
internal sealed class StartupProfile : IDisposable
{
    private readonly string kept;

    /// <summary>The runtime reads and rewrites one file in place, so runs that overlap each work on a copy of their own.</summary>
    private readonly string own;

    private StartupProfile(string kept)
    {
        this.kept = kept;
        own = $"{kept}.{Path.GetRandomFileName()}";
    }

    /// <summary>Whether an earlier run has left a list.</summary>
    public bool IsPlaying { get; private set; }

    /// <summary>Plays the last run's list and records this run's. Null for a user without a home.</summary>
    public static StartupProfile? Start(string command)
    {
        string cache = CacheFolder();
        if (!Path.IsPathFullyQualified(cache))
        {
            return null;
        }

        string folder = Path.Combine(cache, "pulsefix");
        var profile = new StartupProfile(Path.Combine(folder, $"{command}.profile"));
        TryTo(() => Directory.CreateDirectory(folder));
        profile.IsPlaying = File.Exists(profile.kept);
        if (profile.IsPlaying)
        {
            TryTo(() => File.Copy(profile.kept, profile.own));
        }

        ProfileOptimization.SetProfileRoot(folder);
        ProfileOptimization.StartProfile(Path.GetFileName(profile.own));
        TryTo(() => File.Delete(profile.own));
        return profile;
    }

    public void Dispose()
    {
        ProfileOptimization.StartProfile(null);
        TryTo(() => File.Move(own, kept, overwrite: true));
    }

    private static string CacheFolder() => OperatingSystem.IsLinux()
        ? Environment.GetEnvironmentVariable("XDG_CACHE_HOME")
            ?? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".cache")
        : Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData);

    private static void TryTo(Action step)
    {
        try
        {
            step();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // A cache that is read-only or full costs only time.
        }
    }
}
