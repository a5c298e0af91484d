namespace PulseFix.Bench;

/// <summary>One measurement of accuracy or speed, printed beside a baseline or a peer where there is one.</summary>
internal abstract class Benchmark(string name, string description)
{
    public string Name => name;

    public string Description => description;

    /// <summary>Measures and prints. Files go in <paramref name="scratch"/>, which is deleted afterwards.</summary>
    public abstract void Run(string scratch, string[] args);

    /// <summary>The patterns that match a recording in the data folder. One line names the others.</summary>
    protected static HashSet<string> FindRecordings(params string[] patterns)
    {
        HashSet<string> present = [.. patterns.Where(IsPresent)];
        if (!present.IsSupersetOf(patterns))
        {
            Console.WriteLine($"Left out: {DataFolder.Lacks(string.Join(", ", patterns.Except(present)))}");
        }

        return present;
    }

    /// <summary>The same, for a benchmark that has nothing to do without any.</summary>
    protected static HashSet<string> RequireRecordings(params string[] patterns) =>
        patterns.Any(IsPresent) ? FindRecordings(patterns) : throw new BenchmarkException(DataFolder.Lacks("the recordings"));

    private static bool IsPresent(string pattern) => DataFolder.FindFolders(pattern).Length > 0;
}
