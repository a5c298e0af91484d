using System.Text.RegularExpressions;

namespace PulseFix.Formats;

/// <summary>The words above one column of a user's table.</summary>
/// <param name="Text">As it is written.</param>
/// <param name="Name">Normalized, and for another program's way of naming a pose, in our words.</param>
/// <param name="Unit">Its last word, or what stands in brackets, which may be a unit.</param>
internal sealed partial record Heading(string Text, string Name, string? Unit)
{
    private const string RosPrefix = "field.";

    private static readonly string[] Translation = ["tx", "ty", "tz"];

    /// <summary>Whether it heads the times at which ROS messages were measured, as against received.</summary>
    public bool IsRosStamp => Text.Equals($"{RosPrefix}header.stamp", StringComparison.OrdinalIgnoreCase);

    public static Heading Of(string text)
    {
        var last = LastWord().Match(text);
        string? unit = last.Success ? Units.Word(last.Groups["unit"].Value) : null;
        if (PosePart().Match(text) is { Success: true } pose && (!pose.Groups["unit"].Success || Units.Length.ContainsKey(unit ?? "")))
        {
            string axis = pose.Groups["axis"].Value.ToLowerInvariant();
            return new(text, pose.Groups["turn"].Success ? $"q{axis}" : axis, pose.Groups["unit"].Success ? unit : null);
        }

        return new(text, Spelling.Normalize(text), unit);
    }

    /// <summary>A row of headings, some of which mean something only beside the others.</summary>
    public static Heading[] Row(string[] texts)
    {
        if (texts.Skip(1).Any(IsRosField))
        {
            return Array.ConvertAll(texts, OfRos);
        }

        // All three together are a translation, as in TUM's header. Alone, tx is a transmitter and tz a time zone.
        var headings = Array.ConvertAll(texts, Of);
        return Translation.All(name => headings.Any(heading => heading.Name == name))
            ? Array.ConvertAll(headings, each => Translation.Contains(each.Name) ? each with { Name = each.Name[1..] } : each)
            : headings;
    }

    /// <summary><c>rostopic echo -p</c> gives the time in nanoseconds, and a prefix to all else.</summary>
    private static Heading OfRos(string text) =>
        IsRosField(text) ? Of(text[RosPrefix.Length..]) with { Text = text } : Of(text) with { Unit = "ns" };

    private static bool IsRosField(string text) => text.StartsWith(RosPrefix, StringComparison.OrdinalIgnoreCase);

    [GeneratedRegex("""[\s_/(\[](?<unit>[^\s_/()\[\]]+)[\s)\]]*$""")]
    private static partial Regex LastWord();

    /// <summary>The parts of a ROS pose, transform or point under any path, and EuRoC's <c>p_RS_R_x [m]</c> and <c>q_RS_w []</c>.</summary>
    [GeneratedRegex(
        """^((.*[./_ ])?(position|translation|point|(?<turn>orientation|rotation))|p[_ ]RS[_ ]R|(?<turn>q[_ ]RS))[./_ ](?<axis>[xyzw])"""
            + """([\s_]*[(\[\s_]((?<unit>\w+)|\s*)[)\]]?)?$""",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex PosePart();
}
