using System.CommandLine;
using PulseFix.Formats;

namespace PulseFix.Cli.Commands;

/// <summary>The options of every command that reads a capture.</summary>
internal sealed class CaptureFlags
{
    private readonly Option<double?> sampleRate =
        CommonOptions.Number("--sample-rate", "HZ", "Samples a second, such as 10e9, where the file does not say.", min: 1e-3, max: 1e13);

    private readonly Option<string> datatype = new("--datatype")
    {
        Description = "The type of bare samples by its SigMF name, such as rf32_le or ri16_le.",
        HelpName = "TYPE",
    };

    private readonly Option<int?> channel = CommonOptions.Whole<int>("--channel", "The channel to read, counted from 0.");

    public CaptureFlags(Command command)
    {
        command.Options.Add(sampleRate);
        command.Options.Add(datatype);
        command.Options.Add(channel);
    }

    public CaptureOptions Options(ParseResult parsed) => new()
    {
        SampleRateHz = parsed.GetValue(sampleRate),
        Datatype = parsed.GetValue(datatype),
        Channel = parsed.GetValue(channel),
    };
}
