using System.Globalization;
using System.Text.Json;

namespace PulseFix.Bench;

/// <summary>The baselines and peers of <c>bench/peers</c>, which the build copies beside this program.</summary>
internal static class Peer
{
    private static readonly string Script = Path.Combine(AppContext.BaseDirectory, "peers", "run.py");

    /// <summary>Debian's own Python, as its packages of NumPy and GNU Radio are for no other.</summary>
    private static string Python => ChildProcess.Installed("/usr/bin/python3", package: "python3-numpy");

    public static ProcessCost Run(params string[] args) => ChildProcess.Run(Python, [Script, .. args]);

    /// <summary>What a command prints, by name.</summary>
    public static Dictionary<string, double> Figures(params string[] args) =>
        JsonSerializer.Deserialize<Dictionary<string, double>>(Run(args).Output)!;

    /// <summary>How long GNU Radio takes to filter a file of floats.</summary>
    public static double FilterSeconds(string floatFile) => Figures("filter", floatFile)["seconds"];

    /// <summary>How long NumPy takes to draw Gaussian noise.</summary>
    public static double NoiseSeconds(long samples) => Figures("noise", samples.ToString(CultureInfo.InvariantCulture))["seconds"];
}
