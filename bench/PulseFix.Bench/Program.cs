using PulseFix;
using PulseFix.Bench;

Benchmark[] all =
[
    new AccuracyBenchmark(), new LinkBenchmark(), new LocateBenchmark(), new ReceiverBenchmark(), new ReceiveBenchmark(),
    new SimulatorBenchmark(), new LiveCrowdBenchmark(), new LiveBuildingBenchmark(), new StudyBenchmark(), new SetupBenchmark(),
    new SurveyBenchmark(), new RangesBenchmark(), new BuildingBenchmark(), new CalibrationBenchmark(),
    new HostsBenchmark(), new HostCostBenchmark(), new PhaseBenchmark(), new LiveCrowdBenchmark(hasOutlets: true), new SoakBenchmark(),
];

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
catch (Exception failure) when (failure is BenchmarkException or IOException or InputException)
{
    Console.Error.WriteLine($"error: {failure.Message}");
    return 1;
}
finally
{
    scratch.Delete(recursive: true);
}
