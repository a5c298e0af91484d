using System.Globalization;
using static PulseFix.Bench.HostFault;

namespace PulseFix.Bench;

/// <summary>
/// Seeded draws of late rows and of hosts' clocks, each against its own clean log. The arguments are the draws and the first seed.
/// </summary>
internal sealed class HostsBenchmark() : Benchmark("hosts", "Late rows and wrong host clocks, against the clean log [DRAWS [SEED]]")
{
    private const double MostRatio = 1.2;

    private static readonly HostFault[] Faults =
    [
        Late, Shuffled, Batched, OneOff, Step, Late | OneOff, Late | SeveralOff, Late | AllOff, Late | Step, Late | Drift,
        Late | OnArrival, Shuffled | OnArrival, Batched | OnArrival, Late | OnArrival | OneOff, WholeSeconds, Late | WholeSeconds,
        Late | NoTimes,
    ];

    public override void Run(string scratch, string[] args)
    {
        int[] numbers = [.. args.Select(arg => int.Parse(arg, CultureInfo.InvariantCulture))];
        var seeds = Enumerable.Range(numbers is [_, var first] ? first : 1, numbers is [var draws, ..] ? draws : 100);
        var forms = Enum.GetValues<LogForm>();
        Console.WriteLine($"The draws take the forms in turn: {string.Join(", ", forms)}\n");
        Console.WriteLine("| Fault | Within 1.2 | Median ratio | False restarts | Wrong blame | Misleading fixes | Seeds that fail |");
        foreach (var fault in Faults)
        {
            var trials = seeds.Select(seed => (Seed: seed, Trial: new HostTrial(forms[seed % forms.Length], fault, seed))).ToList();
            var all = trials.ConvertAll(each => each.Trial);
            var failed = trials
                .Where(each => each.Trial is not { Ratio: <= MostRatio, HasFalseRestart: false, IsBlameRight: true, Misleading: 0 });
            Console.WriteLine($"| {fault} | {all.Count(trial => trial.Ratio <= MostRatio)} of {all.Count} "
                + $"| {all.Select(trial => trial.Ratio).Order().ElementAt(all.Count / 2):F2} | {all.Count(trial => trial.HasFalseRestart)} "
                + $"| {all.Count(trial => !trial.IsBlameRight)} | {all.Sum(trial => trial.Misleading)} "
                + $"| {string.Join(' ', failed.Select(each => each.Seed))} |");
        }
    }
}
