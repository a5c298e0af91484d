using PulseFix.Evaluation;

namespace PulseFix.Bench;

/// <summary>Lays each mistake in the set-up over real flights and simulated runs, and counts how often it is named.</summary>
internal sealed class SetupBenchmark() : Benchmark("setup", "How often, and how soon, each mistake in the set-up is named")
{
    private const double PromptSeconds = 5;
    private const double MostMisleading = 0.02;
    private const int Seeds = 10;

    private static readonly (string Name, string Code, Func<SetupTrial, Random, SetupTrial?> Make)[] Mistakes =
    [
        ("Sign reversed", "sign_reversed", (trial, _) => trial.Multiplied(-1)),
        ("Differences in cm", "wrong_units", (trial, _) => trial.Multiplied(100)),
        ("Differences in ns", "wrong_units", (trial, _) => trial.Multiplied(1e9 / Physics.SpeedOfLight)),
        ("Ids counted from 1", "ids_shifted", (trial, _) => trial.CountedFromOne()),
        ("Ids turned by 1", "ids_shifted", (trial, _) => trial.Reordered(i => (i + 1) % trial.Site.Anchors.Count)),
        ("Site in mm", "wrong_units", (trial, _) => trial.Mapped((_, place) => place * 1000)),
        ("Site in feet", "wrong_units", (trial, _) => trial.Mapped((_, place) => place / 0.3048)),
        ("Site 2 times too large", "wrong_scale", (trial, _) => trial.Mapped((_, place) => place * 2)),
        ("Site 20 % too large", "wrong_scale", (trial, _) => trial.Mapped((_, place) => place * 1.2)),
        ("Site 20 % too small", "wrong_scale", (trial, _) => trial.Mapped((_, place) => place * 0.8)),
        ("`--height 0`", "wrong_height", (trial, _) => trial with { Options = trial.Options with { HeightMetres = 0 } }),
        ("`--height 2.5`", "wrong_height", (trial, _) => trial with { Options = trial.Options with { HeightMetres = 2.5 } }),
        ("Two anchors swapped", "anchors_swapped", Swapped),
        ("One anchor off by 1.5 m", "anchor_misplaced", Misplaced),
        ("All anchors off by 2 m", "site_misfit", (trial, random) => trial.Mapped((_, place) => place + (Heading(random) * 2))),
    ];

    public override void Run(string scratch, string[] args)
    {
        string[] groups = ["flights/*", "layout2/*", "takeoff/*"];
        string[] flights = [.. groups.Intersect(FindRecordings(groups)).SelectMany(DataFolder.FindFolders)];
        var seeds = Enumerable.Range(1, Seeds);
        (string Name, SetupTrial[] Trials)[] sets =
        [
            ("Flights, 0 to 25 s", [.. flights.Select(flight => SetupTrial.Flight(flight, 0, 25))]),
            ("Flights, 15 to 35 s", [.. flights.Select(flight => SetupTrial.Flight(flight, 15, 35))]),
            ("Simulated, two-way links", [.. seeds.Select(seed => SetupTrial.Simulated(seed, synchronized: false, txStamps: true))]),
            ("Simulated, synchronized", [.. seeds.Select(seed => SetupTrial.Simulated(seed, synchronized: true, txStamps: true))]),
            ("Simulated, no TX stamps", [.. seeds.Select(seed => SetupTrial.Simulated(seed, synchronized: false, txStamps: false))]),
        ];

        Console.WriteLine("Runs in which it is named within 5 s / is named at all / misleads at most 2 % of the fixes after 5 s\n");
        Console.WriteLine($"| Mistake | {string.Join(" | ", sets.Select(set => $"{set.Name} ({set.Trials.Length})"))} |");
        foreach (var (name, code, make) in Mistakes)
        {
            var cells = sets.Select(set => Cell(code, set.Trials.Select((trial, seed) => make(trial, new(seed))).OfType<SetupTrial>()));
            Console.WriteLine($"| {name} | {string.Join(" | ", cells)} |");
        }
    }

    private static string Cell(string code, IEnumerable<SetupTrial> trials)
    {
        int runs = 0, prompt = 0, named = 0, safe = 0;
        foreach (var trial in trials)
        {
            var (fixes, notices) = trial.Locate();
            double deadline = fixes[0].TimeSeconds + PromptSeconds;
            var notice = notices.Find(notice => notice.Code == code);
            var late = fixes.FindAll(fix => fix.TimeSeconds > deadline);
            runs++;
            prompt += notice?.TimeSeconds <= deadline ? 1 : 0;
            named += notice is null ? 0 : 1;
            safe += late.Count(fix => Misleads(fix, trial)) <= MostMisleading * late.Count ? 1 : 0;
        }

        return runs == 0 ? "" : $"{prompt} / {named} / {safe}";
    }

    /// <summary>A stated height has no error of its own to state.</summary>
    private static bool Misleads(Fix fix, SetupTrial trial) => Honesty
        .Of(trial.Options.HeightMetres is null ? fix : fix with { Vertical95Metres = 0 }, trial.Truth.At(fix.TimeSeconds))
        .Misleading > 0;

    private static SetupTrial Swapped(SetupTrial trial, Random random)
    {
        int count = trial.Site.Anchors.Count, a = random.Next(count), b = (a + random.Next(1, count)) % count;
        return trial.Reordered(i => i == a ? b : i == b ? a : i);
    }

    private static SetupTrial Misplaced(SetupTrial trial, Random random)
    {
        int anchor = random.Next(trial.Site.Anchors.Count);
        return trial.Mapped((i, place) => i == anchor ? place + (Heading(random) * 1.5) : place);
    }

    private static Point Heading(Random random)
    {
        var (sin, cos) = Math.SinCos(Math.Tau * random.NextDouble());
        return new(cos, sin, 0);
    }
}
