using System.CommandLine;
using PulseFix.Formats;

namespace PulseFix.Cli.Commands;

/// <summary><c>simulate</c>: a scenario in, a capture or a log out, with its site and its truth.</summary>
internal sealed class SimulateCommand : Verb
{
    private readonly Argument<string> scenario = new("SCENARIO")
    {
        Description = $"A scenario in TOML, any site file, or one that is built in: {string.Join(", ", ScenarioFile.ExampleNames)}.",
    };

    private readonly Option<string> output = CommonOptions.OutputFolder();

    private readonly Option<long?> seed = CommonOptions.Whole<long>("--seed", "Replaces the scenario's seed.");

    private readonly Option<string[]> settings = new("--set")
    {
        Description = "Replaces one key of the scenario, such as channel.ebn0_db=9 or anchor.A2.power_db=20. It can be repeated.",
        HelpName = "KEY=VALUE",
    };

    public SimulateCommand()
        : base(
            "simulate",
            "Simulate a SigMF capture, a radio log or two-way ranges, and write it with its site and the truth.",
            "pulsefix simulate paper -o run --seed 7 --set channel.model=CM1",
            "pulsefix simulate examples/scenarios/faults.toml -o run",
            "pulsefix simulate ranges -o run --set ranges.offset_m=0.3",
            "pulsefix simulate anchors.csv -o run --set simulation.output=log --set agent.speed_m_s=1")
    {
        Add(scenario);
        Add(output);
        Add(seed);
        Add(settings);
    }

    public override void Run(ParseResult parsed, Terminal terminal, CancellationToken cancel)
    {
        string path = parsed.GetRequiredValue(scenario);
        bool isBuiltIn = ScenarioFile.ExampleNames.Contains(path) && !File.Exists(path);
        var root = isBuiltIn ? ScenarioFile.Example(path) : ScenarioFile.ReadTree(path);
        root = (parsed.GetValue(settings) ?? []).Aggregate(root, Override);
        if (parsed.GetValue(seed) is { } number)
        {
            root = root.With("simulation.seed", new(number, "--seed", Line: null));
        }

        string folder = parsed.GetRequiredValue(output);
        IReadOnlyList<string> summary = [];
        terminal.WithProgress("Simulating", progress => summary = SimulationOutput.Write(root, folder, terminal.Warn, progress, cancel));
        foreach (string line in summary)
        {
            terminal.Out.WriteLine(Terminal.Printable(Path.Combine(folder, line)));
        }
    }

    private static TomlTable Override(TomlTable root, string setting) =>
        setting.Split('=', 2, StringSplitOptions.TrimEntries) is [var key, var text]
            ? root.With(key, Parse(text) with { File = "--set", Line = null })
            : throw new InputException($"--set takes KEY=VALUE, such as channel.ebn0_db=9, not '{setting}'");

    /// <summary>A shell strips quotes, so whatever is no TOML value is taken as text.</summary>
    private static TomlValue Parse(string text)
    {
        try
        {
            return TomlTable.Parse($"value = {text}", "--set").Value("value")!;
        }
        catch (InputException)
        {
            return new(text, "--set", Line: null);
        }
    }
}
