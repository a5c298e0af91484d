namespace PulseFix.Bench;

/// <summary>The paper's study as a whole process on all cores, against the times that it is meant to keep on two.</summary>
internal sealed class StudyBenchmark() : Benchmark("study", "'study paper', with --quick and in full; pass 'quick' for the first alone")
{
    private const double QuickLimitSeconds = 30, FullLimitSeconds = 600;

    public override void Run(string scratch, string[] args)
    {
        Console.WriteLine($"{Environment.ProcessorCount} cores");
        Measure("quick", QuickLimitSeconds, "study", "paper", "-o", Path.Combine(scratch, "quick"), "--quick");
        if (args is not ["quick"])
        {
            Measure("full", FullLimitSeconds, "study", "paper", "-o", Path.Combine(scratch, "full"));
            Console.Write(File.ReadAllText(Path.Combine(scratch, "full", "claims.md")));
        }
    }

    private static void Measure(string name, double limitSeconds, params string[] command)
    {
        var cost = ChildProcess.Tool(command);
        string share = $"{cost.Seconds / limitSeconds:P0} of the {limitSeconds} s allowed";
        Console.WriteLine($"{name,-6}{cost.Seconds,7:F1} s  {share}  {cost.PrivateMegabytes:F0} MB");
    }
}
