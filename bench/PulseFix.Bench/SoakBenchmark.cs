namespace PulseFix.Bench;

/// <summary>Whether a server that runs for long holds on to anything.</summary>
internal sealed class SoakBenchmark() : Benchmark("soak", "serve through an hour of rows, with agents and clients coming and going")
{
    public override void Run(string scratch, string[] args)
    {
        var samples = new Soak(AgentsAtOnce: 20, RoundsASecond: 5).RunAsync(scratch, ChildProcess.Mosquitto).GetAwaiter().GetResult();
        foreach (var (index, part) in samples.Chunk(10).Index())
        {
            Console.WriteLine(
                $"minutes {10 * index,2} to {10 * (index + 1)}: {part.Average(each => each.Megabytes):F0} MB, "
                + $"{part.Average(each => each.Handles):F0} handles");
        }
    }
}
