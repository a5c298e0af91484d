using System.Text.RegularExpressions;

namespace PulseFix.Cli.Tests;

/// <summary>pandas writes the id 1 as 1.0 in any column that has passed through floats.</summary>
public sealed class FloatIdTests : IDisposable
{
    private const string Anchors = "id,x_m,y_m,z_m\n1,0,0,0.3\n2,8,0,2.7\n3,8,6,0.3\n4,0,6,2.7\n5,4,0,2.7\n6,4,6,0.3\n";

    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("log", true, "")]
    [InlineData("log", false, "tx_id rx_id")]
    [InlineData("log", false, "rx_id")]
    [InlineData("log", true, "tx_id rx_id")]
    [InlineData("ranges", false, "anchor")]
    public void The_fixes_are_the_same_wherever_ids_are_floats(string output, bool inSite, string inColumns)
    {
        string site = scratch.Write("anchors.csv", Anchors);
        Tool.Run("simulate", site, "-o", scratch["run"], "--set", $"simulation.output={output}", "--set", "simulation.duration_s=3")
            .Succeeded();
        string[][] rows = [.. File.ReadLines(scratch["run/log.csv"]).Select(line => line.Split(','))];
        var floats = rows.Select(row => row.Select((cell, index) => inColumns.Split(' ').Contains(rows[0][index]) ? AsFloat(cell) : cell));
        string log = scratch.Write("log.csv", string.Concat(floats.Select(row => string.Join(',', row) + "\n")));

        var result = Tool.Run("locate", log, "--site", scratch.Write("floats.csv", inSite ? AsFloat(Anchors) : Anchors));

        Assert.Equal(Tool.Run("locate", scratch["run/log.csv"], "--site", site).Succeeded(), result);
    }

    private static string AsFloat(string text) => Regex.Replace(text, "(?m)^[0-9](?=,|$)", "$0.0");
}
