using System.Diagnostics;
using System.Runtime.InteropServices;
using PulseFix.Receiver;
using PulseFix.Simulation;

namespace PulseFix.Bench;

/// <summary>
/// The whole receiver on one thread, from samples in memory to frames and fixes, beside GNU Radio's matched filter alone. The samples
/// are far too many for the cache. Each side's best round counts.
/// </summary>
internal sealed class ReceiverBenchmark() : Benchmark("receiver", "The whole receiver in memory, one thread, beside GNU Radio's filter")
{
    private const double Samples = 100e6;
    private const int PeerRounds = 3;

    /// <summary>Long enough for the runtime to have recompiled what is hot.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    public override void Run(string scratch, string[] args)
    {
        double peerRate = PeerRate(Path.Combine(scratch, "samples.f32"));
        Console.WriteLine($"{"GNU Radio's filter alone",-38}{peerRate / 1e9:F3} GS/s");
        foreach (var (name, scenario) in new (string, Scenario)[]
        {
            ("no multipath, 1,000 symbols", LinkBenchmark.Paper(15)),
            ("no multipath, 308 symbols", LinkBenchmark.Paper(15, payloadBits: 300)),
            ("CM1, 1,000 symbols", LinkBenchmark.Paper(15, ChannelModel.CM1)),
            ("CM3, 1,000 symbols", LinkBenchmark.Paper(15, ChannelModel.CM3)),
            ("no multipath, one tone", LinkBenchmark.Paper(15) with { Channel = new() { Tones = [new(0.9e9, 20)] } }),
            ("noise alone, searching for 4 anchors", LinkBenchmark.Paper(15) with { Faults = [new(FaultKind.Silence)] }),
        })
        {
            var (rate, frames) = Measure(scenario);
            Console.WriteLine($"{name,-38}{rate / 1e9:F3} GS/s  {rate / peerRate,4:F1} times GNU Radio  {frames} frames");
        }
    }

    /// <summary>The scenario, with as many bursts as make about this many samples.</summary>
    internal static Scenario Lengthen(Scenario scenario, double samples) => scenario with
    {
        DurationSeconds = Math.Ceiling(samples / new SampleSimulator(scenario).Bursts().First().Length) / scenario.RateHz,
    };

    private static double PeerRate(string path)
    {
        using (var file = File.Create(path))
        {
            foreach (var block in new SampleSimulator(Lengthen(LinkBenchmark.Paper(15), Samples)).Blocks())
            {
                file.Write(MemoryMarshal.AsBytes(block.Samples.Span));
            }
        }

        return new FileInfo(path).Length / sizeof(float) / Enumerable.Range(0, PeerRounds).Min(_ => Peer.FilterSeconds(path));
    }

    private static (double Rate, int Frames) Measure(Scenario scenario)
    {
        const int LongerThanABurst = 1 << 23;
        var simulator = new SampleSimulator(Lengthen(scenario, Samples));
        var bursts = simulator.Blocks(LongerThanABurst).Select(block => (block.Index, Samples: block.Samples.ToArray())).ToList();
        var (best, frames) = (TimeSpan.MaxValue, 0);
        for (var overall = Stopwatch.StartNew(); overall.Elapsed < Patience;)
        {
            var clock = Stopwatch.StartNew();
            var receiver = new SampleReceiver(scenario.Site, scenario.SampleRateHz);
            frames = 0;
            receiver.FrameReceived += _ => frames++;
            foreach (var (index, samples) in bursts)
            {
                receiver.StartBurst(index);
                receiver.Push(samples);
            }

            receiver.Complete();
            best = clock.Elapsed < best ? clock.Elapsed : best;
        }

        return (bursts.Sum(burst => (double)burst.Samples.Length) / best.TotalSeconds, frames);
    }
}
