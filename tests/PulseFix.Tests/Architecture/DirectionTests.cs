namespace PulseFix.Tests.Architecture;

public class DirectionTests
{
    /// <summary>
    /// Each project's folders, in order: a folder uses only those before it. A folder's own files come after its subfolders, and "." is
    /// the project's own. The compiler holds the direction between projects.
    /// </summary>
    private static readonly Dictionary<string, string[]> Order = new()
    {
        ["PulseFix"] =
        [
            "Model", "Waveform", "Estimation", "Theory",
            "Simulation/Settings", "Simulation/World", "Simulation/Channels", "Simulation/Samples", "Simulation",
            "Hosts", "Rows", "Clocks",
            "Positioning/Errors", "Positioning/Geometry", "Positioning/Tracking", "Positioning/Correction",
            "Positioning/Integrity/Audit", "Positioning/Integrity",
            "Positioning/Navigation", "Positioning/Phase", "Positioning/Monitoring", "Positioning",
            "Evaluation",
            "Calibration/Ranging", "Calibration/Adjustment", "Calibration/Biases", "Calibration",
            "Receiver/Demodulation", "Receiver/Kernels", "Receiver/Narrowband", "Receiver/Paper", "Receiver/Rake", "Receiver",
        ],
        ["PulseFix.Formats"] =
        [
            "Files", "Text", "Tables", "Toml",
            "Sites", "Logs/Bitcraze", "Logs/Kits", "Logs", "Merging",
            "Tracks", "Fixes/Ros", "Fixes", "Frames", "Truth", "Captures", "Scenarios", ".",
        ],
        ["PulseFix.Reports"] = ["Charts", "Pages", "Locating", "Evaluation", "Inspection", "Planning", "Surveying", "Calibrating", "Demo"],
        ["PulseFix.Studies"] = ["Metrics", "Experiments", "Definition", "Results", "Figures", "Paper", "Running"],
        ["PulseFix.Live"] = ["Settings", "Diagnostics", "Serial", "Mavlink", "Mqtt", "Feeds", "State", "Outlets", "Web", "."],
        ["PulseFix.Cli"] = ["Commands", "."],
    };

    public static TheoryData<string> Projects => [.. Order.Keys];

    [Theory]
    [MemberData(nameof(Projects))]
    public void A_folder_uses_only_those_before_it(string project)
    {
        string[] breaches = FolderOrder.Breaches(Order[project], FolderOrder.Sources(project));

        Assert.True(breaches.Length == 0, string.Join('\n', breaches));
    }

    [Theory]
    [InlineData("class Early { Late? field; }")]
    [InlineData("class Early { int Value => Late.Constant; }")]
    [InlineData("class Early { int Value => 1.Twice(); }")]
    public void Use_of_a_later_folder_is_found_without_a_using_line(string early)
    {
        Dictionary<string, string> sources = new()
        {
            ["A/Early.cs"] = early,
            ["B/Late.cs"] = "static class Late { public const int Constant = 1; public static int Twice(this int x) => 2 * x; }",
        };

        Assert.Equal(["A/Early.cs uses Late, of the later folder B"], FolderOrder.Breaches(["A", "B"], sources));
        Assert.Empty(FolderOrder.Breaches(["B", "A"], sources));
    }

    [Fact]
    public void A_comment_or_a_member_with_the_name_of_a_later_type_is_no_use_of_it()
    {
        Dictionary<string, string> sources = new()
        {
            ["A/Early.cs"] = "/// <see cref='Late'/>\nclass Early { int Late => 1; int Value => Late; }",
            ["B/Late.cs"] = "class Late;",
        };

        Assert.Empty(FolderOrder.Breaches(["A", "B"], sources));
    }

    [Fact]
    public void No_order_lets_a_subfolder_reach_back_to_its_parent()
    {
        Dictionary<string, string> sources = new() { ["A/Door.cs"] = "class Door;", ["A/B/Part.cs"] = "class Part : Door;" };

        Assert.Equal(["A/B/Part.cs uses Door, of the later folder A"], FolderOrder.Breaches(["A/B", "A"], sources));
        Assert.Equal(["A must come after its subfolder A/B"], FolderOrder.Breaches(["A", "A/B"], sources));
    }

    [Fact]
    public void A_folder_must_have_a_place_in_the_order() =>
        Assert.Equal(["B has no place in the order"], FolderOrder.Breaches(["A"], new() { ["B/New.cs"] = "class New;" }));
}
