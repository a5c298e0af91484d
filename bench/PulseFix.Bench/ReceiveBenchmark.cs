using PulseFix.Formats;
using PulseFix.Simulation;

namespace PulseFix.Bench;

/// <summary>
/// The tool from start to exit on a file of 1.9 GB, beside GNU Radio's filter on the same. Each side's best round counts.
/// </summary>
internal sealed class ReceiveBenchmark() : Benchmark("receive", "The receive command on 480 million samples, beside GNU Radio's filter")
{
    private const double Samples = 480e6;
    private const int Rounds = 5;

    public override void Run(string scratch, string[] args)
    {
        var scenario = ReceiverBenchmark.Lengthen(LinkBenchmark.Paper(15), Samples);
        string capture = Path.Combine(scratch, "capture"), site = Path.Combine(scratch, "site.toml"), data = $"{capture}.sigmf-data";
        Write(scenario, capture, site);
        double samples = new FileInfo(data).Length / sizeof(float);

        // The first round finds no start-up profile, as a user's first run does not.
        Environment.SetEnvironmentVariable("XDG_CACHE_HOME", scratch);

        // The two take turns, so that a machine whose speed wanders treats them alike.
        var rounds = Enumerable.Range(0, Rounds)
            .Select(_ => (Ours: ChildProcess.Tool("receive", data, "--site", site, "-o", scratch), Peer: Peer.FilterSeconds(data)))
            .ToList();
        double seconds = rounds.Min(round => round.Ours.Seconds), peer = rounds.Min(round => round.Peer);
        Console.WriteLine($"{samples / 1e6:F0} million samples");
        Console.WriteLine($"GNU Radio's filter alone  {peer:F2} s  {samples / peer / 1e9:F3} GS/s");
        Console.WriteLine($"receive, whole process    {seconds:F2} s  {samples / seconds / 1e9:F3} GS/s  {peer / seconds:F1} times");
        Console.WriteLine($"its first run             {rounds[0].Ours.Seconds:F2} s  {peer / rounds[0].Ours.Seconds:F1} times");
        Console.WriteLine($"private memory            {rounds.Max(round => round.Ours.PrivateMegabytes):F0} MB");
    }

    private static void Write(Scenario scenario, string capture, string site)
    {
        using var text = File.CreateText(site);
        SiteFile.Write(scenario.Site, text);
        using var writer = new SigMfWriter(capture, scenario.SampleRateHz);
        foreach (var block in new SampleSimulator(scenario).Blocks())
        {
            if (block.StartsBurst)
            {
                writer.StartBurst(block.Index);
            }

            writer.Write(block.Samples.Span);
        }

        writer.Complete();
    }
}
