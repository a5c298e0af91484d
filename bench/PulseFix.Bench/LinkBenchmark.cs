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
        .. Impaired("tone", (channel, trial) => channel with { Tones = Tones(trial, count: 1) }),
        .. Impaired("tones", (channel, trial) => channel with { Tones = Tones(trial, count: 2) }),
        .. Impaired("restless", (channel, trial) => channel with { Tones = RestlessTones(trial) }),
        .. Impaired("third", (channel, _) => channel with { PulseShape = Derivative(x => (2 * x * x * x) - (3 * x)) }),
        .. Impaired("fourth", (channel, _) => channel with { PulseShape = Derivative(x => (4 * x * x * x * x) - (12 * x * x) + 3) }),
        .. Impaired("scope", (channel, _) => channel with { FrontEnd = new() { LowPassHz = 2e9, AdcBits = 8 } }),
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

    /// <summary>A row without multipath, and one in CM1.</summary>
    private static IEnumerable<Row> Impaired(string name, Func<ChannelSettings, int, ChannelSettings> impair) =>
        new[] { (Name: name, Clean: Paper(15)), (Name: $"{name}-cm1", Clean: Paper(15, ChannelModel.CM1)) }.Select(row => new Row(
            row.Name,
            "15 dB; 95 % of frames, BER ≤ 5e-3, p90 ≤ 0.05 m",
            100,
            trial => row.Clean with { Channel = impair(row.Clean.Channel, trial) }));

    /// <summary>Tones 20 dB above the noise, anywhere from 0.1 to 2.5 GHz.</summary>
    private static Tone[] Tones(int trial, int count)
    {
        var random = new Random(trial);
        return [.. Enumerable.Range(0, count).Select(_ => new Tone(0.1e9 + (2.4e9 * random.NextDouble()), 20))];
    }

    /// <summary>One that is switched on and off within the frame, and one that drifts by 10 MHz and is modulated.</summary>
    private static Tone[] RestlessTones(int trial)
    {
        var tones = Tones(trial, count: 2);
        return
        [
            tones[0] with { StartSeconds = trial * 2e-6, EndSeconds = (trial * 4e-6) + 20e-6 },
            tones[1] with { DriftHzPerSecond = 2e10, DeviationHz = 200e3, Depth = 0.3 },
        ];
    }

    /// <summary>A derivative of the Gaussian with τ = 1 ns, given its Hermite polynomial.</summary>
    private static Tap[] Derivative(Func<double, double> hermite) => [.. Enumerable.Range(-100, 201)
        .Select(i => i * 0.02)
        .Select(timeNs => new Tap(timeNs, hermite(Math.Sqrt(Math.Tau) * timeNs) * Math.Exp(-Math.Tau * timeNs * timeNs)))];

    private sealed record Row(string Name, string Aim, int Trials, Func<int, Scenario> Scenario);
}
