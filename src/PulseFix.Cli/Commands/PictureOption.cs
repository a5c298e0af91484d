using System.CommandLine;
using PulseFix.Formats;

namespace PulseFix.Cli.Commands;

/// <summary><c>--picture</c>, for a command that writes a site and draws a map beside it.</summary>
internal sealed class PictureOption : Option<string>
{
    private readonly string ending;

    public PictureOption(string ending)
        : base("--picture")
    {
        this.ending = ending;
        Description = $"Where the map goes. The default is beside the site, with the ending {ending}.";
        HelpName = "FILE.svg";
    }

    /// <summary>
    /// The map's path. It is null for a site that goes to a device, such as /dev/null, which has no folder to put one in.
    /// </summary>
    public string? PathFor(ParseResult parsed, string sitePath)
    {
        bool isDevice = Path.GetFullPath(sitePath).StartsWith("/dev/", StringComparison.Ordinal);
        string? path = parsed.GetValue(this) ?? (isDevice ? null : Path.ChangeExtension(sitePath, ending));
        InputException.Require(
            path is null || OutputPath.Resolve(path) != OutputPath.Resolve(sitePath), "--picture and --output name the same file");
        return path;
    }
}
