namespace PulseFix.Cli.Tests.Commands;

public sealed class StudyCommandTests : IDisposable
{
    private const string Study = """
        set.waveform.payload_bits = 10
        sweep.receiver.method = ["paper", "tracking"]
        sweep.channel.ebn0_db = [6, 12]
        stop.max_trials = 4
        """;

    private readonly ScratchFolder folder = new();

    [Fact]
    public void Shards_merge_into_the_table_of_a_single_run()
    {
        string study = folder.Write("links.toml", Study);

        var whole = Tool.Run("study", study, "-o", folder["whole"], "--threads", "3").Succeeded();
        Tool.Run("study", study, "-o", folder["a"], "--shard", "1/2").Succeeded();
        Tool.Run("merge", folder["a"], "-o", folder["merged"]).FailedWith("shard 2/2 is missing");
        Tool.Run("study", study, "-o", folder["b"], "--shard", "2/2").Succeeded();
        Tool.Run("merge", folder["b"], folder["a"], "-o", folder["merged"]).Succeeded();

        Assert.Equal((Path.Combine(folder["whole"], "report.html") + "\n", ""), (whole.Out, whole.Error));
        Assert.Equal(File.ReadAllBytes(folder["whole/links.csv"]), File.ReadAllBytes(folder["merged/links.csv"]));
    }

    [Fact]
    public void A_second_start_says_that_it_resumes()
    {
        string[] command = ["study", folder.Write("links.toml", Study), "-o", folder["out"], "--quick"];
        Tool.Run(command).Succeeded();

        Assert.Contains("4 of 4 points", Tool.Run(command).Succeeded().Error, StringComparison.Ordinal);
        Assert.Contains("quick run", File.ReadAllText(folder["out/report.html"]), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--shard", "0/2")]
    [InlineData("--shard", "3/2")]
    [InlineData("--shard", "2")]
    [InlineData("--threads", "0")]
    public void A_bad_flag_is_refused_before_any_work(string flag, string value)
    {
        Tool.Run("study", "paper", "-o", folder["out"], flag, value).FailedWith(flag);

        Assert.False(Directory.Exists(folder["out"]));
    }

    [Theory]
    [InlineData("", "bad.toml: the study is empty")]
    [InlineData("[sweep]\nchannel.ebno_db = [1]", "bad.toml:2: channel.ebno_db")]
    public void A_bad_study_is_refused_before_any_work(string text, string words)
    {
        Tool.Run("study", folder.Write("bad.toml", text), "-o", folder["out"]).FailedWith(words);

        Assert.False(Directory.Exists(folder["out"]));
    }

    public void Dispose() => folder.Dispose();
}
