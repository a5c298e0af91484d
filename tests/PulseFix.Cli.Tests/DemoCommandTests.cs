using System.Globalization;
using System.Text.RegularExpressions;

namespace PulseFix.Cli.Tests;

public sealed partial class DemoCommandTests
{
    [Fact]
    public void The_demo_decodes_four_messages_and_finds_the_agent()
    {
        using var scratch = new ScratchFolder();

        var result = Tool.Run("demo", "-o", scratch.Root).Succeeded();

        Assert.Equal("", result.Error);
        Assert.Matches(@"A1 +Four anchors speak at the same time, +0 +(19\.9|20\.0)", result.Out);
        Assert.Matches(@"A2 +each by a clock of its own\. +0 +(9\.9|10\.0)", result.Out);
        Assert.Matches(@"A3 +The pulses that carry these words +0 +(29\.9|30\.0)", result.Out);
        Assert.Matches(@"A4 +also tell the listener where it is\. +0 +(19\.9|20\.0)", result.Out);
        string printed = TrackingFix().Match(result.Out).Groups[1].Value;
        double[] xyz = [.. printed.Split(',').Select(text => double.Parse(text, CultureInfo.InvariantCulture))];
        Assert.InRange(new Point(xyz[0], xyz[1], xyz[2]).DistanceTo(new(4, 5, 1)), 0, 0.03);

        string page = File.ReadAllText(scratch["report.html"]);
        string[] parts = ["Simulated", "Waveform", "Confidence", "Drift", "Position"];
        Assert.All(parts, word => Assert.Contains(word, page, StringComparison.Ordinal));
    }

    [GeneratedRegex(@"tracking +\((.*?)\)")]
    private static partial Regex TrackingFix();
}
