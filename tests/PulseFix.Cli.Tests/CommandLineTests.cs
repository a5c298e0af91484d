namespace PulseFix.Cli.Tests;

public sealed class CommandLineTests
{
    public static TheoryData<string> Commands { get; } = new(CommandLine.CreateVerbs().Select(verb => verb.Name));

    [Theory]
    [MemberData(nameof(Commands))]
    public void Every_help_has_an_example_of_its_command(string command)
    {
        string help = Tool.Run(command, "--help").Succeeded().Out;

        Assert.Contains($"pulsefix {command}", help[help.IndexOf("Examples:", StringComparison.Ordinal)..], StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Commands))]
    public void The_manual_lists_every_flag(string command)
    {
        string manual = File.ReadAllText(Path.Combine(Needs.Checkout, "docs", "commands.md"));

        var flags = CommandLine.CreateVerbs().Single(verb => verb.Name == command).Options;

        Assert.Contains($"## {command}", manual, StringComparison.Ordinal);
        Assert.All(flags, flag => Assert.Contains(flag.Name, manual, StringComparison.Ordinal));
    }

    [Fact]
    public void No_arguments_list_the_commands() => Assert.Contains("locate", Tool.Run().Succeeded().Out, StringComparison.Ordinal);

    [Theory]
    [InlineData("locat", "did you mean 'locate'")]
    [InlineData("locate log.csv --hieght 1", "did you mean '--height'")]
    [InlineData("locate --smoth log.csv", "did you mean '--smooth'")]
    [InlineData("evaluate fixes.csv", "--truth")]
    public void A_slip_gets_one_message_and_exit_code_2(string line, string hint)
    {
        var result = Tool.Run(line.Split(' '));

        result.FailedWith(hint);
        Assert.Equal(2, result.ExitCode);
    }
}
