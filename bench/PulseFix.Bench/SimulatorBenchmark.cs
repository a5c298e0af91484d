using System.Diagnostics;
using PulseFix.Simulation;

namespace PulseFix.Bench;

/// <summary>The whole simulator on one thread, beside NumPy drawing nothing but as much noise. Each side's best round counts.</summary>
internal sealed class SimulatorBenchmark() : Benchmark("simulator", "The sample simulator on one thread, beside NumPy's noise alone")
{
    private const int Rounds = 3;

    public override void Run(string scratch, string[] args)
    {
        var scenario = Scenario.Paper with { DurationSeconds = 4 };
        long samples = new SampleSimulator(scenario).Bursts().Sum(burst => burst.Length);
        double peerSeconds = Best(() => Peer.NoiseSeconds(samples));
        Console.WriteLine($"NumPy, noise alone   {samples / peerSeconds / 1e9:F3} GS/s");
        foreach (var model in new[] { ChannelModel.Awgn, ChannelModel.CM1, ChannelModel.CM3 })
        {
            double seconds = Best(() => Time(scenario with { Channel = new() { Model = model } }));
            Console.WriteLine($"4 anchors, {model,-9} {samples / seconds / 1e9:F3} GS/s  {peerSeconds / seconds:F1} times NumPy");
        }
    }

    private static double Best(Func<double> measure) => Enumerable.Range(0, Rounds).Min(_ => measure());

    private static double Time(Scenario scenario)
    {
        var clock = Stopwatch.StartNew();
        _ = new SampleSimulator(scenario).Blocks().Count();
        return clock.Elapsed.TotalSeconds;
    }
}
