using System.Globalization;
using PulseFix.Formats;
using PulseFix.Simulation;

namespace PulseFix.Bench;

/// <summary>The default receiver's accuracy on simulated links. Trial k of a row has the seed SEED·100,000 + k.</summary>
internal sealed class LinkBenchmark() : Benchmark("link", "The receiver's accuracy, simulated: link [--seed N] [ROW...]")
{
    private const long TrialsPerSeed = 100_000;

    private static readonly Row[] Rows =
    [
        new("footprint", "15 dB, 300 bits; BER ≤ 1e-3, RMSE < 0.1 m", 400, _ => Paper(15, payloadBits: 300)),
        new("5db", "BER ≤ 3e-3", 250, _ => Paper(5)),
        new("11db", "BER < 1e-5, drift RMSE ≤ 0.01 ppm", 1000, _ => Paper(11)),
        new("near-far", "one anchor 20 dB above the others, at 11 dB; BER ≤ 1e-3, fix within 0.03 m", 200, trial =>
            Paper(11) with { Anchors = [new($"A{1 + (trial % 4)}") { PowerDb = 20 }] }),
        new("cm1", "15 dB; BER ≤ 1e-3, p90 ≤ 0.10 m", 200, _ => Paper(15, ChannelModel.CM1)),
        new("cm3", "15 dB; BER ≤ 1e-3, p90 ≤ 0.35 m", 200, _ => Paper(15, ChannelModel.CM3)),
        new("beacons", "8 anchors, 30 s at 1 m/s, CM1, 15 dB; p90 ≤ 0.10 m, 99 % delivered, none corrupt", 3, _ =>
            ScenarioToml.Read(ScenarioFile.Example("beacons")) with { DurationSeconds = 30 }),
        new("noise", "20 million samples a trial; no frame", 100, _ =>
            Paper(15) with { LeadSeconds = 1.52e-3, Faults = [new(FaultKind.Silence)] }),
    ];

    public override void Run(string scratch, string[] args)
    {
        var (seed, names) = args is ["--seed", var number, .. var rest]
            ? (long.Parse(number, CultureInfo.InvariantCulture), rest)
            : (1, args);
        if (names.FirstOrDefault(name => Rows.All(row => row.Name != name)) is { } unknown)
        {
            Console.Error.WriteLine($"There is no row '{unknown}'. The rows are: {string.Join(", ", Rows.Select(row => row.Name))}.");
            return;
        }

        foreach (var row in Rows.Where(row => names.Length == 0 || names.Contains(row.Name)))
        {
            Console.WriteLine($"{row.Name} ({row.Trials} trials): {row.Aim}");
            var score = new LinkScore();
            for (int trial = 0; trial < row.Trials; trial++)
            {
                score.Add(row.Scenario(trial) with { Seed = (seed * TrialsPerSeed) + trial });
            }

            Console.WriteLine(string.Concat(score.Describe().Select(line => $"  {line}\n")));
        }
    }

    /// <summary>The paper's network, by default with 1,000 symbols, and with drifts and the agent's place drawn from the seed.</summary>
    internal static Scenario Paper(double ebN0Db, ChannelModel model = ChannelModel.Awgn, int payloadBits = 992)
    {
        var site = Scenario.Paper.Site;
        return new(new Site(site.Anchors, site.Space, site.Waveform with { PayloadBits = payloadBits }))
        {
            Channel = new() { EbN0Db = ebN0Db, Model = model },
            Clocks = new() { MaxDriftPpm = 40 },
        };
    }

    private sealed record Row(string Name, string Aim, int Trials, Func<int, Scenario> Scenario);
}
