using PulseFix.Bench;

Benchmark[] all = [.. typeof(Benchmark).Assembly.GetTypes()
    .Where(type => type.IsSubclassOf(typeof(Benchmark)))
    .Select(type => (Benchmark)Activator.CreateInstance(type)!)
    .OrderBy(benchmark => benchmark.Name, StringComparer.Ordinal)];

if (args is not [var name, .. var rest] || all.FirstOrDefault(benchmark => benchmark.Name == name) is not { } chosen)
{
    Console.Error.WriteLine("Usage: dotnet run -c Release --project bench/PulseFix.Bench -- NAME");
    foreach (var benchmark in all)
    {
        Console.Error.WriteLine($"  {benchmark.Name,-14}{benchmark.Description}");
    }

    return 2;
}

var scratch = Directory.CreateTempSubdirectory("pulsefix-bench-");
try
{
    chosen.Run(scratch.FullName, rest);
    return 0;
}
finally
{
    scratch.Delete(recursive: true);
}
